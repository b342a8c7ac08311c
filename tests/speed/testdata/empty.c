// empty FILE | empty --cuse NAME: the least that libfuse can do for an ioctl, on one
// thread. It fetches the argument, and for controls their array, and returns them.
#define FUSE_USE_VERSION 35
#include <fuse3/cuse_lowlevel.h>
#include <fuse3/fuse_lowlevel.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <string.h>

static void on_ioctl(fuse_req_t req, unsigned cmd, void *arg, const void *in, size_t size)
{
	struct iovec ranges[2] = { { arg, _IOC_SIZE(cmd) } };
	const struct v4l2_ext_controls *controls = in;

	if (size == 0) {
		fuse_reply_ioctl_retry(req, ranges, 1, ranges, 1);
	} else if (cmd == VIDIOC_S_EXT_CTRLS && size == sizeof(*controls)) {
		ranges[1] = (struct iovec){ controls->controls, controls->count * sizeof(*controls->controls) };
		fuse_reply_ioctl_retry(req, ranges, 2, ranges, 2);
	} else {
		fuse_reply_ioctl(req, 0, in, size);
	}
}

static void file_ioctl(fuse_req_t req, fuse_ino_t ino, unsigned cmd, void *arg, struct fuse_file_info *file,
		       unsigned flags, const void *in, size_t size, size_t room)
{
	on_ioctl(req, cmd, arg, in, size);
}

static void device_ioctl(fuse_req_t req, int cmd, void *arg, struct fuse_file_info *file,
			 unsigned flags, const void *in, size_t size, size_t room)
{
	on_ioctl(req, cmd, arg, in, size);
}

static void on_getattr(fuse_req_t req, fuse_ino_t ino, struct fuse_file_info *file)
{
	fuse_reply_attr(req, &(struct stat){ .st_ino = ino, .st_mode = S_IFREG | 0666, .st_nlink = 1, .st_size = 1 }, 3600);
}

int main(int argc, char **argv)
{
	if (argc == 3) {
		char name[64];
		snprintf(name, sizeof(name), "DEVNAME=%s", argv[2]);
		struct cuse_info info = { .dev_info_argc = 1, .dev_info_argv = &(const char *){ name }, .flags = CUSE_UNRESTRICTED_IOCTL };
		return cuse_lowlevel_main(3, (char *[]){ argv[0], "-f", "-s" }, &info, &(struct cuse_lowlevel_ops){ .ioctl = device_ioctl }, NULL);
	}
	struct fuse_lowlevel_ops ops = { .getattr = on_getattr, .ioctl = file_ioctl };
	struct fuse_args args = FUSE_ARGS_INIT(1, argv);
	struct fuse_session *session = fuse_session_new(&args, &ops, sizeof(ops), NULL);
	return !session || fuse_session_mount(session, argv[1]) || fuse_session_loop(session);
}
