#include <linux/version.h>
#include <stdio.h>
#include <time.h>

int main(void)
{
	printf("%d.%d %zu %zu\n", LINUX_VERSION_MAJOR, LINUX_VERSION_PATCHLEVEL, sizeof(long), sizeof(time_t));
	return 0;
}
