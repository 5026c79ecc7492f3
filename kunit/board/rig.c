// SPDX-License-Identifier: GPL-2.0-only
/* Plug a rig, a devicetree overlay from kunit/dts, into the running kernel. */

#include <linux/firmware.h>
#include <linux/i2c.h>
#include <linux/of_platform.h>
#include <linux/pm_runtime.h>

#include "vboard.h"

/* Every node that a rig may have, suppliers first */
static const char *const parts[] = {
	"pins", "pwm", "ddc", "vdd", "vled", "vdd-alias", "vled-alias", "refclk",
	"backlight", "panel", "second", "aux", "dsi", "i2c", "serialiser", "display",
};

static int overlay;

/* Returns a reference, or NULL. */
struct device *vb_find_device(const char *name)
{
	struct device_node *board = of_get_parent(vb.socket);
	struct device_node *np = of_get_child_by_name(board, name);
	struct device *dev = np ? bus_find_device_by_of_node(&platform_bus_type, np) : NULL;

	of_node_put(np);
	of_node_put(board);

	return dev;
}
EXPORT_SYMBOL_GPL(vb_find_device);

static int add_device(struct device_node *np)
{
	struct device *board;

	if (!np)
		return -ENOENT;

	board = bus_find_device_by_of_node(&platform_bus_type, vb.socket->parent);
	/* Linux 6.1 marks an overlay's nodes, and fw_devlink would pass them over. */
	fwnode_clear_flag(of_fwnode_handle(np), FWNODE_FLAG_NOT_DEVICE);
	of_platform_device_create(np, NULL, board);
	of_node_put(np);
	put_device(board);

	return 0;
}

/* Returns a reference, or NULL. */
static struct device *find_bridge(void)
{
	struct device_node *np = of_find_node_by_path("/board/i2c/bridge@2c");
	struct device *dev = np ? bus_find_device_by_of_node(&i2c_bus_type, np) : NULL;

	of_node_put(np);

	return dev;
}

/*
 * On Linux 6.1, lockdep takes a regulator switched from the runtime PM worker,
 * as ti-sn65dsi86 does, and any unregistered regulator for a deadlock.
 */
static void suspend_the_bridge_in_line(void)
{
	struct device *dev = find_bridge();

	if (dev)
		pm_runtime_dont_use_autosuspend(dev);
	put_device(dev);
}

/* Create the device for one part of the board, or for all if @name is NULL. */
int vb_add_device(const char *name)
{
	int i, ret = 0;

	if (name)
		ret = add_device(of_get_child_by_name(vb.socket->parent, name));
	for (i = 0; !name && i < ARRAY_SIZE(parts); i++) {
		/* Linux 7.3 uses freed memory once a regulator that preceded its supply goes. */
		if (!strcmp(parts[i], "vdd-alias"))
			wait_for_device_probe();
		add_device(of_get_child_by_name(vb.socket->parent, parts[i]));
	}

	/* Each regulator probes asynchronously, and then wakes the deferred probes anew. */
	for (i = 0; i < 4; i++)
		wait_for_device_probe();
	suspend_the_bridge_in_line();

	return ret;
}
EXPORT_SYMBOL_GPL(vb_add_device);

int vb_plug(const char *id, const char *rig, bool populate)
{
	const struct firmware *dtbo;
	char name[80];
	int ret;

	if (vb.socket)
		return -EBUSY;

	snprintf(name, sizeof(name), "rigs/%s/%s.dtbo", id, rig);
	ret = request_firmware_direct(&dtbo, name, NULL);
	if (ret)
		return ret;

	ret = vb_overlay_apply((void *)dtbo->data, dtbo->size, &overlay);
	release_firmware(dtbo);

	ret = ret ?: vb_insert(of_find_node_by_path("/board/socket"));

	return !ret && populate ? vb_add_device(NULL) : ret;
}
EXPORT_SYMBOL_GPL(vb_plug);

/*
 * Removed in one go, ti-sn65dsi86 drops its AUX bus panel while it uses it. Its
 * PWM also wakes the chip on the way out, which can leave the supplies on.
 */
static int unbind_bridge_functions(struct device *dev, void *unused)
{
	if (str_has_prefix(dev_name(dev), "ti_sn65dsi86.bridge") ||
	    str_has_prefix(dev_name(dev), "ti_sn65dsi86.pwm"))
		device_release_driver(dev);
	else
		device_for_each_child(dev, NULL, unbind_bridge_functions);

	return 0;
}

static void destroy(const char *name)
{
	struct device *dev = vb_find_device(name);

	if (dev && !strcmp(name, "i2c"))
		unbind_bridge_functions(dev, NULL);
	if (dev)
		of_platform_device_destroy(dev, NULL);
	put_device(dev);
}

void vb_remove_device(const char *name)
{
	struct device *bridge = strcmp(name, "i2c") ? NULL : find_bridge();

	/* Not every kernel unbinds a GPIO's or a PWM's user first. The chip suspends in line. */
	if (bridge && bridge->driver && (vb_is("bridge-gpio") || vb_is("bridge-pwm"))) {
		pm_runtime_get_sync(bridge);
		destroy("backlight");
		pm_runtime_put_sync(bridge);
	}
	put_device(bridge);

	destroy(name);
}
EXPORT_SYMBOL_GPL(vb_remove_device);

/* The checker keeps its results, those of the take-down included. */
int vb_unplug(void)
{
	int i;

	if (!overlay)
		return 0;

	for (i = ARRAY_SIZE(parts); i--;)
		vb_remove_device(parts[i]);

	of_node_put(vb.socket);
	vb.socket = NULL;
	return of_overlay_remove(&overlay);
}
EXPORT_SYMBOL_GPL(vb_unplug);
