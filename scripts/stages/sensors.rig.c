// SPDX-License-Identifier: GPL-2.0
/*
 * Lets a sensor driver probe without its chip. Writing
 *
 *	DRIVER CLOCK_HZ LANES REGISTER=BYTES [LINK_HZ...]
 *
 * to the parameter "attach" makes an I2C adapter with plain memory behind it, a
 * clock, the firmware nodes that a device tree would have, and a media device with
 * the sensor's node. REGISTER and BYTES are in hex, and preset the chip's id.
 * Writing an adapter's number to "stream" starts its sensor.
 *
 * Nothing is ever freed: the module cannot be unloaded, and a guest is thrown away.
 */
#include <linux/clk-provider.h>
#include <linux/clkdev.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/property.h>
#include <media/media-device.h>
#include <media/v4l2-async.h>
#include <media/v4l2-device.h>
#include <media/v4l2-fwnode.h>

#define ADDRESS 0x10

struct rig {
	struct list_head list;
	struct i2c_device_id ids[2];
	struct i2c_adapter adapter;
	struct media_device media;
	struct v4l2_device v4l2;
	struct v4l2_async_notifier notifier;
	struct v4l2_subdev *sensor;

	u32 clock;
	u32 lane_count;
	u32 link_count;
	u64 links[4];

	u16 cursor;
	u8 registers[1 << 16];
};

static LIST_HEAD(rigs);

/* A write starts with a 16-bit address, from which it or the next read goes on. */
static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct rig *rig = container_of(adapter, struct rig, adapter);

	for (struct i2c_msg *m = messages; m < messages + count; m++) {
		if (m->flags & I2C_M_RD) {
			for (int i = 0; i < m->len; i++)
				m->buf[i] = rig->registers[rig->cursor++];
		} else if (m->len >= 2) {
			rig->cursor = m->buf[0] << 8 | m->buf[1];
			for (int i = 2; i < m->len; i++)
				rig->registers[rig->cursor++] = m->buf[i];
		}
	}
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

static int parse(struct rig *rig, const char *line)
{
	u64 *links = rig->links;
	char id[9];
	u16 at;
	int count = sscanf(line, "%19s %u %u %hx=%8s %llu %llu %llu %llu", rig->ids[0].name, &rig->clock,
			   &rig->lane_count, &at, id, &links[0], &links[1], &links[2], &links[3]);

	if (count < 5 || rig->lane_count > 4 || at + strlen(id) / 2 > sizeof(rig->registers))
		return -EINVAL;
	rig->link_count = count - 5;
	return hex2bin(&rig->registers[at], id, strlen(id) / 2);
}

/* Returns the chip's node, above those of its port and its endpoint. */
static struct fwnode_handle *describe(struct rig *rig)
{
	static const u32 lanes[] = { 1, 2, 3, 4 };
	struct software_node *nodes = kcalloc(3, sizeof(*nodes), GFP_KERNEL | __GFP_NOFAIL);
	struct property_entry chip[] = {
		PROPERTY_ENTRY_U32("clock-frequency", rig->clock),
		PROPERTY_ENTRY_U32("rotation", 0),
		PROPERTY_ENTRY_U32("orientation", V4L2_FWNODE_ORIENTATION_EXTERNAL),
		{}
	};
	struct property_entry bus[5] = {
		PROPERTY_ENTRY_U32("bus-type", V4L2_FWNODE_BUS_TYPE_CSI2_DPHY),
		PROPERTY_ENTRY_U32_ARRAY_LEN("data-lanes", lanes, rig->lane_count),
		/* Some drivers want the link to lead somewhere, and none follows it. */
		PROPERTY_ENTRY_REF("remote-endpoint", &nodes[2]),
	};
	const struct software_node *group[] = { &nodes[0], &nodes[1], &nodes[2], NULL };

