package intercept

import (
	"bytes"
	"encoding/binary"
	"unsafe"

	"golang.org/x/sys/unix"
)

// field is where a little-endian integer lies in a struct.
type field struct{ offset, size int }

func (f field) put(data []byte, value uint64) {
	var whole [8]byte
	binary.LittleEndian.PutUint64(whole[:], value)
	copy(data[f.offset:], whole[:f.size])
}

// statLayout is one struct stat, without the fields that are 0 for a device.
type statLayout struct {
	size                                  int
	dev, ino, mode, nlink, uid, gid, rdev field
	blksize                               field
	// shortIno is the truncated copy of ino that a struct stat64 has.
	shortIno field
	// times is the first of six words: the seconds and nanoseconds of access,
	// modification and change.
	times field
}

var (
	statAMD64 = statLayout{
		size: 144, dev: field{0, 8}, ino: field{8, 8}, nlink: field{16, 8}, mode: field{24, 4},
		uid: field{28, 4}, gid: field{32, 4}, rdev: field{40, 8}, blksize: field{56, 8}, times: field{72, 8},
	}
	statARM64 = statLayout{
		size: 128, dev: field{0, 8}, ino: field{8, 8}, mode: field{16, 4}, nlink: field{20, 4},
		uid: field{24, 4}, gid: field{28, 4}, rdev: field{32, 8}, blksize: field{56, 4}, times: field{72, 8},
	}
	stat32 = statLayout{
		size: 64, dev: field{0, 4}, ino: field{4, 4}, mode: field{8, 2}, nlink: field{10, 2},
		uid: field{12, 2}, gid: field{14, 2}, rdev: field{16, 4}, blksize: field{24, 4}, times: field{32, 4},
	}
	stat64I386 = statLayout{
		size: 96, dev: field{0, 8}, shortIno: field{12, 4}, mode: field{16, 4}, nlink: field{20, 4},
		uid: field{24, 4}, gid: field{28, 4}, rdev: field{32, 8}, blksize: field{52, 4}, times: field{64, 4},
		ino: field{88, 8},
	}
	stat64ARM = statLayout{
		size: 104, dev: field{0, 8}, shortIno: field{12, 4}, mode: field{16, 4}, nlink: field{20, 4},
		uid: field{24, 4}, gid: field{28, 4}, rdev: field{32, 8}, blksize: field{56, 4}, times: field{72, 4},
		ino: field{96, 8},
	}
)

func (l *statLayout) encode(status *unix.Statx_t) []byte {
	data := make([]byte, l.size)
	l.dev.put(data, unix.Mkdev(status.Dev_major, status.Dev_minor))
	l.ino.put(data, status.Ino)
	l.shortIno.put(data, status.Ino)
	l.mode.put(data, uint64(status.Mode))
	l.nlink.put(data, uint64(status.Nlink))
	l.uid.put(data, uint64(status.Uid))
	l.gid.put(data, uint64(status.Gid))
	l.rdev.put(data, unix.Mkdev(status.Rdev_major, status.Rdev_minor))
	l.blksize.put(data, uint64(status.Blksize))
	word := l.times
	for _, time := range []unix.StatxTimestamp{status.Atime, status.Mtime, status.Ctime} {
		for _, value := range []uint64{uint64(time.Sec), uint64(time.Nsec)} {
			word.put(data, value)
			word.offset += word.size
		}
	}
	return data
}

// stat answers the calls that ask about an open node.
func (s *supervisor) stat(c *call) outcome {
	status, ok := s.node(unix.AT_FDCWD, c.link())
	switch {
	case !ok:
		return proceed
	case c.operation == opFstat:
		return answer(c.write(c.arguments[1], c.layout.encode(&status)))
	case !c.namesNoPath():
		return proceed
	case c.operation == opFstatat:
		return answer(c.write(c.arguments[2], c.layout.encode(&status)))
	default:
		return answer(c.write(c.arguments[4], unsafe.Slice((*byte)(unsafe.Pointer(&status)), unsafe.Sizeof(status))))
	}
}

// namesNoPath tells that AT_EMPTY_PATH applies. Linux 6.11 takes NULL for "".
func (c *call) namesNoPath() bool {
	var first [1]byte
	return c.arguments[1] == 0 || c.read(c.arguments[1], first[:]) == 0 && first[0] == 0
}

func mayBeSysfs(name []byte) bool {
	return bytes.HasPrefix(name, []byte("/sys/")) && !bytes.HasPrefix(name, []byte("/sys/fs/"))
}

// statfs calls our part of /sys a sysfs. libudev takes no device from elsewhere.
func (s *supervisor) statfs(c *call) outcome {
	var status unix.Statfs_t
	if unix.Statfs(c.link(), &status) != nil || status.Type != unix.TMPFS_MAGIC {
		return proceed
	}
	// The type and the block size lead; five counts, which sysfs leaves 0, and the
	// file system's id come before the longest name and the fragment size.
	address, size, counts := c.arguments[1], 64, 5*c.wordSize
	switch {
	case c.operation == opFstatfs64:
		address, size, counts = c.arguments[2], 84, 5*8
	case c.wordSize == 8:
		size = 120
	}
	data, word := make([]byte, size), c.wordSize
	field{0, word}.put(data, unix.SYSFS_MAGIC)
	field{word, word}.put(data, uint64(status.Bsize))
	field{2*word + counts + 8, word}.put(data, uint64(status.Namelen))
	field{3*word + counts + 8, word}.put(data, uint64(status.Frsize))
	return answer(c.write(address, data))
}
