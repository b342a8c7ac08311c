package isp

import (
	"math"
	"slices"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// filter resamples along one axis. Each sample of the result is the mean over a run of at
// least one sample of the source, which interpolates when enlarging and averages when reducing.
type filter struct {
	from, to int
	taps     int
	first    []int32  // padded to whole vectors, as short is
	weights  []uint16 // taps of them to a sample, adding up to filterOne
	// short repeats the weights if there are four taps at most, with zeros for the rest.
	short [][4]uint16
}

const filterOne = 1<<15 - 1

func (f *filter) prepare(from, to int) {
	if f.from == from && f.to == to {
		return
	}
	step := float64(from) / float64(to)
	width := max(step, 1)
	f.from, f.to, f.taps = from, to, min(from, int(math.Ceil(width))+1)
	if from%to == 0 {
		f.taps = from / to
	}
	f.first, f.weights = resize(f.first, padded(to)), resize(f.weights, padded(to)*f.taps)
	clear(f.first)
	for i := range to {
		low := clamp((float64(i)+0.5)*step-width/2, 0, float64(from)-width)
		first := min(int(low), from-f.taps)
		f.first[i] = int32(first)
		before := uint16(0)
		for tap := range f.taps {
			upTo := uint16(clamp((float64(first+tap+1)-low)/width, 0, 1)*filterOne + 0.5)
			f.weights[i*f.taps+tap], before = upTo-before, upTo
		}
	}
	if f.short = f.short[:0]; f.taps <= 4 {
		for weights := range slices.Chunk(f.weights, f.taps) {
			var four [4]uint16
			copy(four[:], weights)
			f.short = append(f.short, four)
		}
	}
}

// along resamples a line on the scale of white to codes.
func (f *filter) along(codes []byte, line []uint16) {
	switch {
	case f.from == f.to:
		kernels.narrow(codes[:padded(f.to)], line)
	case f.from == 2*f.to:
		kernels.halve(codes[:padded(f.to)], line[:2*padded(f.to)])
	case len(f.short) > 0:
		// The line has room after its end for the taps that weigh nothing.
		kernels.resample(codes[:padded(f.to)], line, f.first, f.short)
	default:
		weights := f.weights
		for i, first := range f.first[:f.to] {
			sum := uint32(1 << 21)
			for tap, s := range line[first:][:f.taps] {
				sum += uint32(s) * uint32(weights[tap])
			}
			codes[i], weights = byte(min(sum>>22, 255)), weights[f.taps:]
		}
	}
}

// scaler takes developed lines to the size of an output and of its chroma.
type scaler struct {
	down   filter
	across [2]filter // for the first channel, and for the other two
	sums   [3][]uint16
}

func (p *Pipeline) scale(out *Output) {
	f := &out.Frame
	width, height := int(f.Width), int(f.Height)
	columns, lines := f.Format.Subsampling()
	p.down.prepare(out.Crop.Dy(), height)
	p.across[0].prepare(out.Crop.Dx(), width)
	p.across[1].prepare(out.Crop.Dx(), (width+columns-1)/columns)
	for c := range 3 {
		p.sums[c] = resize(p.sums[c], padded(out.Crop.Dx())+vector)
		clear(p.sums[c])
		p.bytes[c] = resize(p.bytes[c], padded(width))
	}
	for y := range height {
		// Lines that share their chroma add to the same sums.
		sharing := min(lines, height-y/lines*lines)
		p.gather(out, y, sharing)
		var run pixfmt.Channels
		for c := range run {
			if c == 0 || y%lines == sharing-1 {
				run[c] = p.finish(c, out.HFlip)
			}
		}
		if f.Format.Class == pixfmt.Grey {
			copy(f.Line(y), run[0])
		} else {
			f.Write(0, y, run)
		}
	}
}

// gather adds the developed lines that make line y of the output to the sums.
func (p *Pipeline) gather(out *Output, y, sharing int) {
	for tap, weight := range p.down.weights[y*p.down.taps:][:p.down.taps] {
		if weight == 0 {
			continue
		}
		offset := int(p.down.first[y]) + tap
		if out.VFlip {
			offset = out.Crop.Dy() - 1 - offset
		}
		channels := p.developLine(out.Crop.Min.Y + offset)
		kernels.add(p.sums[0], channels[0], weight)
		kernels.add(p.sums[1], channels[1], weight/uint16(sharing))
		kernels.add(p.sums[2], channels[2], weight/uint16(sharing))
	}
}

// finish turns a channel's sums into codes, and clears them.
func (p *Pipeline) finish(c int, flip bool) []byte {
	across := &p.across[min(c, 1)]
	across.along(p.bytes[c], p.sums[c])
	clear(p.sums[c])
	codes := p.bytes[c][:across.to]
	if flip {
		slices.Reverse(codes)
	}
	return codes
}
