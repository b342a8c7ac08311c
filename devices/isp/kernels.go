package isp

// Between the steps, samples are whole numbers on one of two scales.
const (
	white = 255 << 7 // 15 bits, so that they multiply as signed words
	mixed = 255 << 4 // 12 bits, so that they index a small table

	weightOne = 1 << 11
	mixShift  = 14 // from white times weightOne to mixed
)

// vector is how many samples a kernel takes at a time. The length of its first argument,
// or for add of its second, is a multiple of it, and the others are long enough to match.
const vector = 16

func padded(n int) int { return (n + vector - 1) / vector * vector }

// weights is a row of a Matrix.
type weights struct {
	of     [3]int16
	offset int32
}

// kernelSet has the loops over the samples of a line.
type kernelSet struct {
	subtract func(line []uint16, shift uint, black pair)
	gain     func(dst, src []uint16, gains pair)
	demosaic func(own, green, other, above, line, below []uint16, first int)
	mix      func(dst, a, b, c []uint16, w weights)
	add      func(sums, line []uint16, weight uint16)
	narrow   func(codes []byte, line []uint16)
	halve    func(codes []byte, line []uint16)
	resample func(codes []byte, line []uint16, first []int32, weights [][4]uint16)
}

// plain defines the results. A processor's vector unit may replace it in kernels, and
// must give the same.
var (
	plain   = kernelSet{subtract, gain, demosaic, mix, add, narrow, halve, resample}
	kernels = plain
)

// subtract takes codes to 16 bits and removes the black level.
func subtract(line []uint16, shift uint, black pair) {
	for x, code := range line {
		line[x] = max(code<<shift, black[x&1]) - black[x&1]
	}
}

// gain takes 16 bits to the scale of white. A gain of 1 is given as mixed.
func gain(dst, src []uint16, gains pair) {
	for x, s := range src[:len(dst)] {
		dst[x] = uint16(min(uint32(s)*uint32(gains[x&1])>>16, mixed)) * (white / mixed)
	}
}

// demosaic interpolates bilinearly. Own is the colour that the line has beside green, at
// every second sample from first on. The three inputs start one sample early.
func demosaic(own, green, other, above, line, below []uint16, first int) {
	mean := func(a, b uint16) uint16 { return (a + b + 1) / 2 }
	for x := range own {
		up, here, down := (*[3]uint16)(above[x:]), (*[3]uint16)(line[x:]), (*[3]uint16)(below[x:])
		across, upright := mean(here[0], here[2]), mean(up[1], down[1])
		if x&1 == first {
			own[x], green[x], other[x] = here[1], mean(across, upright), mean(mean(up[0], up[2]), mean(down[0], down[2]))
		} else {
			own[x], green[x], other[x] = across, here[1], upright
		}
	}
}

// mix takes three channels on the scale of white to one on the scale of mixed.
func mix(dst, a, b, c []uint16, w weights) {
	a, b, c = a[:len(dst)], b[:len(dst)], c[:len(dst)]
	wa, wb, wc := int32(w.of[0]), int32(w.of[1]), int32(w.of[2])
	for x := range dst {
		sum := int32(int16(a[x]))*wa + int32(int16(b[x]))*wb + int32(int16(c[x]))*wc + w.offset
		dst[x] = uint16(max(0, min(sum>>mixShift, mixed)))
	}
}

// add adds a share of a line on the scale of mixed to sums on the scale of white.
func add(sums, line []uint16, weight uint16) {
	sums = sums[:len(line)]
	for x, s := range line {
		sums[x] += uint16((uint32(s)*(white/mixed)*uint32(weight) + 1<<14) >> 15)
	}
}

// narrow rounds the scale of white to codes.
func narrow(codes []byte, line []uint16) {
	for x, s := range line[:len(codes)] {
		codes[x] = byte(min((uint32(s)+64)>>7, 255))
	}
}

// halve is narrow for the mean of each two samples.
func halve(codes []byte, line []uint16) {
	for x := range codes {
		codes[x] = byte(min((uint32(line[2*x])+uint32(line[2*x+1])+128)>>8, 255))
	}
}

// resample is narrow for weighted sums of four samples, from each of first on.
func resample(codes []byte, line []uint16, first []int32, weights [][4]uint16) {
	first, weights = first[:len(codes)], weights[:len(codes)]
	for x := range codes {
		s, w := (*[4]uint16)(line[first[x]:]), &weights[x]
		sum := uint32(s[0])*uint32(w[0]) + uint32(s[1])*uint32(w[1]) + uint32(s[2])*uint32(w[2]) + uint32(s[3])*uint32(w[3])
		codes[x] = byte(min((sum+1<<21)>>22, 255))
	}
}
