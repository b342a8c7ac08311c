/* pointers SENSOR BRIDGE: a control's payload and an EDID travel both ways. */
#include "check.h"
#include <linux/v4l2-subdev.h>

int main(int argc, char **argv)
{
	struct v4l2_area area = { 0 };
	struct v4l2_ext_control control = { V4L2_CID_UNIT_CELL_SIZE, sizeof(area) };
	struct v4l2_ext_controls call = { .count = 1, .controls = &control };
	unsigned char sent[256] = { 0, 255, 255, 255, 255, 255, 255, 0 }, received[256];
	struct v4l2_edid edid = { .blocks = 2, .edid = sent };
	int fd = open_node(argv[1], 0);

	/* A 32-bit pointer leaves half of the union as it was. */
	memset(&control.value64, 0xff, sizeof(control.value64));
	control.p_area = &area;
	CHECK(ioctl(fd, VIDIOC_G_EXT_CTRLS, &call) == 0 && area.width == 1120 && area.height == 1400);
	CHECK(control.p_area == &area);

	fd = open_node(argv[2], 0);
	sent[200] = 77;
	CHECK(ioctl(fd, VIDIOC_S_EDID, &edid) == 0);
	edid.edid = received;
	CHECK(ioctl(fd, VIDIOC_G_EDID, &edid) == 0 && edid.blocks == 2 && edid.edid == received);
	CHECK(memcmp(sent, received, sizeof(sent)) == 0);
	return 0;
}
