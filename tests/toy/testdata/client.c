/* A 32-bit client of the toy, without large-file support. It ends blocked. */
#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/ioctl.h>

struct piece { uint64_t address, size; };
struct list { uint64_t pieces; uint32_t count, error; uint64_t rounds; };
struct state { uint32_t files, waiting, interrupts, compat, tid, uid; };

#define WALK _IOWR('t', 2, struct list)
#define INSPECT _IOR('t', 3, struct state)
#define TAKE _IO('t', 5)

int main(int argc, char **argv)
{
	char byte = 1;
	struct piece piece = { (uintptr_t)&byte, 1 };
	struct list list = { (uintptr_t)&piece, 1 };
	struct state state;
	int fd = open(argv[1], O_RDWR);

	assert(fd >= 0);
	assert(ioctl(fd, INSPECT, &state) == 0 && state.compat);
	assert(ioctl(fd, WALK, &list) == 0 && byte == 2);
	piece.address |= 1ULL << 32;
	assert(ioctl(fd, WALK, &list) < 0 && errno == EFAULT);
	fcntl(fd, F_SETFL, O_NONBLOCK);
	assert(ioctl(fd, TAKE) < 0 && errno == EAGAIN);
	fcntl(fd, F_SETFL, 0);
	ioctl(fd, TAKE);
	return 1;
}
