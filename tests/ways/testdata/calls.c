/*
 * calls MEDIA SENSOR: what the request loop owes a client. The kernel's vimc
 * passes it too.
 */
#include "check.h"
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#define CONTROL V4L2_CID_HFLIP

static const char *sensor;

/* change sets the control to a new value, through a file of its own. */
static int change(void)
{
	struct v4l2_control control = { CONTROL };
	int fd = open_node(sensor, 0);

	CHECK(ioctl(fd, VIDIOC_G_CTRL, &control) == 0);
	control.value = !control.value;
	CHECK(ioctl(fd, VIDIOC_S_CTRL, &control) == 0);
	close(fd);
	return control.value;
}

static int subscribe(int flags)
{
	struct v4l2_event_subscription subscription = { V4L2_EVENT_CTRL, CONTROL };
	int fd = open_node(sensor, flags);

	CHECK(ioctl(fd, VIDIOC_SUBSCRIBE_EVENT, &subscription) == 0);
	return fd;
}

/* await_call returns once the process sleeps in that system call. */
static void await_call(pid_t pid, long number)
{
	char path[64];

	sprintf(path, "/proc/%d/syscall", pid);
	for (long now = -1; now != number; usleep(2000)) {
		FILE *file = fopen(path, "r");

		CHECK(file && waitpid(pid, NULL, WNOHANG) == 0);
		if (fscanf(file, "%ld", &now) != 1)
			now = -1;
		fclose(file);
	}
}

static int status_of(pid_t pid)
{
	int status;

	CHECK(waitpid(pid, &status, 0) == pid);
	return status;
}

static int handled[2];

static void handler(int signal)
{
	CHECK(write(handled[1], "", 1) == 1);
}

/* block starts a process that waits for an event, and exits with the errno. */
static pid_t block(int fd, int action_flags)
{
	struct sigaction action = { .sa_handler = handler, .sa_flags = action_flags };
	struct v4l2_event event;
	pid_t pid;

	sigaction(SIGUSR1, &action, NULL);
	if ((pid = fork()) == 0)
		_exit(ioctl(fd, VIDIOC_DQEVENT, &event) ? errno : 0);
	await_call(pid, SYS_ioctl);
	return pid;
}

static void interrupt(pid_t pid)
{
	char byte;

	kill(pid, SIGUSR1);
	CHECK(read(handled[0], &byte, 1) == 1);
}

static void nested_pointers(const char *media)
{
	struct media_entity_desc entity = { .id = MEDIA_ENT_ID_FLAG_NEXT };
	struct media_v2_entity entities[64];
	struct media_v2_topology topology = { .num_entities = 64, .ptr_entities = (uintptr_t)entities };
	struct media_pad_desc pads[16];
	struct media_link_desc links[16];
	int fd = open_node(media, 0);

	do {
		entity.id |= MEDIA_ENT_ID_FLAG_NEXT;
		CHECK(ioctl(fd, MEDIA_IOC_ENUM_ENTITIES, &entity) == 0);
	} while (!entity.links);
	struct media_links_enum list = { entity.id, pads, links, { 1, 1, 1, 1 } };

	CHECK(ioctl(fd, MEDIA_IOC_ENUM_LINKS, &list) == 0);
	CHECK(pads[0].entity == entity.id && links[0].source.entity == entity.id);
	CHECK(list.pads == pads && list.links == links && list.reserved[3] == 0);
	list.links = (void *)8;
	FAILS(ioctl(fd, MEDIA_IOC_ENUM_LINKS, &list), EFAULT);
	FAILS(ioctl(fd, MEDIA_IOC_ENUM_LINKS, NULL), EFAULT);
	CHECK(ioctl(fd, MEDIA_IOC_G_TOPOLOGY, &topology) == 0 && entities[0].id == 1);
}

static void copy_back(void)
{
	/* The argument ends where memory does, so a byte too many would fault. */
	long page = sysconf(_SC_PAGESIZE);
	char *memory = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct v4l2_ext_controls *call = (struct v4l2_ext_controls *)(memory + page) - 1;
	struct v4l2_ext_control controls[2] = { { CONTROL }, { V4L2_CID_USER_BASE + 0xfff } };
	int fd = open_node(sensor, 0), value = change();

	CHECK(mprotect(memory + page, page, PROT_NONE) == 0);
	*call = (struct v4l2_ext_controls){ .count = 1, .controls = controls };
	controls[0].value = 77;
	CHECK(ioctl(fd, VIDIOC_G_EXT_CTRLS, call) == 0 && controls[0].value == value && call->controls == controls);
	call->count = 2;
	call->error_idx = 9;
	FAILS(ioctl(fd, VIDIOC_TRY_EXT_CTRLS, call), EINVAL);
	CHECK(call->error_idx == 1);
	call->controls = (void *)(memory + page);
	FAILS(ioctl(fd, VIDIOC_S_EXT_CTRLS, call), EFAULT);
}

