// rkisp1 fixed|extensible: sets the ISP's blocks one after another, in the kernel's own
// structs, and prints what each does to the middle pixel and to the statistics.
#include <errno.h>
#include <fcntl.h>
#include <linux/rkisp1-config.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

enum { WIDTH = 320, HEIGHT = 240, COUNT = 4 };

struct node {
	int fd;
	__u32 type;
	void *memory[COUNT];
};

static struct node image = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE}, stats = {.type = V4L2_BUF_TYPE_META_CAPTURE},
		   params = {.type = V4L2_BUF_TYPE_META_OUTPUT};
static int extensible;

#define MUST(call) ((call) < 0 ? perror(#call), exit(1) : (void)0)

static struct v4l2_buffer buffer(struct node *n, __u32 index)
{
	static struct v4l2_plane plane;
	struct v4l2_buffer b = {.type = n->type, .memory = V4L2_MEMORY_MMAP, .index = index};
	if (n == &image)
		b.m.planes = &plane, b.length = 1;
	return b;
}

static int queue(struct node *n, __u32 index, __u32 used)
{
	struct v4l2_buffer b = buffer(n, index);
	b.bytesused = used;
	return ioctl(n->fd, VIDIOC_QBUF, &b);
}

static struct v4l2_buffer dequeue(struct node *n)
{
	struct v4l2_buffer b = buffer(n, 0);
	MUST(ioctl(n->fd, VIDIOC_DQBUF, &b));
	return b;
}

static void start(struct node *n, const char *path, __u32 fourcc)
{
	struct v4l2_format f = {.type = n->type};
	struct v4l2_requestbuffers r = {.count = COUNT, .type = n->type, .memory = V4L2_MEMORY_MMAP};
	if (n == &image)
		f.fmt.pix_mp = (struct v4l2_pix_format_mplane){.width = WIDTH, .height = HEIGHT, .pixelformat = fourcc};
	else
		f.fmt.meta.dataformat = fourcc;
	MUST(n->fd = open(path, O_RDWR));
	MUST(ioctl(n->fd, VIDIOC_S_FMT, &f));
	if (n != &image)
		printf("%.4s has %u bytes\n", (char *)&f.fmt.meta.dataformat, f.fmt.meta.buffersize);
	MUST(ioctl(n->fd, VIDIOC_REQBUFS, &r));
	for (int i = 0; i < COUNT; i++) {
		struct v4l2_buffer b = buffer(n, i);
		MUST(ioctl(n->fd, VIDIOC_QUERYBUF, &b));
		n->memory[i] = n == &image ? mmap(0, b.m.planes->length, PROT_READ, MAP_SHARED, n->fd, b.m.planes->m.mem_offset)
					   : mmap(0, b.length, PROT_READ | PROT_WRITE, MAP_SHARED, n->fd, b.m.offset);
		if (n != &params)
			MUST(queue(n, i, 0));
	}
	MUST(ioctl(n->fd, VIDIOC_STREAMON, &n->type));
}

// show waits for the parameters, and then for a frame and statistics that are as new.
static void show(const char *name, __u32 used)
{
	MUST(queue(&params, 0, used));
	__u32 sequence = dequeue(&params).sequence;
	struct v4l2_buffer b;
	while ((b = dequeue(&image)).sequence < sequence)
		MUST(queue(&image, b.index, 0));
	__u8 *pixel = (__u8 *)image.memory[b.index] + 4 * (HEIGHT / 2 * WIDTH + WIDTH / 2);
	printf("%s: rgb %d %d %d", name, pixel[2], pixel[1], pixel[0]);
	MUST(queue(&image, b.index, 0));

	while ((b = dequeue(&stats)).sequence < sequence)
		MUST(queue(&stats, b.index, 0));
	struct rkisp1_stat_buffer *s = stats.memory[b.index];
	struct rkisp1_cif_isp_awb_meas *white = s->params.awb.awb_mean;
	printf(", measured %#x, white %u of %d %d %d, mean %d, luminance %u, bins", s->meas_type, white->cnt, white->mean_cr_or_r,
	       white->mean_y_or_g, white->mean_cb_or_b, s->params.ae.exp_mean[24], s->params.af.window[0].lum);
	for (int i = 0; i < RKISP1_CIF_ISP_HIST_BIN_N_MAX; i++)
		if (s->params.hist.hist_bins[i])
			printf(" %d:%u", i, s->params.hist.hist_bins[i] >> 4);
	printf("\n");
	MUST(queue(&stats, b.index, 0));
}

