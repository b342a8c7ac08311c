package footage

import (
	"errors"
	"image"
	"regexp"
	"strconv"
)

// sampling is how many bits a pixel's column and row are shifted by, to find its chroma.
type sampling struct {
	across, down int
	none         bool
}

var samplings = map[string]sampling{
	"444": {}, "422": {across: 1}, "420": {across: 1, down: 1}, "411": {across: 2}, "mono": {none: true},
}

// planes is the layout of a frame of planar YUV, by BT.601.
type planes struct {
	width, height int
	chroma        sampling
	// bits above 8 make a sample two bytes, little-endian.
	bits             int
	alpha, fullRange bool
}

var colourSpace = regexp.MustCompile(`^(444|422|420|411|mono)(?:jpeg|mpeg2|paldv|(alpha)|p?(9|1[0-6]))?$`)

func (p *planes) setColourSpace(name string) error {
	parts := colourSpace.FindStringSubmatch(name)
	if parts == nil {
		return errors.New("no such colour space; C420, C422, C444 and Cmono are some")
	}
	bits, _ := strconv.Atoi(parts[3])
	p.chroma, p.alpha, p.bits = samplings[parts[1]], parts[2] != "", max(bits, 8)
	return nil
}

func (p *planes) chromaSize() (width, height int) {
	if p.chroma.none {
		return 0, 0
	}
	return (p.width-1)>>p.chroma.across + 1, (p.height-1)>>p.chroma.down + 1
}

func (p *planes) size() int {
	width, height := p.chromaSize()
	samples := p.width*p.height + 2*width*height
	if p.alpha {
		samples += p.width * p.height
	}
	return samples * ((p.bits + 7) / 8)
}

// convert reuses photo if it has the right size, and overwrites data.
func (p *planes) convert(photo *image.RGBA, data []byte) *image.RGBA {
	if bounds := image.Rect(0, 0, p.width, p.height); photo == nil || photo.Rect != bounds {
		photo = image.NewRGBA(bounds)
	}
	if p.bits > 8 {
		for i := range len(data) / 2 {
			data[i] = byte((int(data[2*i]) | int(data[2*i+1])<<8) >> (p.bits - 8))
		}
	}
	// The weights have 16 bits of fraction.
	black, gain, redV, greenU, greenV, blueU := int32(16), int32(76309), int32(104597), int32(25675), int32(53279), int32(132201)
	if p.fullRange {
		black, gain, redV, greenU, greenV, blueU = 0, 65536, 91881, 22553, 46802, 116130
	}
	level := func(v int32) byte { return byte(max(0, min(v>>16, 255))) }
	width, height := p.chromaSize()
	for y := range p.height {
		us := data[p.width*p.height+y>>p.chroma.down*width:]
		vs, out := us[width*height:], photo.Pix[y*photo.Stride:]
		for x, luma := range data[y*p.width:][:p.width] {
			var u, v int32
			if !p.chroma.none {
				u, v = int32(us[x>>p.chroma.across])-128, int32(vs[x>>p.chroma.across])-128
			}
			grey := (int32(luma)-black)*gain + 1<<15
			*(*[4]byte)(out[4*x:]) = [4]byte{level(grey + redV*v), level(grey - greenU*u - greenV*v), level(grey + blueU*u), 255}
		}
	}
	return photo
}
