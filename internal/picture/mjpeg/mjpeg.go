// Package mjpeg compresses the frames of a stream, each into a JPEG file.
//
// Most of a frame is usually the same as in the one before. So a frame is cut into
// strips, of which image/jpeg codes only those that have changed. A strip's scan
// starts with cleared predictors and ends on a whole byte, which is just what a
// restart interval is, and the strips are joined by restart markers.
package mjpeg

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
)

const (
	quality = 85
	// block is the side of a unit of coding, and the height of a strip.
	block = 16
)

// The second bytes of JPEG's markers.
const (
	startOfFrame    = 0xc0
	firstRestart    = 0xd0
	endOfImage      = 0xd9
	startOfScan     = 0xda
	restartInterval = 0xdd
)

// Encoder compresses frames of one size. The zero value is ready.
type Encoder struct {
	strips []strip
	header []byte
	file   bytes.Buffer
	frame  []byte
}

type strip struct {
	// planes holds the samples that scan was made from.
	planes [3][]byte
	scan   []byte
}

// Encode compresses a full-range 4:2:0 picture whose corner is at the origin, and
// whose sides are below 65536. The result is valid until the next call.
func (e *Encoder) Encode(picture *image.YCbCr) ([]byte, error) {
	size := picture.Rect.Size()
	if e.strips == nil {
		e.strips = make([]strip, (size.Y+block-1)/block)
	}
	for i := range e.strips {
		part, _ := picture.SubImage(image.Rect(0, i*block, size.X, (i+1)*block)).(*image.YCbCr)
		if !e.strips[i].update(part) {
			continue
		}
		e.file.Reset()
		if err := jpeg.Encode(&e.file, part, &jpeg.Options{Quality: quality}); err != nil {
			return nil, err
		}
		segments, scan := split(e.file.Bytes())
		e.strips[i].scan = append(e.strips[i].scan[:0], scan...)
		if e.header == nil {
			e.header = frameHeader(segments, size)
		}
	}

	e.frame = append(e.frame[:0], e.header...)
	for i, s := range e.strips {
		if i > 0 {
			e.frame = append(e.frame, 0xff, firstRestart+byte(i-1)%8)
		}
		e.frame = append(e.frame, s.scan...)
	}
	e.frame = append(e.frame, 0xff, endOfImage)
	return e.frame, nil
}

// update keeps the samples of a part of the picture, and tells whether they are new.
func (s *strip) update(part *image.YCbCr) (changed bool) {
	last := part.Rect.Max.Sub(image.Pt(1, 1))
	luma, chroma := part.YOffset(last.X, last.Y)+1, part.COffset(last.X, last.Y)+1
	for i, plane := range [][]byte{part.Y[:luma], part.Cb[:chroma], part.Cr[:chroma]} {
		if !bytes.Equal(plane, s.planes[i]) {
			s.planes[i], changed = append(s.planes[i][:0], plane...), true
		}
	}
	return changed
}

// split parts a file of image/jpeg into its segments and its coded data.
func split(file []byte) (segments [][]byte, scan []byte) {
	segments, file = append(segments, file[:2]), file[2:len(file)-2]
	for {
		end := 2 + binary.BigEndian.Uint16(file[2:])
		segments = append(segments, file[:end])
		if file[1] == startOfScan {
			return segments, file[end:]
		}
		file = file[end:]
	}
}

// frameHeader turns the segments of a strip into those of the whole frame.
func frameHeader(segments [][]byte, size image.Point) (header []byte) {
	for _, segment := range segments {
		switch segment[1] {
		case startOfFrame:
			binary.BigEndian.PutUint16(segment[5:], uint16(size.Y))
		case startOfScan:
			header = binary.BigEndian.AppendUint16(append(header, 0xff, restartInterval, 0, 4), uint16((size.X+block-1)/block))
		}
		header = append(header, segment...)
	}
	return header
}
