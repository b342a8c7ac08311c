package intercept

import "golang.org/x/sys/unix"

// operation is what an intercepted system call does, whatever its number.
type operation uint8

const (
	opIoctl      operation = iota // (fd, request, argument)
	opMmap                        // (address, length, protection, flags, fd, offset)
	opSocket                      // (domain, type, protocol)
	opSocketcall                  // (call, arguments), through which i386's C library makes sockets
)

// abi is a calling convention of the machine.
type abi struct {
	arch uint32
	// compat marks a 32-bit one, whose mmap is mmap2.
	compat bool
	// numbers has the system call of each operation, in their order.
	numbers []uint32
}

// abis has the native and the 32-bit convention of each GOARCH.
var abis = map[string][]abi{
	"amd64": {
		{unix.AUDIT_ARCH_X86_64, false, []uint32{16, 9, 41}},
		{unix.AUDIT_ARCH_I386, true, []uint32{54, 192, 359, 102}},
	},
	"arm64": {
		{unix.AUDIT_ARCH_AARCH64, false, []uint32{29, 222, 198}},
		{unix.AUDIT_ARCH_ARM, true, []uint32{54, 192, 281}},
	},
}

// offsetUnit is the number of bytes in which mmap counts its offset.
func (a abi) offsetUnit() uint32 {
	if a.compat {
		return 4096
	}
	return 1
}
