package intercept

import "golang.org/x/sys/unix"

// operation is what an intercepted system call does, whatever its number.
type operation uint8

const (
	opFstat      operation = iota // (fd, buffer)
	opFstatat                     // (fd, path, buffer, flags)
	opStatx                       // (fd, path, flags, mask, buffer)
	opFstatfs                     // (fd, buffer)
	opFstatfs64                   // (fd, size, buffer)
	opIoctl                       // (fd, request, argument)
	opSocket                      // (domain, type, protocol)
	opSocketcall                  // (call, arguments), through which i386's C library makes sockets
	opMmap                        // (address, length, protection, flags, fd, offset); mmap2 for 32 bits
)

// systemCall is one that the filter may send to the supervisor.
type systemCall struct {
	number    uint32
	operation operation
	layout    *statLayout // of opFstat and opFstatat
}

// abi is a calling convention of the machine.
type abi struct {
	arch     uint32
	wordSize int
	calls    []systemCall
}

// abis has the native and the 32-bit convention of each GOARCH.
var abis = map[string][]abi{
	"amd64": {
		{unix.AUDIT_ARCH_X86_64, 8, []systemCall{
			{5, opFstat, &statAMD64}, {262, opFstatat, &statAMD64}, {332, opStatx, nil},
			{138, opFstatfs, nil}, {16, opIoctl, nil}, {41, opSocket, nil}, {9, opMmap, nil},
		}},
		{unix.AUDIT_ARCH_I386, 4, []systemCall{
			{108, opFstat, &stat32}, {197, opFstat, &stat64I386}, {300, opFstatat, &stat64I386}, {383, opStatx, nil},
			{100, opFstatfs, nil}, {269, opFstatfs64, nil}, {54, opIoctl, nil}, {359, opSocket, nil}, {192, opMmap, nil},
			{102, opSocketcall, nil},
		}},
	},
	"arm64": {
		{unix.AUDIT_ARCH_AARCH64, 8, []systemCall{
			{80, opFstat, &statARM64}, {79, opFstatat, &statARM64}, {291, opStatx, nil},
			{44, opFstatfs, nil}, {29, opIoctl, nil}, {198, opSocket, nil}, {222, opMmap, nil},
		}},
		{unix.AUDIT_ARCH_ARM, 4, []systemCall{
			{108, opFstat, &stat32}, {197, opFstat, &stat64ARM}, {327, opFstatat, &stat64ARM}, {397, opStatx, nil},
			{100, opFstatfs, nil}, {267, opFstatfs64, nil}, {54, opIoctl, nil}, {281, opSocket, nil}, {192, opMmap, nil},
		}},
	},
}

// identify returns nil for a call that the filter would not have sent.
func identify(conventions []abi, arch, number uint32) (*abi, *systemCall) {
	for i := range conventions {
		convention := &conventions[i]
		for j := range convention.calls {
			if convention.arch == arch && convention.calls[j].number == number {
				return convention, &convention.calls[j]
			}
		}
	}
	return nil, nil
}
