/*
 * stat NODE [quick]: every way to ask gives the same character device, even in a storm
 * of signals, which quick leaves out. It prints the device's number.
 */
#include "check.h"
#include <dirent.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/time.h>

static struct stat64 first;
static volatile sig_atomic_t signals;

#define SAME(call, s) do { \
	memset(&(s), 0xff, sizeof(s)); \
	CHECK((call) == 0 && (s).st_mode == first.st_mode && (s).st_rdev == first.st_rdev); \
	CHECK((s).st_ino == first.st_ino && (s).st_dev == first.st_dev && (s).st_size == 0 && (s).st_nlink == 1); \
	CHECK((s).st_uid == first.st_uid && (s).st_gid == first.st_gid && (s).st_mtime == first.st_mtime); \
} while (0)

static void same_statx(int dir, const char *path, int flags)
{
	struct statx s;

	CHECK(statx(dir, path, flags, STATX_BASIC_STATS, &s) == 0 && s.stx_mode == first.st_mode);
	CHECK(makedev(s.stx_rdev_major, s.stx_rdev_minor) == first.st_rdev && s.stx_ino == first.st_ino);
}

/* raw makes the system calls that this C library may not use, but others do. */
static void raw(const char *path, int fd)
{
#ifdef __i386__
	struct __attribute__((packed)) {
		uint64_t st_dev;
		uint32_t pad0, short_ino, st_mode, st_nlink, st_uid, st_gid;
		uint64_t st_rdev;
		uint32_t pad1;
		uint64_t st_size;
		uint32_t blksize;
		uint64_t blocks;
		struct { int32_t tv_sec, tv_nsec; } st_atim, st_mtim, st_ctim;
		uint64_t st_ino;
	} wide;
	struct {
		uint32_t st_dev, st_ino;
		uint16_t st_mode, st_nlink, st_uid, st_gid;
		uint32_t st_rdev, st_size, blksize, blocks;
		struct { int32_t tv_sec, tv_nsec; } st_atim, st_mtim, st_ctim, unused;
	} s;

	SAME(syscall(SYS_stat64, path, &wide), wide);
	SAME(syscall(SYS_lstat64, path, &wide), wide);
	SAME(syscall(SYS_fstat64, fd, &wide), wide);
	SAME(syscall(SYS_fstatat64, AT_FDCWD, path, &wide, 0), wide);
	SAME(syscall(SYS_fstatat64, fd, "", &wide, AT_EMPTY_PATH), wide);
#else
	struct stat s;

	SAME(syscall(SYS_newfstatat, AT_FDCWD, path, &s, 0), s);
	SAME(syscall(SYS_newfstatat, fd, "", &s, AT_EMPTY_PATH), s);
#endif
	SAME(syscall(SYS_stat, path, &s), s);
	SAME(syscall(SYS_lstat, path, &s), s);
	SAME(syscall(SYS_fstat, fd, &s), s);
	FAILS(syscall(SYS_fstat, fd, NULL), EFAULT);
}

static void listed(const char *name)
{
	DIR *dev = opendir("/dev");
	struct dirent *entry;

	do
		CHECK((entry = readdir(dev)));
	while (strcmp(entry->d_name, name));
	CHECK(entry->d_type == DT_CHR && entry->d_ino == first.st_ino);
}

static void count(int signal)
{
	signals++;
}

/* storm aims a signal at a different moment of each round. */
static void storm(int action_flags, void (*round)(const char *, int), const char *path, int fd)
{
	struct sigaction action = { .sa_handler = count, .sa_flags = action_flags };

	sigaction(SIGALRM, &action, NULL);
	for (signals = 0; signals < 300;) {
		int before = signals;

		setitimer(ITIMER_REAL, &(struct itimerval){ .it_value.tv_usec = 1 + before }, NULL);
		while (signals == before)
			round(path, fd);
	}
}

static void by_path(const char *path, int fd)
{
	struct stat s;

	SAME(stat(path, &s), s);
	CHECK(stat("/etc/passwd", &s) == 0 && S_ISREG(s.st_mode));
}

static void by_descriptor(const char *path, int fd)
{
	struct stat s;

	SAME(fstat(fd, &s), s);
	CHECK(fstat(STDERR_FILENO, &s) == 0 && s.st_ino != first.st_ino);
}

int main(int argc, char **argv)
{
	const char *path = argv[1], *name = basename(path);
	int fd = open_node(path, 0), dev = open("/dev", O_PATH);
	struct stat s;

	CHECK(stat64(path, &first) == 0 && S_ISCHR(first.st_mode));
	SAME(lstat(path, &s), s);
	SAME(fstat(open(path, O_PATH), &s), s);
	SAME(fstatat(dev, name, &s, 0), s);
	CHECK(fchdir(dev) == 0);
	SAME(stat(name, &s), s);
	same_statx(AT_FDCWD, name, 0);
	same_statx(AT_FDCWD, name, AT_STATX_DONT_SYNC);
	same_statx(fd, "", AT_EMPTY_PATH);
	raw(path, fd);
	listed(name);
	if (argc == 2) {
		storm(0, by_path, path, fd);
		storm(0, by_descriptor, path, fd);
		storm(SA_RESTART, by_descriptor, path, fd);
	}
	printf("%u:%u\n", major(first.st_rdev), minor(first.st_rdev));
	return 0;
}
