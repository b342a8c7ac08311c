package picture

// maxBlur bounds a blur's radius, in samples.
const maxBlur = 256

// box is a mean over neighbours along one axis. The two outermost count in part, so that
// the blur grows smoothly with the radius.
type box struct {
	spacing      int    // between neighbours
	reach        int    // neighbours on each side that count in full
	inner, outer uint64 // weights, in 32 bits of fraction
}

func newBox(radius float64, spacing int) box {
	radius = min(radius, maxBlur)
	reach := int(radius)
	weight := (1 << 32) / (2*radius + 1)
	return box{spacing, reach, uint64(weight), uint64(weight * (radius - float64(reach)))}
}

func (b box) mean(inner, outer uint32) uint16 {
	return uint16((uint64(inner)*b.inner + uint64(outer)*b.outer + 1<<31) >> 32)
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
	columns []uint32
	line    []uint16
}

func (b *blurrer) run(dst, src []uint16, stride int, across, down box) {
	height := len(src) / stride
	row := func(y int) []uint16 { return src[down.nearest(y, height)*stride:][:stride] }
	margin := (across.reach + 1) * across.spacing
	b.columns = resize(b.columns, stride)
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
			for x, sum := range columns {
				middle[x] = down.mean(sum, uint32(above[x])+uint32(below[x]))
				columns[x] = sum + uint32(below[x]) - uint32(first[x])
			}
			for i := range margin {
				b.line[i] = middle[across.nearest(i-margin, stride)]
				b.line[margin+stride+i] = middle[across.nearest(stride+i, stride)]
			}
			across.along(dst[y*stride:][:stride], b.line)
		}
	}
}

// along blurs a line that has a margin of reach+1 neighbours at both ends.
func (b box) along(dst, line []uint16) {
	width := (2*b.reach + 2) * b.spacing
	before, first, after := line[:len(dst)], line[b.spacing:][:len(dst)], line[width:][:len(dst)]
	for phase := range min(b.spacing, len(dst)) {
		var sum uint32
		for x := phase + b.spacing; x < phase+width; x += b.spacing {
			sum += uint32(line[x])
		}
		for x := uint(phase); x < uint(len(dst)); x += uint(b.spacing) {
			dst[x] = b.mean(sum, uint32(before[x])+uint32(after[x]))
			sum += uint32(after[x]) - uint32(first[x])
		}
	}
}