// SET switches one block on or off, in whichever format the node has.
#define SET(group, name, TYPE, MODULE, on, ...)                                                                  \
	do {                                                                                                     \
		struct rkisp1_params_cfg *fixed = params.memory[0];                                              \
		struct rkisp1_ext_params_cfg *list = params.memory[0];                                           \
		struct rkisp1_ext_params_##name##_config block = {                                               \
			{RKISP1_EXT_PARAMS_BLOCK_TYPE_##TYPE,                                                    \
			 on ? RKISP1_EXT_PARAMS_FL_BLOCK_ENABLE : RKISP1_EXT_PARAMS_FL_BLOCK_DISABLE, sizeof block}, \
			{__VA_ARGS__}};                                                                          \
		if (extensible) {                                                                                \
			list->version = RKISP1_EXT_PARAM_BUFFER_V1, list->data_size = sizeof block;              \
			memcpy(list->data, &block, sizeof block);                                                \
		} else {                                                                                         \
			memset(fixed, 0, sizeof *fixed);                                                         \
			fixed->module_en_update = fixed->module_cfg_update = RKISP1_CIF_ISP_MODULE_##MODULE;     \
			fixed->module_ens = on ? RKISP1_CIF_ISP_MODULE_##MODULE : 0;                             \
			fixed->group.name##_config = block.config;                                               \
		}                                                                                                \
		used = extensible ? 8 + sizeof block : sizeof *fixed;                                            \
	} while (0)

// PASS sends a block whose effect is not looked at.
#define PASS(...)                              \
	do {                                   \
		SET(__VA_ARGS__);              \
		MUST(queue(&params, 0, used)); \
		dequeue(&params);              \
	} while (0)

int main(int argc, char **argv)
{
	const struct rkisp1_cif_isp_window all = {0, 0, WIDTH, HEIGHT};
	__u32 used;
	extensible = argc > 1 && !strcmp(argv[1], "extensible");
	start(&params, "/dev/video3", extensible ? V4L2_META_FMT_RK_ISP1_EXT_PARAMS : V4L2_META_FMT_RK_ISP1_PARAMS);
	start(&stats, "/dev/video2", V4L2_META_FMT_RK_ISP1_STAT_3A);
	start(&image, "/dev/video1", V4L2_PIX_FMT_XBGR32);

	PASS(others, dpcc, DPCC, DPCC, 1, .mode = 1);
	PASS(others, sdg, SDG, SDG, 1, .xa_pnts = {1, 1});
	PASS(others, flt, FLT, FLT, 1, .mode = 1);
	PASS(others, bdm, BDM, BDM, 1, 1);
	PASS(others, dpf, DPF, DPF, 1, .gain.mode = 1);
	PASS(others, dpf_strength, DPF_STRENGTH, DPF_STRENGTH, 1, 1, 1, 1);
	PASS(others, ie, IE, IE, 1, .effect = 0);
	PASS(others, lsc, LSC, LSC, 1, .config_width = 1);
	PASS(meas, aec, AEC_MEAS, AEC, 1, .mode = RKISP1_CIF_ISP_EXP_MEASURING_MODE_1, .meas_window = all);
	PASS(meas, afc, AFC_MEAS, AFC, 1, .num_afm_win = 1, .afm_win = {{10, 10, 10, 10}});
	PASS(meas, hst, HST_MEAS, HST, 1, RKISP1_CIF_ISP_HISTOGRAM_MODE_RGB_COMBINED, 4, all, {16, 8});
	SET(meas, awb_meas, AWB_MEAS, AWB, 1, all, RKISP1_CIF_ISP_AWB_MODE_RGB, .min_y = 250, .awb_ref_cr = 250, .awb_ref_cb = 250);
	show("plain", used);
	SET(others, bls, BLS, BLS, 1, .fixed_val = {256, 256, 256, 512});
	show("black", used);
	SET(others, awb_gain, AWB_GAIN, AWB_GAIN, 1, .gain_red = 128, .gain_green_r = 256, .gain_green_b = 256, .gain_blue = 768);
	show("gains", used);
	SET(others, ctk, CTK, CTK, 1, {{0, 128, 0}, {0x780, 256, 0}, {0, 0, 128}}, {0, 0, 256});
	show("matrix", used);
	SET(others, goc, GOC, GOC, 1, RKISP1_CIF_ISP_GOC_MODE_EQUIDISTANT, {0, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000});
	show("gamma", used);
	SET(others, cproc, CPROC, CPROC, 1, .contrast = 128, .brightness = -10);
	show("grey", used);
	SET(meas, hst, HST_MEAS, HST, 0, .mode = 0);
	show("no histogram", used);
	printf("short: %s\n", queue(&params, 0, used - 4) < 0 ? strerror(errno) : "taken");
}
