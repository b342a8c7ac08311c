package uapi

// Request is an ioctl number. It encodes the size of its argument and the
// directions in which the argument is copied.
type Request uint32

const (
	iocSizeShift = 16
	iocSizeMask  = 1<<14 - 1
	iocWrite     = 1 << 30
	iocRead      = 1 << 31
)

// Size returns the size of the argument in bytes.
func (r Request) Size() int { return int(r >> iocSizeShift & iocSizeMask) }

// Reads reports whether the client reads the argument back (_IOC_READ).
func (r Request) Reads() bool { return r&iocRead != 0 }

// Writes reports whether the client passes the argument in (_IOC_WRITE).
func (r Request) Writes() bool { return r&iocWrite != 0 }
