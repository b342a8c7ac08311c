/*
 * Plays two clients of one video node against each other, and prints the result
 * of each call. It prints the same for the kernel's vimc driver.
 *
 * usage: rules NODE
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

static int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;

static void say(const char *what, int failed) { printf("%s: %s\n", what, failed ? strerrorname_np(errno) : "ok"); }

static void request(const char *what, int fd, unsigned count)
{
	struct v4l2_requestbuffers r = {.count = count, .type = type, .memory = V4L2_MEMORY_MMAP};
	if (ioctl(fd, VIDIOC_REQBUFS, &r))
		say(what, 1);
	else
		printf("%s: %u buffers, capabilities %#x\n", what, r.count, r.capabilities);
}

static struct v4l2_buffer on_buffer(const char *what, int fd, unsigned long command, unsigned index)
{
	struct v4l2_buffer b = {.index = index, .type = type, .memory = V4L2_MEMORY_MMAP};
	if (ioctl(fd, command, &b))
		say(what, 1);
	else
		printf("%s: buffer %u, flags %#x, %u of %u bytes\n", what, b.index, b.flags, b.bytesused, b.length);
	return b;
}

static void ready(const char *what, int fd, int timeout)
{
	struct pollfd p = {.fd = fd, .events = POLLIN};
	poll(&p, 1, timeout);
	printf("%s: events %#x\n", what, p.revents);
}

static char *map(const char *what, int fd, size_t length, int protection, off_t offset)
{
	char *memory = mmap(NULL, length, protection, MAP_SHARED, fd, offset);
	say(what, memory == MAP_FAILED);
	return memory;
}

static void prioritize(const char *what, int fd, int priority) { say(what, ioctl(fd, VIDIOC_S_PRIORITY, &priority)); }

static void ignore(int signal) { (void)signal; }

static void interrupt_soon(int microseconds)
{
	struct itimerval timer = {{0, microseconds}, {0, microseconds}};
	sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
	setitimer(ITIMER_REAL, &timer, NULL);
}

int main(int argc, char **argv)
{
	int a = open(argv[argc - 1], O_RDWR), b = open(argv[argc - 1], O_RDWR);
	struct v4l2_format format = {.type = type};
	struct v4l2_exportbuffer exported = {.type = type, .flags = O_RDWR};
	struct v4l2_buffer first;
	char *mapped, *shared, *copy;

	say("get format", ioctl(a, VIDIOC_G_FMT, &format));
	prioritize("raise priority", a, V4L2_PRIORITY_RECORD);
	say("set format below it", ioctl(b, VIDIOC_S_FMT, &format));
	request("request below it", b, 2);
	prioritize("lower priority", a, V4L2_PRIORITY_DEFAULT);

	ready("poll without buffers", a, 0);
	map("map without buffers", a, 4096, PROT_READ, 0);
	say("start without buffers", ioctl(a, VIDIOC_STREAMON, &type));
	request("request too many", a, 1000);
	request("request too few", a, 1);
	request("request by the other", b, 2);
	say("set format with buffers", ioctl(a, VIDIOC_S_FMT, &format));
	on_buffer("queue by the other", b, VIDIOC_QBUF, 0);
	on_buffer("query past the end", a, VIDIOC_QUERYBUF, 2);
	first = on_buffer("query by the other", b, VIDIOC_QUERYBUF, 0);

	map("map inside a buffer", a, 4096, PROT_READ, first.m.offset + 4096);
	map("map past its end", a, first.length + 4096, PROT_READ, first.m.offset);
	map("map write-only", a, first.length, PROT_WRITE, first.m.offset);
	mapped = map("map", a, first.length, PROT_READ, first.m.offset);
	say("export by the other", ioctl(b, VIDIOC_EXPBUF, &exported));
	say("export", ioctl(a, VIDIOC_EXPBUF, &exported));
	shared = map("map the export", exported.fd, first.length, PROT_READ, 0);

	on_buffer("dequeue before the start", a, VIDIOC_DQBUF, 0);
	on_buffer("prepare", a, VIDIOC_PREPARE_BUF, 0);
	on_buffer("prepare again", a, VIDIOC_PREPARE_BUF, 0);
	say("start by the other", ioctl(b, VIDIOC_STREAMON, &type));
	say("start", ioctl(a, VIDIOC_STREAMON, &type));
	say("start again", ioctl(a, VIDIOC_STREAMON, &type));
	request("request while streaming", a, 2);
	ready("poll before a buffer is queued", a, 0);
	on_buffer("queue", a, VIDIOC_QBUF, 0);
	on_buffer("queue again", a, VIDIOC_QBUF, 0);
	ready("poll for the frame", b, -1);
	on_buffer("query when done", a, VIDIOC_QUERYBUF, 0);
	on_buffer("dequeue by the other", b, VIDIOC_DQBUF, 0);
	on_buffer("dequeue", a, VIDIOC_DQBUF, 0);
	ready("poll with none queued", a, 0);

	copy = calloc(1, first.length);
	printf("the mapping has a frame: %d\n", memcmp(mapped, copy, first.length) != 0);
	printf("the export has the same: %d\n", memcmp(mapped, shared, first.length) == 0);
	memcpy(copy, mapped, first.length);

	interrupt_soon(20000);
	on_buffer("dequeue until a signal", a, VIDIOC_DQBUF, 0);
	interrupt_soon(0);
	fcntl(a, F_SETFL, O_NONBLOCK);
	on_buffer("dequeue without blocking", a, VIDIOC_DQBUF, 0);
	say("stop by the other", ioctl(b, VIDIOC_STREAMOFF, &type));
	say("stop", ioctl(a, VIDIOC_STREAMOFF, &type));
	ready("poll after the stop", a, 0);

	request("free while mapped", a, 0);
	printf("the orphans keep the frame: %d\n", !memcmp(mapped, copy, first.length) && !memcmp(shared, copy, first.length));
	request("request by the other once free", b, 2);
	return 0;
}
