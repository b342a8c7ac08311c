/* What the clients share. Each is built for 64 bits and for 32, with either time_t. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define CHECK(condition) do { \
	if (!(condition)) { \
		fprintf(stderr, "%s:%d: %s (errno: %m)\n", __FILE__, __LINE__, #condition); \
		exit(1); \
	} \
} while (0)

#define FAILS(call, error) CHECK((call) == -1 && errno == (error))

static inline int open_node(const char *path, int flags)
{
	int fd = open(path, O_RDWR | flags);

	CHECK(fd >= 0);
	return fd;
}

static inline int64_t microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}
