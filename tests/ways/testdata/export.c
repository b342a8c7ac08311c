/*
 * export VIDEO: VIDIOC_EXPBUF in a storm of signals, with and without SA_RESTART. A call
 * that succeeds gives a new dma-buf, one that has returned is never written to, and no
 * descriptor is left behind.
 */
#include "check.h"
#include <linux/videodev2.h>
#include <signal.h>
#include <sys/time.h>

static void ignore(int signal) {}

int main(int argc, char **argv)
{
	closefrom(3);
	int fd = open_node(argv[1], 0), first = fd + 1;
	struct v4l2_requestbuffers request = { 2, V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_MEMORY_MMAP };
	static struct v4l2_exportbuffer calls[200];
	int failed[200] = { 0 };

	CHECK(ioctl(fd, VIDIOC_REQBUFS, &request) == 0);
	for (int i = 0; i < 200; i++) {
		/* One signal, at a different moment of each call. The last call has none. */
		struct itimerval once = { .it_value.tv_usec = i == 199 ? 0 : 1 + i * i / 4 };

		sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore, .sa_flags = i % 2 ? SA_RESTART : 0 }, NULL);
		calls[i] = (struct v4l2_exportbuffer){ .type = request.type, .fd = -1 };
		setitimer(ITIMER_REAL, &once, NULL);
		failed[i] = ioctl(fd, VIDIOC_EXPBUF, &calls[i]);
		CHECK(!failed[i] || (errno == EINTR && i % 2 == 0));
		CHECK(failed[i] || (calls[i].fd == first && lseek(first, 0, SEEK_END) > 0 && close(first) == 0));
	}
	for (int i = 0; i < 200; i++)
		CHECK(!failed[i] || calls[i].fd == -1);
	for (int i = first; i < first + 200; i++)
		FAILS(fcntl(i, F_GETFD), EBADF);
	return 0;
}
