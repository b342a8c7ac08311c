// A board of routing sub-devices, for tests/differential, whose testdata/streams.yaml
// describes the same. It decides as little as a driver can: what is checked, stored
// and validated is left to the kernel's helpers.
#include <linux/module.h>
#include <linux/platform_device.h>
#include <media/v4l2-device.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-v4l2.h>
#include <media/videobuf2-vmalloc.h>

#define NAME "streams-rig"
#define LEAST 16U
#define MOST 64U
#define ROUTE(a, b, c, d) { a, b, c, d, V4L2_SUBDEV_ROUTE_FL_ACTIVE }
#define RULE(name) V4L2_SUBDEV_ROUTING_NO_##name

static bool read_only;
module_param(read_only, bool, 0);

static const u32 codes[] = { MEDIA_BUS_FMT_Y8_1X8, MEDIA_BUS_FMT_Y10_1X10 };
static const struct v4l2_mbus_framefmt initial = {
	.width = 32, .height = 32, .code = MEDIA_BUS_FMT_Y8_1X8, .field = V4L2_FIELD_NONE,
};

enum { SOURCE_A, SOURCE_B, MUX, CROPPER, DEMUX, SWITCH };

static struct part {
	const char *name;
	unsigned int sinks, sources, rules, max_table;
	// The first two streams of its sink pad have a frame interval too.
	bool crops;
	struct v4l2_subdev_route routes[2];
	struct v4l2_subdev sd;
	struct media_pad pads[4];
} parts[] = {
	[SOURCE_A] = { "Source A", 0, 1 },
	[SOURCE_B] = { "Source B", 0, 1 },
	[MUX] = { "Mux", 2, 2, RULE(1_TO_N) | RULE(SINK_STREAM_MIX), 3, false, { ROUTE(0, 0, 2, 0), ROUTE(1, 0, 2, 1) } },
	[CROPPER] = { "Cropper", 1, 1, 0, 0, true, { ROUTE(0, 0, 1, 0), ROUTE(0, 1, 1, 1) } },
	[DEMUX] = { "Demux", 1, 2, RULE(SOURCE_MULTIPLEXING), 0, false, { ROUTE(0, 0, 1, 0), ROUTE(0, 1, 2, 0) } },
	[SWITCH] = { "Switch", 2, 2, RULE(SINK_MULTIPLEXING) | RULE(SOURCE_STREAM_MIX), 0, false, { ROUTE(0, 0, 2, 0), ROUTE(1, 0, 3, 0) } },
};

static struct capture {
	struct video_device vdev;
	struct media_pad pad;
	struct vb2_queue queue;
} captures[2];

static struct media_device media;
static struct v4l2_device v4l2;
static struct platform_device *platform;
static DEFINE_MUTEX(lock);

static struct part *part_of(struct v4l2_subdev *sd) { return container_of(sd, struct part, sd); }

static bool is_code(u32 code) { return code == codes[0] || code == codes[1]; }

// propagate gives a sink stream's format, in the size of its crop, to its source streams.
static void propagate(struct v4l2_subdev_state *state, u32 pad, u32 stream)
{
	struct v4l2_rect *crop = v4l2_subdev_state_get_crop(state, pad, stream);
	struct v4l2_subdev_route *route;

	for_each_active_route(&state->routing, route) {
		struct v4l2_mbus_framefmt *out = v4l2_subdev_state_get_format(state, route->source_pad, route->source_stream);

		if (route->sink_pad != pad || route->sink_stream != stream)
			continue;
		*out = *v4l2_subdev_state_get_format(state, pad, stream);
		out->width = crop->width;
		out->height = crop->height;
	}
}

static int set_routing(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
		       enum v4l2_subdev_format_whence which, struct v4l2_subdev_krouting *routing)
{
	struct part *p = part_of(sd);
	struct v4l2_subdev_route *route;
	int error;

	if (p->max_table && routing->num_routes > p->max_table)
		return -E2BIG;
	error = v4l2_subdev_routing_validate(sd, routing, p->rules | RULE(N_TO_1)) ?:
		v4l2_subdev_set_routing_with_fmt(sd, state, routing, &initial);
	if (error)
		return error;
	for_each_active_route(&state->routing, route) {
		*v4l2_subdev_state_get_crop(state, route->sink_pad, route->sink_stream) = (struct v4l2_rect){ 0, 0, initial.width, initial.height };
		if (route->sink_stream < 2)
			*v4l2_subdev_state_get_interval(state, route->sink_pad, route->sink_stream) = (struct v4l2_fract){ 1, 30 };
	}
	return 0;
}

static int init_state(struct v4l2_subdev *sd, struct v4l2_subdev_state *state)
{
	struct v4l2_subdev_krouting routing = { .num_routes = 2, .routes = part_of(sd)->routes };

	if (part_of(sd)->sinks)
		return set_routing(sd, state, V4L2_SUBDEV_FORMAT_TRY, &routing);
	*v4l2_subdev_state_get_format(state, 0) = initial;
	return 0;
}

