/*
 * step VIDEO SUBDEV CONTROL VALUE FRAME COUNT
 *
 * Writes COUNT frames to standard output, and sets a control when it has frame
 * number FRAME. With one buffer queued at a time, an unpaced board waits for that.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#define CALL(fd, request, argument) \
	if (ioctl(fd, request, argument)) \
		err(1, #request)

int main(int argc, char **argv)
{
	if (argc != 7)
		errx(2, "six arguments are needed");
	int video = open(argv[1], O_RDWR), subdev = open(argv[2], O_RDWR);
	struct v4l2_control control = {strtoul(argv[3], NULL, 0), atoi(argv[4])};
	unsigned frame = atoi(argv[5]), count = atoi(argv[6]);

	struct v4l2_format format = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
	CALL(video, VIDIOC_G_FMT, &format);
	struct v4l2_requestbuffers request = {.count = 1, .type = format.type, .memory = V4L2_MEMORY_USERPTR};
	CALL(video, VIDIOC_REQBUFS, &request);
	CALL(video, VIDIOC_STREAMON, &format.type);

	void *pixels = malloc(format.fmt.pix.sizeimage);
	for (unsigned i = 0; i < count; i++) {
		struct v4l2_buffer buffer = {
			.type = format.type, .memory = request.memory,
			.m.userptr = (unsigned long)pixels, .length = format.fmt.pix.sizeimage,
		};
		CALL(video, VIDIOC_QBUF, &buffer);
		CALL(video, VIDIOC_DQBUF, &buffer);
		if (buffer.sequence != i)
			errx(1, "frame %u came in place of %u", buffer.sequence, i);
		if (i == frame)
			CALL(subdev, VIDIOC_S_CTRL, &control);
		fwrite(pixels, 1, buffer.bytesused, stdout);
	}
	return 0;
}
