package tape

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

// FirstExport is the descriptor of the first dma-buf that VIDIOC_EXPBUF returns.
// The player moves each to the next number from there, so that a tape can name it.
const FirstExport = 200

// frameTimeout is reached only by a stream that has stalled.
const frameTimeout = time.Minute

// Player makes calls on one media device. A process can have one.
type Player struct {
	// Nodes starts with the media node.
	Nodes []Node
	// Exports counts the open dma-bufs.
	Exports int

	paths    map[uint32]string
	arena    []byte
	files    map[int]int
	mappings map[int][][]byte
	// streaming has the file that started the stream of an entity.
	streaming map[uint32]int
}

// NewPlayer finds the nodes that belong to a media node.
func NewPlayer(media string) (*Player, error) {
	arena, err := mapMemory()
	if err != nil {
		return nil, err
	}
	p := &Player{
		Nodes: []Node{{Class: Media, Name: "the media node"}}, paths: map[uint32]string{0: media}, arena: arena,
		files: map[int]int{}, mappings: map[int][][]byte{}, streaming: map[uint32]int{},
	}
	file, err := os.Open(media)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	paths := pathsByNumber()
	for e := (uapi.MediaEntityDesc{}); ; {
		if e.ID |= uapi.MEDIA_ENT_ID_FLAG_NEXT; !Ask(int(file.Fd()), uapi.MEDIA_IOC_ENUM_ENTITIES, &e) {
			return p, nil
		}
		node := Node{Class: Subdev, Entity: e.ID, Name: unix.ByteSliceToString(e.Name[:])}
		if e.Type == uapi.MEDIA_ENT_F_IO_V4L {
			node.Class = Video
		}
		if p.paths[e.ID] = paths[unix.Mkdev(e.Dev.Major, e.Dev.Minor)]; p.paths[e.ID] == "" {
			return nil, fmt.Errorf("%s: /dev has no node %d:%d", node.Name, e.Dev.Major, e.Dev.Minor)
		}
		p.Nodes = append(p.Nodes, node)
	}
}

func pathsByNumber() map[uint64]string {
	paths := map[uint64]string{}
	names, _ := filepath.Glob("/dev/v*") // the pattern is valid
	for _, name := range names {
		var stat unix.Stat_t
		if unix.Stat(name, &stat) == nil && stat.Mode&unix.S_IFMT == unix.S_IFCHR {
			paths[stat.Rdev] = name
		}
	}
	return paths
}

// Path returns where a node is.
func (p *Player) Path(n Node) string { return p.paths[n.Entity] }

// Play makes a call. An error means that no more can be made.
func (p *Player) Play(c *Call) (Answer, error) {
	for _, r := range c.Memory {
		copy(p.arena[r.Offset:], r.Data)
	}
	var a Answer
	if result, err := p.call(c); err != nil {
		a.Errno = err.(unix.Errno) //nolint:errorlint // straight from a system call
	} else {
		a.Result = result
	}
	for i, r := range c.Memory {
		if now := p.arena[r.Offset:][:len(r.Data)]; !bytes.Equal(now, r.Data) {
			a.Memory = append(append(a.Memory, make([][]byte, i-len(a.Memory))...), bytes.Clone(now))
		}
	}
	return a, p.followStream(c, a)
}

func (p *Player) call(c *Call) (int, error) {
	fd, open := p.files[c.File]
	if !open {
		fd = -1
	}
	switch c.Kind {
	case Open:
		fd, err := unix.Open(p.Path(c.Node), unix.O_RDWR|unix.O_NONBLOCK, 0)
		p.files[c.File] = fd
		return 0, err
	case Close:
		for _, m := range p.mappings[c.File] {
			_ = unix.Munmap(m) // it came from Mmap
		}
		delete(p.mappings, c.File)
		delete(p.files, c.File)
		return 0, unix.Close(fd)
	case Poll:
		return poll(fd, int16(c.Argument))
	case Read:
		return unix.Read(fd, make([]byte, c.Argument))
	case Map:
		b := query(fd, uint32(c.Argument))
		m, err := unix.Mmap(fd, int64(b.Offset()), int(b.Length), unix.PROT_READ, unix.MAP_SHARED)
		if err == nil {
			p.mappings[c.File] = append(p.mappings[c.File], m)
		}
		return len(m), err
	case CloseExports:
		for ; p.Exports > 0; p.Exports-- {
			if err := unix.Close(FirstExport + p.Exports - 1); err != nil {
				return 0, err
			}
		}
		return 0, nil
	}
	result, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), uintptr(c.Request), uintptr(c.Argument))
	switch {
	case errno != 0:
		return 0, errno
	case c.Request == uapi.VIDIOC_EXPBUF:
		return p.keepExport(&View[uapi.Exportbuffer](p.argument(c))[0].FD)
	}
	return int(result), nil
}

func (p *Player) argument(c *Call) []byte {
	return p.arena[c.Memory[0].Offset:][:len(c.Memory[0].Data)]
}

func poll(fd int, events int16) (int, error) {
	for fds := []unix.PollFd{{Fd: int32(fd), Events: events}}; ; {
		if _, err := unix.Poll(fds, 0); err != unix.EINTR {
			return int(fds[0].Revents), err
		}
	}
}

// query returns a blank buffer for one that does not exist.
func query(fd int, index uint32) *uapi.Buffer {
	b := &uapi.Buffer{Index: index, Type: uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE}
	Ask(fd, uapi.VIDIOC_QUERYBUF, b)
	return b
}

func (p *Player) keepExport(fd *int32) (flags int, err error) {
	returned := int(*fd)
	if flags, err = unix.FcntlInt(uintptr(returned), unix.F_GETFD, 0); err != nil {
		return 0, err
	}
	*fd = int32(FirstExport + p.Exports)
	p.Exports++
	if err := unix.Dup3(returned, int(*fd), 0); err != nil {
		return 0, err
	}
	return flags, unix.Close(returned)
}

// followStream takes time out of a tape: after a call that gives a running
// stream buffers, it waits until they have their frames.
func (p *Player) followStream(c *Call, a Answer) error {
	owner, streaming := p.streaming[c.Node.Entity]
	var first, count uint32
	switch {
	case c.Kind == Close && owner == c.File, c.Request == uapi.VIDIOC_STREAMOFF && a.Errno == 0:
		delete(p.streaming, c.Node.Entity)
	case c.Request == uapi.VIDIOC_STREAMON && a.Errno == 0:
		p.streaming[c.Node.Entity], count = c.File, uapi.VIDEO_MAX_FRAME
	case c.Request == uapi.VIDIOC_QBUF && streaming:
		first, count = View[uapi.Buffer](p.argument(c))[0].Index, 1
	}
	for i := range count {
		for start := time.Now(); query(p.files[c.File], first+i).Flags&uapi.V4L2_BUF_FLAG_QUEUED != 0; time.Sleep(4 * time.Millisecond) {
			if time.Since(start) > frameTimeout {
				return fmt.Errorf("%s: no frame came for buffer %d", c.Node.Name, first+i)
			}
		}
	}
	return nil
}
