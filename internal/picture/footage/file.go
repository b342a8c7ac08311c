package footage

import (
	"errors"
	"image"
	"io"
	"os"
)

// y4mFile is a reel that reads only the frames that are shown.
type y4mFile struct {
	*y4m
	file *os.File
	// next is the offset of the next frame, and end that of the file's end.
	next, end int64
}

// openY4M visits every frame's header, so that damage shows before a stream starts.
func openY4M(path string) (*Footage, error) {
	f, err := newY4MFile(path)
	if err != nil {
		return nil, err
	}
	defer f.close()
	video := loop{path: path, rate: f.rate, open: func() (reel, error) {
		f, err := newY4MFile(path)
		if err != nil {
			return nil, err
		}
		return f, nil
	}}
	var first *image.RGBA
	for ; err == nil; video.length++ {
		if err = f.advance(); errors.Is(err, io.EOF) && first == nil {
			return nil, errNoFrames
		} else if errors.Is(err, io.EOF) {
			return looped(video, first), nil
		} else if err == nil && first == nil {
			first, err = f.picture(nil)
		}
	}
	return nil, err
}

func newY4MFile(path string) (f *y4mFile, err error) {
	f = &y4mFile{}
	if f.file, err = os.Open(path); err != nil {
		return nil, err
	}
	if f.y4m, err = newY4M(f.file); err == nil {
		f.next, err = f.file.Seek(0, io.SeekCurrent)
	}
	if err == nil {
		f.end, err = f.file.Seek(0, io.SeekEnd)
	}
	if err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (f *y4mFile) advance() error {
	if _, err := f.file.Seek(f.next, io.SeekStart); err != nil {
		return err
	}
	if err := f.readHeader(); err != nil {
		return err
	}
	start, err := f.file.Seek(0, io.SeekCurrent)
	if f.next = start + int64(f.size()); f.next > f.end {
		return f.damaged(io.ErrUnexpectedEOF)
	}
	return err
}

func (f *y4mFile) picture(spare *image.RGBA) (*image.RGBA, error) {
	if err := f.readPlanes(); err != nil {
		return nil, err
	}
	return f.y4m.picture(spare)
}

func (f *y4mFile) close() { _ = f.file.Close() }
