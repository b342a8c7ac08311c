/*
 * capture VIDEO MEMORY...: takes frames with each kind of memory (mmap, userptr),
 * in the format that the node has.
 */
#include "check.h"
#include <linux/videodev2.h>
#include <sys/mman.h>

#define BUFFERS 3

static int fd, planar;
static struct v4l2_format format;
static unsigned size;

struct buffer {
	struct v4l2_buffer v;
	struct v4l2_plane plane;
};

static struct v4l2_buffer *describe(struct buffer *b, unsigned index, unsigned memory)
{
	*b = (struct buffer){ { .index = index, .type = format.type, .memory = memory } };
	if (planar) {
		b->v.m.planes = &b->plane;
		b->v.length = 1;
	}
	return &b->v;
}

static unsigned char *queue(unsigned index, unsigned memory)
{
	unsigned char *data;
	struct buffer b;

	CHECK(ioctl(fd, VIDIOC_QUERYBUF, describe(&b, index, memory)) == 0);
	CHECK((planar ? b.plane.length : b.v.length) >= size);
	if (memory != V4L2_MEMORY_MMAP && !getenv("DEBUGGED"))
		CHECK(mmap(NULL, size, PROT_READ, MAP_SHARED, fd, 0) == MAP_FAILED);
	if (memory == V4L2_MEMORY_MMAP) {
		off_t offset = planar ? b.plane.m.mem_offset : b.v.m.offset;

		data = mmap(NULL, size, PROT_READ, MAP_SHARED, fd, offset);
		CHECK(mmap(NULL, size, PROT_READ, MAP_SHARED, fd, offset + 4096) == MAP_FAILED && errno == EINVAL);
	} else {
		/* In a 32-bit client this address has its top bit set. */
		data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		*(planar ? &b.plane.m.userptr : &b.v.m.userptr) = (unsigned long)data;
	}
	CHECK(data != MAP_FAILED);
	CHECK(ioctl(fd, VIDIOC_PREPARE_BUF, &b.v) == 0 && ioctl(fd, VIDIOC_QBUF, &b.v) == 0);
	return data;
}

static void stream(unsigned memory)
{
	struct v4l2_requestbuffers request = { BUFFERS - 1, format.type, memory };
	struct v4l2_create_buffers more = { .count = 1, .memory = memory, .format = format };
	unsigned char *data[BUFFERS];
	int64_t last = microseconds();

	CHECK(ioctl(fd, VIDIOC_REQBUFS, &request) == 0 && request.count == BUFFERS - 1);
	CHECK(ioctl(fd, VIDIOC_CREATE_BUFS, &more) == 0 && more.index == BUFFERS - 1 && more.count == 1);
	CHECK(more.capabilities == (request.capabilities | V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS));
	for (unsigned i = 0; i < BUFFERS; i++)
		data[i] = queue(i, memory);
	CHECK(ioctl(fd, VIDIOC_STREAMON, &format.type) == 0);
	for (unsigned i = 0; i < BUFFERS; i++) {
		struct buffer b;

		CHECK(ioctl(fd, VIDIOC_DQBUF, describe(&b, 0, memory)) == 0 && b.v.index == i && b.v.sequence >= i);
		CHECK((planar ? b.plane.bytesused : b.v.bytesused) == size && !(b.v.flags & V4L2_BUF_FLAG_ERROR));
		if (memory == V4L2_MEMORY_USERPTR)
			CHECK((planar ? b.plane.m.userptr : b.v.m.userptr) == (unsigned long)data[i]);
		int64_t when = b.v.timestamp.tv_sec * 1000000LL + b.v.timestamp.tv_usec;

		CHECK(last < when && when <= microseconds());
		last = when;
		/* Both halves hold a picture: no run of one byte. */
		CHECK(memcmp(data[i], data[i] + 1, size / 2) && memcmp(data[i] + size / 2, data[i] + size / 2 + 1, size / 2 - 1));
	}
	CHECK(ioctl(fd, VIDIOC_STREAMOFF, &format.type) == 0);
	for (unsigned i = 0; i < BUFFERS; i++)
		munmap(data[i], size);
	request.count = 0;
	CHECK(ioctl(fd, VIDIOC_REQBUFS, &request) == 0);
}

int main(int argc, char **argv)
{
	struct v4l2_capability capability;
	struct v4l2_input input = { 0 };

	fd = open_node(argv[1], 0);
	CHECK(ioctl(fd, VIDIOC_QUERYCAP, &capability) == 0);
	CHECK(ioctl(fd, VIDIOC_ENUMINPUT, &input) == 0 && input.type == V4L2_INPUT_TYPE_CAMERA);
	planar = capability.device_caps & V4L2_CAP_VIDEO_CAPTURE_MPLANE;
	format.type = planar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE;
	CHECK(ioctl(fd, VIDIOC_G_FMT, &format) == 0 && ioctl(fd, VIDIOC_S_FMT, &format) == 0);
	size = planar ? format.fmt.pix_mp.plane_fmt[0].sizeimage : format.fmt.pix.sizeimage;
	for (int i = 2; i < argc; i++)
		stream(strcmp(argv[i], "mmap") ? V4L2_MEMORY_USERPTR : V4L2_MEMORY_MMAP);
	printf("%ux%u in %u bytes%s\n", format.fmt.pix.width, format.fmt.pix.height, size, planar ? ", planar" : "");
	return 0;
}
