// add AMOUNT adds to /dev/counter, and prints the total.
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

struct counter_addition {
	int64_t amount, total;
};

#define COUNTER_ADD _IOWR('c', 1, struct counter_addition)

int main(int argc, char **argv)
{
	struct counter_addition addition = { .amount = argc > 1 ? atoll(argv[1]) : 0 };
	int fd = open("/dev/counter", O_RDWR);

	if (fd < 0 || ioctl(fd, COUNTER_ADD, &addition) < 0) {
		perror("/dev/counter");
		return 1;
	}
	printf("%lld\n", (long long)addition.total);
	return 0;
}
