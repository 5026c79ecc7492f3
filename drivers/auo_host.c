// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keep the panel alive for as long as a host points at it. DRM takes no
 * reference on a panel's module or device, and does not say who holds one.
 */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of_graph.h>
#include <linux/platform_device.h>

#include "auo_host.h"
#include "auo_util.h"

static struct device *get_host_device(const struct auo_host *host)
{
	return bus_find_device_by_of_node(&platform_bus_type, host->np) ?:
	       bus_find_device_by_of_node(&i2c_bus_type, host->np);
}

/* Refuse rmmod while the panel is in use. */
static void update_pin(struct auo_host *host)
{
	bool wanted = host->bound || host->picture;

	if (wanted && !host->pinned) {
		host->pinned = try_module_get(THIS_MODULE);
	} else if (!wanted && host->pinned) {
		host->pinned = false;
		module_put(THIS_MODULE);
	}
}

static int host_event(struct notifier_block *nb, unsigned long event, void *dev)
{
	struct auo_host *host = container_of(nb, struct auo_watch, nb)->host;

	if (((struct device *)dev)->of_node != host->np)
		return NOTIFY_DONE;

	mutex_lock(&host->lock);
	if (event == BUS_NOTIFY_BIND_DRIVER || event == BUS_NOTIFY_BOUND_DRIVER)
		host->bound = true;
	if (event == BUS_NOTIFY_UNBOUND_DRIVER || event == BUS_NOTIFY_DRIVER_NOT_BOUND)
		host->bound = false;
	if (event == BUS_NOTIFY_UNBOUND_DRIVER)
		host->picture = false;
	update_pin(host);
	mutex_unlock(&host->lock);

	return NOTIFY_OK;
}

/* The caller puts host->np. */
int auo_host_find(struct auo_host *host, struct device *panel)
{
	struct device_node *endpoint, *np = NULL;

	for_each_endpoint_of_node(panel->of_node, endpoint)
		if (!np)
			np = of_graph_get_remote_port_parent(endpoint);

	/* An i.MX6 LVDS channel is a mere subnode of its device. */
	while (np && !auo_has(np, "compatible"))
		np = of_get_next_parent(np);

	if (!np)
		return dev_err_probe(panel, -EINVAL,
				     "port leads nowhere; point its remote-endpoint at the host\n");

	host->panel = panel;
	host->np = np;
	mutex_init(&host->lock);

	return 0;
}

void auo_host_watch(struct auo_host *host, bool picture)
{
	struct device *dev;

	host->picture = picture;
	host->platform.host = host;
	host->platform.nb.notifier_call = host_event;
	host->i2c = host->platform;
	bus_register_notifier(&platform_bus_type, &host->platform.nb);
	bus_register_notifier(&i2c_bus_type, &host->i2c.nb);

	/* An AUX bus host or a component is bound before its panel is. */
	dev = get_host_device(host);
	mutex_lock(&host->lock);
	host->bound = dev && READ_ONCE(dev->driver);
	update_pin(host);
	mutex_unlock(&host->lock);
	put_device(dev);
}

/*
 * Losing a supplier unbinds the panel, and that cannot be refused. The link
 * takes the display down first. It also has the controller suspend and shut
 * down while our supplies still work. The core declines if it makes a loop.
 */
void auo_host_link(struct auo_host *host, struct device *controller)
{
	if (controller)
		device_link_add(controller, host->panel, DL_FLAG_AUTOREMOVE_CONSUMER);
}

static bool is_ancestor(const struct device *ancestor, const struct device *dev)
{
	while (dev && dev != ancestor)
		dev = dev->parent;

	return dev;
}

/* The panel is going: unbind a host that still points at it. */
void auo_host_release(struct auo_host *host)
{
	struct device *dev = get_host_device(host);

	/* An AUX bus host is our ancestor: it would wait for us, and we for it. */
	if (dev && READ_ONCE(host->bound) && !is_ancestor(dev, host->panel))
		device_release_driver(dev);
	put_device(dev);

	bus_unregister_notifier(&i2c_bus_type, &host->i2c.nb);
	bus_unregister_notifier(&platform_bus_type, &host->platform.nb);

	host->bound = false;
	host->picture = false;
	update_pin(host);
}
