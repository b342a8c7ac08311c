package picture

// maxBlur bounds a blur's radius, in samples.
const maxBlur = 256

// box is a mean over neighbours along one axis. The two outermost count in part, so that
// the blur grows smoothly with the radius.
type box struct {
	spacing      int    // between neighbours
	reach        int    // neighbours on each side that count in full
	inner, outer uint32 // weights, in 32 bits of fraction
}

func newBox(radius float64, spacing int) box {
	radius = min(radius, maxBlur)
	reach := int(radius)
	weight := min((1<<32)/(2*radius+1), 1<<32-1)
	return box{spacing, reach, uint32(weight), uint32(weight * (radius - float64(reach)))}
}

// means weighs the sums of the inner neighbours and the two outermost.
func (b box) means(dst []uint16, sums []uint32, before, after []uint16) {
	sums, before, after = sums[:len(dst)], before[:len(dst)], after[:len(dst)]
	for x := vectorMeans(dst, sums, before, after, b.inner, b.outer); x < len(dst); x++ {
		outer := uint64(before[x]) + uint64(after[x])
		dst[x] = uint16((uint64(sums[x])*uint64(b.inner) + outer*uint64(b.outer) + 1<<31) >> 32)
	}
}

// slide moves each of some sums on by one neighbour.
func slide(sums []uint32, leaving, entering []uint16) {
	leaving, entering = leaving[:len(sums)], entering[:len(sums)]
	for x := vectorSlide(sums, leaving, entering); x < len(sums); x++ {
		sums[x] += uint32(entering[x]) - uint32(leaving[x])
	}
}

// nearest returns index i moved into the range from 0 to length, to a sample of its colour.
func (b box) nearest(i, length int) int {
	if i < 0 {
		i += (b.spacing - 1 - i) / b.spacing * b.spacing
	} else if i >= length {
		i -= (i - length + b.spacing) / b.spacing * b.spacing
	}
	return max(0, min(i, length-1))
}

// blurrer keeps running sums, so that its cost does not depend on the radius.
type blurrer struct {
	columns, sums []uint32
	line          []uint16
}

func (b *blurrer) run(dst, src []uint16, stride int, across, down box) {
	height := len(src) / stride
	row := func(y int) []uint16 { return src[down.nearest(y, height)*stride:][:stride] }
	margin := (across.reach + 1) * across.spacing
	b.columns, b.sums = resize(b.columns, stride), resize(b.sums, stride+across.spacing)
	b.line = resize(b.line, stride+2*margin)
	columns, middle := b.columns[:stride], b.line[margin:][:stride]

	reach := down.reach * down.spacing
	for phase := range down.spacing {
		clear(columns)
		for y := phase - reach; y <= phase+reach; y += down.spacing {
			for x, s := range row(y) {
				columns[x] += uint32(s)
			}
		}
		for y := phase; y < height; y += down.spacing {
			above, first, below := row(y-reach-down.spacing), row(y-reach), row(y+reach+down.spacing)
			down.means(middle, columns, above, below)
			slide(columns, first, below)
			for i := range margin {
				b.line[i] = middle[across.nearest(i-margin, stride)]
				b.line[margin+stride+i] = middle[across.nearest(stride+i, stride)]
			}
			across.along(dst[y*stride:][:stride], b.line, b.sums)
		}
	}
}

// along blurs a line that has a margin of reach+1 neighbours at both ends. Sums has room
// for one neighbour more than dst.
func (b box) along(dst, line []uint16, sums []uint32) {
	width := (2*b.reach + 2) * b.spacing
	before, first, after := line[:len(dst)], line[b.spacing:][:len(dst)], line[width:][:len(dst)]
	clear(sums[:b.spacing])
	for x := b.spacing; x < width; x++ {
		sums[x%b.spacing] += uint32(line[x])
	}
	x := 0
	if b.spacing == 2 {
		x = vectorRun(sums, first, after)
	}
	for next := sums[b.spacing:]; x < len(dst); x++ {
		next[x] = sums[x] + uint32(after[x]) - uint32(first[x])
	}
	b.means(dst, sums, before, after)
}
