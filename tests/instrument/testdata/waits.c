// waits checks how calls that wait end: by a signal, a cleared fault or an unplug.
// Its board is imx219.
#include <errno.h>
#include <fcntl.h>
#include <linux/media.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/time.h>

#define check(ok) ((ok) || (fprintf(stderr, "line %d: %s (%m)\n", __LINE__, #ok), exit(1), 0))
#define run(command) check(system(command) == 0)
#define FAULT "vsubdevd fault add v4l-subdev1 --control focus_absolute "
#define AWAIT_HIT "until vsubdevd fault list | grep -q 'hit 1'; do :; done"

static int lens;
static volatile sig_atomic_t alarms;

static void count(int signal) { alarms += signal != 0; }

static void alarm_every(long microseconds, int flags)
{
	sigaction(SIGALRM, &(struct sigaction){.sa_handler = count, .sa_flags = flags}, NULL);
	setitimer(ITIMER_REAL, &(struct itimerval){{0, microseconds}, {0, microseconds}}, NULL);
}

static void *errno_of(int result) { return (void *)(long)(result < 0 ? errno : 0); }

static void *focus(void *value)
{
	return errno_of(ioctl(lens, VIDIOC_S_CTRL, &(struct v4l2_control){V4L2_CID_FOCUS_ABSOLUTE, (long)value}));
}

static int position(void)
{
	struct v4l2_control control = {V4L2_CID_FOCUS_ABSOLUTE, 0};
	check(ioctl(lens, VIDIOC_G_CTRL, &control) == 0);
	return control.value;
}

static void *dequeue(void *unused) { return (void)unused, errno_of(ioctl(lens, VIDIOC_DQEVENT, &(struct v4l2_event){0})); }

static void *watch(void *unused)
{
	struct pollfd p = {lens, POLLPRI, 0};
	poll(&p, 1, -1);
	return (void)unused, (void *)(long)p.revents;
}

static pthread_t start(void *(*call)(void *), long value)
{
	pthread_t thread;
	check(pthread_create(&thread, NULL, call, (void *)value) == 0);
	return thread;
}

static long join(pthread_t thread)
{
	void *result;
	pthread_join(thread, &result);
	return (long)result;
}

int main(void)
{
	int media = open("/dev/media0", O_RDWR);
	check((lens = open("/dev/v4l-subdev1", O_RDWR)) >= 0);

	// A signal ends a delay, and the call has changed nothing.
	run(FAULT "--delay 1h");
	alarm_every(100000, 0);
	check((long)focus((void *)10) == EINTR);
	alarm_every(0, 0);
	check(position() == 0);
	run("vsubdevd fault clear");

	// A call that is restarted again and again is still one call, and ends.
	run(FAULT "--delay 1s --errno ETIMEDOUT --times 1");
	alarms = 0;
	alarm_every(100000, SA_RESTART);
	check((long)focus((void *)20) == ETIMEDOUT);
	alarm_every(0, 0);
	check(alarms > 0);
	run("vsubdevd fault list | grep 'hit 1 of 1' && vsubdevd fault clear");

	// A delayed call holds up no other, even on its file, and goes on when its fault is cleared.
	run(FAULT "--delay 1h --errno EIO --times 1");
	pthread_t delayed = start(focus, 30);
	run(AWAIT_HIT);
	check(focus((void *)40) == 0 && position() == 40);
	run("vsubdevd fault clear");
	check(join(delayed) == 0 && position() == 30);

	// An unplug wakes whatever waits, and its files stay dead.
	run(FAULT "--delay 1h --times 1");
	pthread_t blocked = start(dequeue, 0), polling = start(watch, 0);
	delayed = start(focus, 50);
	run(AWAIT_HIT " && vsubdevd unplug");
	check(join(delayed) == ENODEV);
	check(join(blocked) == ENODEV);
	check(join(polling) & POLLHUP);
	check(open("/dev/v4l-subdev1", O_RDWR) < 0 && errno == ENOENT);
	run("vsubdevd plug");
	check((long)focus(0) == ENODEV);
	check(ioctl(media, MEDIA_IOC_DEVICE_INFO, &(struct media_device_info){0}) < 0 && errno == ENODEV);
	check((lens = open("/dev/v4l-subdev1", O_RDWR)) >= 0 && position() == 0);
	return 0;
}