static unsigned try_width(int fd, unsigned long request, unsigned width)
{
	struct v4l2_subdev_format format = { V4L2_SUBDEV_FORMAT_TRY };

	CHECK(ioctl(fd, VIDIOC_SUBDEV_G_FMT, &format) == 0);
	format.format.width = width;
	format.format.height = width * 9 / 16;
	CHECK(ioctl(fd, request, &format) == 0);
	return format.format.width;
}

static void state_per_file(void)
{
	int one = open_node(sensor, 0), other = open_node(sensor, 0);
	unsigned before = try_width(other, VIDIOC_SUBDEV_G_FMT, 0);

	CHECK(before != 1920 && try_width(one, VIDIOC_SUBDEV_S_FMT, 1920) == 1920);
	CHECK(try_width(dup(one), VIDIOC_SUBDEV_G_FMT, 0) == 1920);
	CHECK(try_width(other, VIDIOC_SUBDEV_G_FMT, 0) == before);
}

static void polling(void)
{
	struct pollfd state = { subscribe(0), POLLPRI };
	struct epoll_event ready = { EPOLLPRI | EPOLLET };
	struct v4l2_event event;
	int epoll = epoll_create1(0);

	CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, state.fd, &ready) == 0);
	for (unsigned round = 0; round < 3; round++) {
		CHECK(poll(&state, 1, 0) == 0 && epoll_wait(epoll, &ready, 1, 0) == 0);
		pid_t poller = fork();

		if (poller == 0)
			_exit(syscall(SYS_ppoll, &state, 1, NULL, NULL, 0) != 1 || state.revents != POLLPRI);
		await_call(poller, SYS_ppoll);
		int64_t before = microseconds();
		int value = change();

		CHECK(status_of(poller) == 0);
		CHECK(epoll_wait(epoll, &ready, 1, -1) == 1 && ready.events == EPOLLPRI);
		CHECK(ioctl(state.fd, VIDIOC_DQEVENT, &event) == 0);
		CHECK(event.type == V4L2_EVENT_CTRL && event.id == CONTROL && event.u.ctrl.value == value);
		CHECK(event.sequence == round && event.pending == 0);
		int64_t when = event.timestamp.tv_sec * 1000000LL + event.timestamp.tv_nsec / 1000;

		CHECK(before <= when && when <= microseconds());
	}
}

static void signals(void)
{
	int fd = subscribe(0);
	pid_t pid = block(fd, 0);

	interrupt(pid);
	CHECK(WEXITSTATUS(status_of(pid)) == EINTR);

	pid = block(fd, SA_RESTART);
	interrupt(pid);
	await_call(pid, SYS_ioctl);
	change();
	CHECK(status_of(pid) == 0);

	pid = block(fd, 0);
	kill(pid, SIGKILL);
	CHECK(WTERMSIG(status_of(pid)) == SIGKILL);
}

static void nonblocking(void)
{
	struct v4l2_event event;
	int fd = subscribe(0);

	fcntl(fd, F_SETFL, O_NONBLOCK);
	FAILS(ioctl(fd, VIDIOC_DQEVENT, &event), ENOENT);

	fd = subscribe(O_NONBLOCK);
	FAILS(ioctl(fd, VIDIOC_DQEVENT, &event), ENOENT);
	fcntl(fd, F_SETFL, 0);
	pid_t pid = block(fd, 0);

	change();
	CHECK(status_of(pid) == 0);
}

static void crowd(void)
{
	pid_t blocked[16];

	for (int i = 0; i < 16; i++)
		blocked[i] = block(subscribe(0), 0);
	state_per_file();
	change();
	for (int i = 0; i < 16; i++)
		CHECK(status_of(blocked[i]) == 0);
}

int main(int argc, char **argv)
{
	CHECK(argc == 3 && pipe(handled) == 0);
	sensor = argv[2];
	nested_pointers(argv[1]);
	copy_back();
	state_per_file();
	polling();
	signals();
	nonblocking();
	crowd();
	return 0;
}