static int set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, struct v4l2_subdev_format *f)
{
	struct v4l2_mbus_framefmt *in = v4l2_subdev_state_get_format(state, f->pad, f->stream);

	if (f->pad < part_of(sd)->sinks) {
		in->width = clamp(f->format.width, LEAST, MOST);
		in->height = clamp(f->format.height, LEAST, MOST);
		in->code = is_code(f->format.code) ? f->format.code : initial.code;
		*v4l2_subdev_state_get_crop(state, f->pad, f->stream) = (struct v4l2_rect){ 0, 0, in->width, in->height };
		propagate(state, f->pad, f->stream);
	}
	return v4l2_subdev_get_fmt(sd, state, f);
}

static int enum_code(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, struct v4l2_subdev_mbus_code_enum *e)
{
	if (e->index >= ARRAY_SIZE(codes))
		return -EINVAL;
	e->code = codes[e->index];
	return 0;
}

static int enum_size(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, struct v4l2_subdev_frame_size_enum *e)
{
	e->min_width = e->min_height = LEAST;
	e->max_width = e->max_height = MOST;
	return e->index == 0 && is_code(e->code) ? 0 : -EINVAL;
}

static int enum_interval(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, struct v4l2_subdev_frame_interval_enum *e)
{
	return -EINVAL;
}

static int get_selection(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, struct v4l2_subdev_selection *s)
{
	struct v4l2_mbus_framefmt *in = v4l2_subdev_state_get_format(state, s->pad, s->stream);

	if (s->pad != 0 || s->target > V4L2_SEL_TGT_CROP_BOUNDS)
		return -EINVAL;
	s->r = (struct v4l2_rect){ 0, 0, in->width, in->height };
	if (s->target == V4L2_SEL_TGT_CROP)
		s->r = *v4l2_subdev_state_get_crop(state, s->pad, s->stream);
	return 0;
}

static int set_selection(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, struct v4l2_subdev_selection *s)
{
	struct v4l2_mbus_framefmt *in = v4l2_subdev_state_get_format(state, s->pad, s->stream);

	if (s->pad != 0 || s->target != V4L2_SEL_TGT_CROP)
		return -EINVAL;
	s->r.width = clamp(s->r.width, LEAST, in->width);
	s->r.height = clamp(s->r.height, LEAST, in->height);
	s->r.left = clamp_t(s32, s->r.left, 0, in->width - s->r.width);
	s->r.top = clamp_t(s32, s->r.top, 0, in->height - s->r.height);
	*v4l2_subdev_state_get_crop(state, s->pad, s->stream) = s->r;
	propagate(state, s->pad, s->stream);
	return 0;
}

static int get_interval(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, struct v4l2_subdev_frame_interval *i)
{
	return v4l2_subdev_get_frame_interval(sd, state, i) ?: i->interval.numerator ? 0 : -EINVAL;
}

static int set_interval(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, struct v4l2_subdev_frame_interval *i)
{
	struct v4l2_fract *now = v4l2_subdev_state_get_interval(state, i->pad, i->stream);

	if (now->numerator && i->interval.numerator && i->interval.denominator)
		*now = i->interval;
	return get_interval(sd, state, i);
}

#define PAD_OPS .get_fmt = v4l2_subdev_get_fmt, .set_fmt = set_fmt, .set_routing = set_routing, \
	.enum_mbus_code = enum_code, .enum_frame_size = enum_size

static const struct v4l2_subdev_pad_ops plain_pad_ops = { PAD_OPS };
static const struct v4l2_subdev_pad_ops cropper_pad_ops = {
	PAD_OPS, .get_selection = get_selection, .set_selection = set_selection,
	.get_frame_interval = get_interval, .set_frame_interval = set_interval, .enum_frame_interval = enum_interval,
};
static const struct v4l2_subdev_ops plain_ops = { .pad = &plain_pad_ops }, cropper_ops = { .pad = &cropper_pad_ops };
static const struct v4l2_subdev_internal_ops internal_ops = { .init_state = init_state };
static const struct media_entity_operations part_entity_ops = {
	.link_validate = v4l2_subdev_link_validate, .has_pad_interdep = v4l2_subdev_has_pad_interdep,
};

// A capture node takes the initial format, and never gets a buffer to fill.
static int validate_capture(struct media_link *link)
{
	struct v4l2_subdev_format f = { .which = V4L2_SUBDEV_FORMAT_ACTIVE, .pad = link->source->index };

	return v4l2_subdev_call_state_active(media_entity_to_v4l2_subdev(link->source->entity), pad, get_fmt, &f) ?:
		memcmp(&f.format, &initial, sizeof(initial)) ? -EPIPE : 0;
}

static int setup(struct vb2_queue *q, unsigned int *count, unsigned int *planes, unsigned int sizes[], struct device *devices[])
{
	*planes = 1;
	sizes[0] = initial.width * initial.height;
	return 0;
}

