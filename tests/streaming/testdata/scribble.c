/*
 * Captures 60 frames by MMAP to standard output, and writes over some of them
 * before it gives their buffers back.
 *
 * usage: scribble NODE never|mapping|sync|export
 * It writes through the node's mapping, which sync also flushes, or through an
 * exported dma-buf, from which it then reads too.
 */
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#define must(ok) do { if (!(ok)) { perror(#ok); exit(1); } } while (0)

int main(int argc, char **argv)
{
	enum { BUFFERS = 3, FRAMES = 60 };
	int node = open(argv[1], O_RDWR), type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	const char *way = argv[argc - 1];
	struct v4l2_requestbuffers request = {.count = BUFFERS, .type = type, .memory = V4L2_MEMORY_MMAP};
	struct v4l2_buffer b = {.type = type, .memory = V4L2_MEMORY_MMAP};
	char *memory[BUFFERS];

	must(ioctl(node, VIDIOC_REQBUFS, &request) == 0);
	for (unsigned i = 0; i < BUFFERS; i++) {
		struct v4l2_exportbuffer exported = {.type = type, .index = i, .flags = O_RDWR, .fd = node};
		b.index = i;
		must(ioctl(node, VIDIOC_QBUF, &b) == 0);
		if (!strcmp(way, "export")) {
			must(ioctl(node, VIDIOC_EXPBUF, &exported) == 0);
			b.m.offset = 0;
		}
		memory[i] = mmap(NULL, b.length, PROT_READ | PROT_WRITE, MAP_SHARED, exported.fd, b.m.offset);
		must(memory[i] != MAP_FAILED);
	}
	must(ioctl(node, VIDIOC_STREAMON, &type) == 0);
	for (int frame = 0; frame < FRAMES; frame++) {
		must(ioctl(node, VIDIOC_DQBUF, &b) == 0);
		must(fwrite(memory[b.index], b.bytesused, 1, stdout) == 1);
		if (frame > 20 && frame % 7 == 0 && strcmp(way, "never")) {
			memory[b.index][frame] ^= 0xff;
			if (!strcmp(way, "sync")) /* writes the page back, and then fails as on a driver */
				msync(memory[b.index], b.length, MS_SYNC);
		}
		must(ioctl(node, VIDIOC_QBUF, &b) == 0);
	}
	return 0;
}
