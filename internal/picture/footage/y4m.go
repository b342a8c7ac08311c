package footage

import (
	"errors"
	"fmt"
	"image"
	"io"
	"strconv"
	"strings"
)

const y4mMagic = "YUV4MPEG2"

// The limits on a video.
const (
	maxVideoPixels = 8192 * 4320
	maxRate        = 1000
	maxHeaderBytes = 1024
)

// y4m reads a YUV4MPEG2 stream: a header line, then for each frame a line and the planes.
type y4m struct {
	in   io.Reader
	rate rate
	planes
	// frames counts the frame headers read so far.
	frames uint64
	data   []byte
}

func newY4M(in io.Reader) (*y4m, error) {
	y := &y4m{in: in, planes: planes{chroma: samplings["420"], bits: 8}}
	tags, err := y.line(y4mMagic)
	if errors.Is(err, io.EOF) {
		return nil, errNoFrames
	} else if err != nil {
		return nil, fmt.Errorf("no Y4M header: %w", err)
	}
	for tag := range strings.FieldsSeq(tags) {
		if err := y.readTag(tag[0], tag[1:]); err != nil {
			return nil, fmt.Errorf("the Y4M header has %q: %w", tag, err)
		}
	}
	switch pixels := int64(y.width) * int64(y.height); {
	case y.width <= 0 || y.height <= 0:
		return nil, errors.New("the Y4M header gives no width or no height")
	case max(y.width, y.height) > maxVideoPixels || pixels > maxVideoPixels:
		return nil, fmt.Errorf("%dx%d is more than the limit of %d pixels", y.width, y.height, maxVideoPixels)
	case y.rate.seconds > 0 && uint64(y.rate.frames) > maxRate*uint64(y.rate.seconds):
		return nil, fmt.Errorf("%d:%d is more than the limit of %d frames a second", y.rate.frames, y.rate.seconds, maxRate)
	}
	return y, nil
}

func (y *y4m) readTag(key byte, value string) (err error) {
	switch key {
	case 'W':
		y.width, err = strconv.Atoi(value)
	case 'H':
		y.height, err = strconv.Atoi(value)
	case 'F':
		_, err = fmt.Sscanf(value, "%d:%d", &y.rate.frames, &y.rate.seconds)
	case 'C':
		return y.setColourSpace(value)
	case 'X':
		y.fullRange = y.fullRange || value == "COLORRANGE=FULL"
	}
	if err != nil {
		return errors.New("not a number")
	}
	return nil
}

// line returns what follows a word on the next line, and io.EOF only before the word.
// It reads no further than the line's end.
func (y *y4m) line(word string) (string, error) {
	text := make([]byte, len(word), maxHeaderBytes)
	if n, err := io.ReadFull(y.in, text); string(text[:n]) != word[:n] {
		return "", fmt.Errorf("%q stands in place of %q", text[:n], word)
	} else if err != nil {
		return "", err
	}
	for n := len(word); n < maxHeaderBytes; n++ {
		if err := readAll(y.in, text[n:n+1]); err != nil {
			return "", err
		} else if text[:n+1][n] == '\n' {
			return string(text[len(word):n]), nil
		}
	}
	return "", fmt.Errorf("the line is longer than %d bytes", maxHeaderBytes)
}

// readAll is io.ReadFull for bytes that have to be there.
func readAll(in io.Reader, into []byte) error {
	_, err := io.ReadFull(in, into)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (y *y4m) damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("frame %d is cut short", y.frames)
	} else if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("frame %d: %w", y.frames, err)
}

func (y *y4m) readHeader() error {
	y.frames++
	_, err := y.line("FRAME")
	return y.damaged(err)
}

func (y *y4m) readPlanes() error {
	if y.data == nil {
		y.data = make([]byte, y.size())
	}
	return y.damaged(readAll(y.in, y.data))
}

func (y *y4m) advance() error {
	if err := y.readHeader(); err != nil {
		return err
	}
	return y.readPlanes()
}

func (y *y4m) picture(spare *image.RGBA) (*image.RGBA, error) { return y.convert(spare, y.data), nil }
