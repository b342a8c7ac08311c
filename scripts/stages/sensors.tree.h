/*
 * Goes before each driver's source. An amd64 kernel has no device trees, so a driver
 * that asks which of its chips the tree names gets the first of its table.
 */
#include <linux/of.h>

#define of_device_get_match_data(dev) ((dev)->driver->of_match_table->data)
