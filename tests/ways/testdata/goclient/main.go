// Goclient uses a sub-device from many goroutines while signals rain on it, and
// prints the node's mode. Its raw calls do not retry after EINTR.
package main

import (
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func use(path string) os.FileMode {
	// This also gives the file to Go's poller.
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	check(err)
	defer func() { check(file.Close()) }()
	var byPath, byDescriptor unix.Stat_t
	check(unix.Stat(path, &byPath))
	check(unix.Fstat(int(file.Fd()), &byDescriptor))
	if byPath != byDescriptor {
		panic(fmt.Sprintf("stat gives %+v, and fstat %+v", byPath, byDescriptor))
	}
	check(unix.Fstat(unix.Stdout, &byDescriptor))
	var capability uapi.SubdevCapability
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, file.Fd(), uintptr(uapi.VIDIOC_SUBDEV_QUERYCAP), uintptr(unsafe.Pointer(&capability))); errno != 0 {
		panic(errno)
	}
	info, err := file.Stat()
	check(err)
	return info.Mode()
}

func main() {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			runtime.LockOSThread()
			go func(thread int) {
				for unix.Tgkill(os.Getpid(), thread, unix.SIGURG) == nil {
					time.Sleep(200 * time.Microsecond)
				}
			}(unix.Gettid())
			for range 25 {
				use(os.Args[1])
			}
		})
	}
	group.Wait()
	fmt.Println(use(os.Args[1]))
}