static int start(struct vb2_queue *q, unsigned int count) { return video_device_pipeline_alloc_start(vb2_get_drv_priv(q)); }
static void stop(struct vb2_queue *q) { video_device_pipeline_stop(vb2_get_drv_priv(q)); }
static void enqueue(struct vb2_buffer *b) { vb2_buffer_done(b, VB2_BUF_STATE_ERROR); }
static int get_pixel_format(struct file *file, void *fh, struct v4l2_format *f) { return -EINVAL; }

static const struct vb2_ops queue_ops = {
	.queue_setup = setup, .start_streaming = start, .stop_streaming = stop, .buf_queue = enqueue,
	.wait_prepare = vb2_ops_wait_prepare, .wait_finish = vb2_ops_wait_finish,
};
static const struct v4l2_file_operations file_ops = {
	.owner = THIS_MODULE, .open = v4l2_fh_open, .release = vb2_fop_release, .unlocked_ioctl = video_ioctl2,
};
static const struct v4l2_ioctl_ops ioctl_ops = {
	.vidioc_g_fmt_vid_cap = get_pixel_format, .vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = vb2_ioctl_create_bufs, .vidioc_remove_bufs = vb2_ioctl_remove_bufs,
	.vidioc_streamon = vb2_ioctl_streamon, .vidioc_streamoff = vb2_ioctl_streamoff,
};
static const struct media_entity_operations capture_entity_ops = { .link_validate = validate_capture };

static int add_part(struct part *p)
{
	unsigned int count = p->sinks + p->sources;

	v4l2_subdev_init(&p->sd, p->crops ? &cropper_ops : &plain_ops);
	strscpy(p->sd.name, p->name);
	p->sd.owner = THIS_MODULE;
	p->sd.internal_ops = &internal_ops;
	p->sd.flags = V4L2_SUBDEV_FL_HAS_DEVNODE | (p->sinks ? V4L2_SUBDEV_FL_STREAMS : 0);
	p->sd.entity.function = MEDIA_ENT_F_VID_IF_BRIDGE;
	p->sd.entity.ops = &part_entity_ops;
	for (unsigned int i = 0; i < count; i++)
		p->pads[i].flags = i < p->sinks ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE;
	return media_entity_pads_init(&p->sd.entity, count, p->pads) ?: v4l2_subdev_init_finalize(&p->sd) ?:
		v4l2_device_register_subdev(&v4l2, &p->sd);
}

static int add_capture(struct capture *c, const char *name)
{
	c->pad.flags = MEDIA_PAD_FL_SINK;
	c->queue = (struct vb2_queue){
		.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .io_modes = VB2_MMAP | VB2_USERPTR | VB2_DMABUF, .lock = &lock, .drv_priv = &c->vdev,
		.ops = &queue_ops, .mem_ops = &vb2_vmalloc_memops, .timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC,
	};
	c->vdev = (struct video_device){
		.v4l2_dev = &v4l2, .fops = &file_ops, .ioctl_ops = &ioctl_ops, .queue = &c->queue, .lock = &lock,
		.device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING, .release = video_device_release_empty,
		.entity.ops = &capture_entity_ops,
	};
	strscpy(c->vdev.name, name);
	return media_entity_pads_init(&c->vdev.entity, 1, &c->pad) ?: vb2_queue_init(&c->queue) ?:
		video_register_device(&c->vdev, VFL_TYPE_VIDEO, -1);
}

static int connect(int from, u16 source, struct media_entity *to, u16 sink)
{
	return media_create_pad_link(&parts[from].sd.entity, source, to, sink, MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
}

static int probe(struct platform_device *device)
{
	int error;

	media.dev = &device->dev;
	strscpy(media.model, NAME);
	media_device_init(&media);
	v4l2.mdev = &media;
	error = v4l2_device_register(&device->dev, &v4l2);
	for (unsigned int i = 0; i < ARRAY_SIZE(parts); i++)
		error = error ?: add_part(&parts[i]);
	return error ?: add_capture(&captures[0], "Capture 0") ?: add_capture(&captures[1], "Capture 1") ?:
		connect(SOURCE_A, 0, &parts[MUX].sd.entity, 0) ?: connect(SOURCE_B, 0, &parts[MUX].sd.entity, 1) ?:
		connect(MUX, 2, &parts[CROPPER].sd.entity, 0) ?: connect(CROPPER, 1, &parts[DEMUX].sd.entity, 0) ?:
		connect(DEMUX, 1, &captures[0].vdev.entity, 0) ?: connect(DEMUX, 2, &captures[1].vdev.entity, 0) ?:
		media_device_register(&media) ?: __v4l2_device_register_subdev_nodes(&v4l2, read_only);
}

static struct platform_driver driver = { .probe = probe, .driver.name = NAME };

// The module cannot be unloaded: its guest is thrown away.
static int __init begin(void)
{
	platform = platform_device_register_simple(NAME, PLATFORM_DEVID_NONE, NULL, 0);
	return PTR_ERR_OR_ZERO(platform) ?: platform_driver_register(&driver);
}
module_init(begin);

MODULE_DESCRIPTION("Routing sub-devices without hardware");
MODULE_LICENSE("GPL");
