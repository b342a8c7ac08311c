/* monitor COMMAND: prints the first uevent of the kernel after COMMAND has started. */
#include <sys/socket.h>
#include <linux/netlink.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
	struct sockaddr_nl address = { AF_NETLINK, .nl_groups = 1 };
	int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_KOBJECT_UEVENT);
	char event[4096] = "";

	if (socket(AF_UNIX, SOCK_STREAM, 0) < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) || system(argv[1]))
		return 1;
	return recv(fd, event, sizeof(event) - 1, 0) < 0 || puts(event) < 0;
}
