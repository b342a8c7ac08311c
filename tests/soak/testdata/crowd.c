// crowd CYCLES: 32 clients use the board "mux" at random and are killed at random,
// while the board is unplugged and plugged CYCLES times. It prints what they did.
#include <errno.h>
#include <fcntl.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define CLIENTS 32
#define STREAMERS 4
#define BUFFERS 3
#define FRAME (640 * 480 * 2)

static struct {
	atomic_long calls, frames, gone, interrupted, forks;
} *count;

static int call(int fd, unsigned long request, void *arg)
{
	if (ioctl(fd, request, arg) == 0) {
		count->calls++;
		return 0;
	}
	count->gone += errno == ENODEV;
	count->interrupted += errno == EINTR;
	return -1;
}

static int open_node(const char *stem, int nodes)
{
	char path[32];
	snprintf(path, sizeof(path), "/dev/%s%d", stem, rand() % nodes);
	return open(path, O_RDWR);
}

static void subdev_call(int fd)
{
	struct v4l2_subdev_format format = { .which = rand() % 2 };
	struct v4l2_ext_control item = { .id = V4L2_CID_EXPOSURE, .value = rand() % 400 };
	struct v4l2_ext_controls controls = { .count = 1, .controls = &item };
	struct v4l2_event_subscription exposure = { .type = V4L2_EVENT_CTRL, .id = V4L2_CID_EXPOSURE };
	struct v4l2_event_subscription sync = { .type = V4L2_EVENT_FRAME_SYNC };
	struct v4l2_subdev_route routes[8];
	struct v4l2_subdev_routing routing = { .which = rand() % 2, .len_routes = 8, .routes = (unsigned long)routes };
	struct v4l2_event event;

	switch (rand() % 6) {
	case 0:
		if (call(fd, VIDIOC_SUBDEV_G_FMT, &format) == 0)
			call(fd, VIDIOC_SUBDEV_S_FMT, &format);
		break;
	case 1:
		call(fd, VIDIOC_S_EXT_CTRLS, &controls);
		break;
	case 2:
		call(fd, VIDIOC_SUBSCRIBE_EVENT, rand() % 2 ? &exposure : &sync);
		break;
	case 3:
		if (call(fd, VIDIOC_SUBDEV_G_ROUTING, &routing) == 0)
			call(fd, VIDIOC_SUBDEV_S_ROUTING, &routing);
		break;
	case 4:
		poll(&(struct pollfd){ fd, POLLPRI }, 1, 20);
		break;
	default:
		// Now and then only an event, an unplug or a kill ends the wait.
		ualarm(rand() % 8 ? 20000 : 0, 20000);
		call(fd, VIDIOC_DQEVENT, &event);
		ualarm(0, 0);
	}
}

static void use_subdev(void)
{
	int fd = open_node("v4l-subdev", 4);
	if (rand() % 8 == 0 && fork() == 0) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		count->forks++;
		subdev_call(fd);
		_exit(0);
	}
	for (int n = rand() % 10; n >= 0; n--)
		subdev_call(fd);
	close(fd);
	while (waitpid(-1, NULL, WNOHANG) > 0)
		;
}

static void use_media(void)
{
	struct media_v2_entity entities[16];
	struct media_v2_topology topology = { .num_entities = 16, .ptr_entities = (unsigned long)entities };
	int fd = open_node("media", 1);
	call(fd, MEDIA_IOC_G_TOPOLOGY, &topology);
	close(fd);
}

static void stream(void)
{
	static char memory[BUFFERS][FRAME];
	void *mapped[BUFFERS] = { 0 };
	int fd = open_node("video", 2), type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	struct v4l2_requestbuffers request = { BUFFERS, type, rand() % 2 ? V4L2_MEMORY_MMAP : V4L2_MEMORY_USERPTR };
	struct v4l2_buffer buffer = { .type = type, .memory = request.memory };

	int failed = call(fd, VIDIOC_REQBUFS, &request);
	for (int i = 0; i < BUFFERS && !failed; i++) {
		buffer.index = i;
		failed = call(fd, VIDIOC_QUERYBUF, &buffer);
		if (request.memory == V4L2_MEMORY_USERPTR) {
			buffer.m.userptr = (unsigned long)memory[i];
			buffer.length = FRAME;
		} else if (!failed) {
			struct v4l2_exportbuffer export = { type, i };
			mapped[i] = mmap(NULL, FRAME, PROT_READ, MAP_SHARED, fd, buffer.m.offset);
			if (call(fd, VIDIOC_EXPBUF, &export) == 0)
				close(export.fd);
		}
		failed = failed || call(fd, VIDIOC_QBUF, &buffer);
	}
	failed = failed || call(fd, VIDIOC_STREAMON, &type);
	for (int n = rand() % 20; n >= 0 && !failed && call(fd, VIDIOC_DQBUF, &buffer) == 0; n--) {
		if (mapped[buffer.index] && mapped[buffer.index] != MAP_FAILED)
			(void)((volatile char *)mapped[buffer.index])[rand() % FRAME];
		count->frames++;
		failed = call(fd, VIDIOC_QBUF, &buffer);
	}
	if (rand() % 2)
		call(fd, VIDIOC_STREAMOFF, &type);
	for (int i = 0; i < BUFFERS; i++)
		if (mapped[i] && mapped[i] != MAP_FAILED)
			munmap(mapped[i], FRAME);
	close(fd);
}

static void wake(int signal) {}

static pid_t start(int slot)
{
	int seed = rand();
	pid_t pid = fork();
	if (pid != 0)
		return pid;
	srand(seed);
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = wake }, NULL);
	for (;; usleep(10000)) {
		if (slot < STREAMERS)
			stream();
		else if (rand() % 5)
			use_subdev();
		else
			use_media();
	}
}

static void end(pid_t pid)
{
	int status;
	kill(pid, SIGKILL);
	if (waitpid(pid, &status, 0) != pid || WTERMSIG(status) != SIGKILL) {
		fprintf(stderr, "a client ended by itself, with status %#x\n", status);
		exit(1);
	}
}

#define POST(route) "curl -sSf --unix-socket ${VSUBDEVD_SOCKET:-/run/vsubdevd.sock} -X POST localhost/v1/" route " >/dev/null"

int main(int argc, char **argv)
{
	pid_t clients[CLIENTS];
	long kills = 0;

	count = mmap(NULL, sizeof(*count), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	for (int i = 0; i < CLIENTS; i++)
		clients[i] = start(i);
	for (int cycle = atoi(argv[1]); cycle > 0; cycle--) {
		// Each cycle shows that the board streams again.
		for (long frames = count->frames + 10, due = kills + 16; count->frames < frames || kills < due; kills++) {
			int slot = rand() % CLIENTS;
			usleep(kills < due ? 20000 : 500000);
			end(clients[slot]);
			clients[slot] = start(slot);
		}
		if (system(POST("unplug") " && " POST("plug")) != 0)
			return 1;
	}
	for (int i = 0; i < CLIENTS; i++)
		end(clients[i]);
	printf("%ld calls, %ld frames, %ld ENODEV, %ld EINTR, %ld forks, %ld kills\n",
	       count->calls, count->frames, count->gone, count->interrupted, count->forks, kills);
	return 0;
}