	if (rig->link_count)
		bus[3] = PROPERTY_ENTRY_U64_ARRAY_LEN("link-frequencies", rig->links, rig->link_count);
	nodes[0] = SOFTWARE_NODE(dev_name(&rig->adapter.dev), property_entries_dup(chip), NULL);
	nodes[1] = SOFTWARE_NODE("port@0", NULL, &nodes[0]);
	nodes[2] = SOFTWARE_NODE("endpoint@0", property_entries_dup(bus), &nodes[1]);
	return software_node_register_node_group(group) ? NULL : software_node_fwnode(&nodes[0]);
}

/* Makes the chip's device, and returns it if the driver has taken it. */
static struct device *probe(struct rig *rig)
{
	const char *name = rig->ids[0].name;
	struct device_driver *driver = driver_find(name, &i2c_bus_type);
	struct i2c_board_info info = { .addr = ADDRESS };
	struct i2c_client *client;
	struct clk_hw *clock;

	rig->adapter.algo = &algorithm;
	strscpy(rig->adapter.name, name);
	if (!driver || i2c_add_adapter(&rig->adapter))
		return NULL;

	clock = clk_hw_register_fixed_rate(NULL, dev_name(&rig->adapter.dev), NULL, 0, rig->clock);
	if (IS_ERR(clock) || !clkdev_hw_create(clock, NULL, "%d-%04x", rig->adapter.nr, ADDRESS))
		return NULL;

	/* Most drivers match only a device tree or ACPI. */
	if (!to_i2c_driver(driver)->id_table)
		to_i2c_driver(driver)->id_table = rig->ids;
	strscpy(info.type, name);
	info.fwnode = describe(rig);
	client = i2c_new_client_device(&rig->adapter, &info);
	return IS_ERR(client) || !client->dev.driver ? NULL : &client->dev;
}

static int bound(struct v4l2_async_notifier *notifier, struct v4l2_subdev *sensor,
		 struct v4l2_async_connection *connection)
{
	container_of(notifier, struct rig, notifier)->sensor = sensor;
	return 0;
}

static const struct v4l2_async_notifier_operations notifier_ops = { .bound = bound };

/* Does what the driver of a receiver would. */
static int make_nodes(struct rig *rig, struct device *chip)
{
	rig->media.dev = chip;
	strscpy(rig->media.model, rig->ids[0].name);
	media_device_init(&rig->media);
	rig->v4l2.mdev = &rig->media;
	rig->notifier.ops = &notifier_ops;
	v4l2_async_nf_init(&rig->notifier, &rig->v4l2);

	return v4l2_device_register(chip, &rig->v4l2) ?:
	       PTR_ERR_OR_ZERO(v4l2_async_nf_add_i2c(&rig->notifier, rig->adapter.nr, ADDRESS,
						     struct v4l2_async_connection)) ?:
	       v4l2_async_nf_register(&rig->notifier) ?:
	       v4l2_device_register_subdev_nodes(&rig->v4l2) ?:
	       media_device_register(&rig->media);
}

static int attach(const char *line, const struct kernel_param *parameter)
{
	struct rig *rig = kvzalloc(sizeof(*rig), GFP_KERNEL);
	struct device *chip;
	int error;

	if (!rig)
		return -ENOMEM;
	if (parse(rig, line))
		return -EINVAL;
	chip = probe(rig);
	error = chip ? make_nodes(rig, chip) : -ENODEV;
	if (!error)
		list_add_tail(&rig->list, &rigs);
	return error;
}

static int stream(const char *line, const struct kernel_param *parameter)
{
	struct rig *rig;
	int bus;

	if (kstrtoint(line, 10, &bus))
		return -EINVAL;
	list_for_each_entry(rig, &rigs, list) {
		if (rig->adapter.nr == bus)
			return v4l2_subdev_call(rig->sensor, video, s_stream, 1);
	}
	return -ENODEV;
}

module_param_call(attach, attach, NULL, NULL, 0200);
module_param_call(stream, stream, NULL, NULL, 0200);

static int __init rig_init(void)
{
	return 0;
}
module_init(rig_init);

MODULE_DESCRIPTION("Sensor drivers without sensors");
MODULE_LICENSE("GPL");
