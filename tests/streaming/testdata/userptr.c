/*
 * Offers a video node memory that this process cannot write, or cannot write any
 * more when the frame comes, and prints what became of each offer.
 *
 * usage: userptr NODE FILE
 * FILE holds a frame's length of zeros, and the user can only read it.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define must(ok) do { if (!(ok)) { perror(#ok); exit(1); } } while (0)

static int node, type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
static size_t size;

static char *map(int protection, int flags, int fd)
{
	char *memory = mmap(NULL, size, protection, flags, fd, 0);
	must(memory != MAP_FAILED);
	return memory;
}

static char *writable(void) { return map(PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1); }

static char *at_fixed_address(void)
{
	char *memory = mmap((void *)0x200000000000, size, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
	must(memory != MAP_FAILED);
	return memory;
}

static int queue(void *memory)
{
	struct v4l2_requestbuffers request = {.count = 2, .type = type, .memory = V4L2_MEMORY_USERPTR};
	struct v4l2_buffer buffer = {
		.type = type, .memory = V4L2_MEMORY_USERPTR, .m.userptr = (unsigned long)memory, .length = size,
	};
	must(ioctl(node, VIDIOC_REQBUFS, &request) == 0);
	return ioctl(node, VIDIOC_QBUF, &buffer) ? errno : 0;
}

static void offer(const char *what, void *memory)
{
	int error = queue(memory);
	printf("%s: %s\n", what, error ? strerrorname_np(error) : "queued");
}

static void capture(const char *what, const char *memory)
{
	struct v4l2_buffer buffer = {.type = type, .memory = V4L2_MEMORY_USERPTR};
	size_t blank = 0;
	must(ioctl(node, VIDIOC_STREAMON, &type) == 0);
	must(ioctl(node, VIDIOC_DQBUF, &buffer) == 0);
	must(ioctl(node, VIDIOC_STREAMOFF, &type) == 0);
	while (blank < size && !memory[blank])
		blank++;
	printf("%s: %s, %s\n", what, buffer.flags & V4L2_BUF_FLAG_ERROR ? "error" : "frame",
	       blank == size ? "untouched" : "written");
}

/* The child queues memory at an address, and then becomes this program anew. */
static void after_exec(char **argv)
{
	char descriptor[16];
	int status;
	snprintf(descriptor, sizeof descriptor, "%d", node);
	fflush(stdout);
	if (fork() == 0) {
		must(queue(at_fixed_address()) == 0);
		must(execlp(argv[0], argv[0], descriptor, NULL) == 0);
	}
	must(wait(&status) > 0 && status == 0);
}

static void read_size(void)
{
	struct v4l2_format format = {.type = type};
	must(ioctl(node, VIDIOC_G_FMT, &format) == 0);
	size = format.fmt.pix.sizeimage;
}

int main(int argc, char **argv)
{
	char *memory;
	int file;

	if (argc == 2) {
		node = atoi(argv[1]);
		read_size();
		capture("same address after exec", at_fixed_address());
		return 0;
	}
	must(argc == 3 && (node = open(argv[1], O_RDWR)) >= 0 && (file = open(argv[2], O_RDONLY)) >= 0);
	read_size();

	must(queue(memory = writable()) == 0);
	capture("own memory", memory);

	offer("null", NULL);
	offer("kernel address", (void *)-0x10000000L);
	offer("read-only", map(PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1));
	offer("shared read-only file", map(PROT_READ, MAP_SHARED, file));
	offer("private read-only file", map(PROT_READ, MAP_PRIVATE, file));
	must(munmap((memory = writable()) + 4096, 4096) == 0);
	offer("hole", memory);

	must(queue(memory = writable()) == 0);
	must(mprotect(memory, size, PROT_READ) == 0);
	capture("protected while queued", memory);

	must(queue(memory = writable()) == 0);
	must(mmap(memory, size, PROT_READ, MAP_SHARED | MAP_FIXED, file, 0) == memory);
	capture("file mapped over it while queued", memory);

	after_exec(argv);
	return 0;
}
