// measure WHAT COUNT ARGS... prints the median time of one operation, in microseconds.
//
//   format NODE, controls NODE, evdev NODE   an ioctl
//   stat PATH, fstat PATH                    that call
//   spawn COMMAND...                         a command, from start to exit
#include <fcntl.h>
#include <linux/input.h>
#include <linux/v4l2-subdev.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>

extern char **environ;
static char **args;
static int fd;

static int format(void) { return ioctl(fd, VIDIOC_SUBDEV_G_FMT, &(struct v4l2_subdev_format){ .which = 1 }); }
static int evdev(void) { return ioctl(fd, EVIOCGVERSION, &(int){ 0 }); }
static int by_path(void) { return stat(args[0], &(struct stat){ 0 }); }
static int by_descriptor(void) { return fstat(fd, &(struct stat){ 0 }); }

static int controls(void)
{
	struct v4l2_ext_control item = { .id = V4L2_CID_EXPOSURE, .value = 100 + rand() % 100 };
	return ioctl(fd, VIDIOC_S_EXT_CTRLS, &(struct v4l2_ext_controls){ .count = 1, .controls = &item });
}

static int spawn(void)
{
	pid_t pid;
	int status;
	return posix_spawnp(&pid, args[0], NULL, NULL, args, environ) || waitpid(pid, &status, 0) != pid || status;
}

static double now(void)
{
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1e6 + t.tv_nsec / 1e3;
}

static int ascending(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		int (*run)(void);
	} operations[] = {
		{ "format", format }, { "controls", controls }, { "evdev", evdev },
		{ "stat", by_path }, { "fstat", by_descriptor }, { "spawn", spawn },
	}, *op = operations;
	enum { BATCHES = 25 };
	double times[BATCHES];
	int batch = atoi(argv[2]) / BATCHES;

	while (strcmp(op->name, argv[1]))
		op++;
	args = argv + 3;
	fd = open(args[0], O_RDONLY);
	for (int i = 0; i < BATCHES; i++) {
		double began = now();
		for (int n = 0; n < batch; n++) {
			if (op->run()) {
				perror(op->name);
				return 1;
			}
		}
		times[i] = (now() - began) / batch;
	}
	qsort(times, BATCHES, sizeof(*times), ascending);
	printf("%.2f\n", times[BATCHES / 2]);
	return 0;
}
