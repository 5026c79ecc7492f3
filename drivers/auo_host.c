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

static int host_event(struct auo_host *host, unsigned long event, struct device *dev)
{
	if (dev->of_node != host->np)
		return NOTIFY_DONE;

	mutex_lock(&host->lock);
	switch (event) {
	case BUS_NOTIFY_BIND_DRIVER:
	case BUS_NOTIFY_BOUND_DRIVER:
		host->bound = true;
		break;
	case BUS_NOTIFY_UNBOUND_DRIVER:
		host->picture = false;
		fallthrough;
	case BUS_NOTIFY_DRIVER_NOT_BOUND:
		host->bound = false;
		break;
	}
	update_pin(host);
	mutex_unlock(&host->lock);

	return NOTIFY_OK;
}

static int platform_event(struct notifier_block *nb, unsigned long event, void *dev)
{
	return host_event(container_of(nb, struct auo_host, platform_nb), event, dev);
}

static int i2c_event(struct notifier_block *nb, unsigned long event, void *dev)
{
	return host_event(container_of(nb, struct auo_host, i2c_nb), event, dev);
}

static void put_node(void *np)
{
	of_node_put(np);
}

int auo_host_find(struct auo_host *host, struct device *panel)
{
	struct device_node *endpoint, *np = NULL;

	for_each_endpoint_of_node(panel->of_node, endpoint)
		if (!np)
			np = of_graph_get_remote_port_parent(endpoint);

	/* An i.MX6 LVDS channel is a mere subnode of its device. */
	while (np && !of_find_property(np, "compatible", NULL))
		np = of_get_next_parent(np);

	if (!np)
		return dev_err_probe(panel, -EINVAL,
				     "port leads nowhere; point its endpoint's remote-endpoint at the host\n");

	host->panel = panel;
	host->np = np;
	mutex_init(&host->lock);

	return devm_add_action_or_reset(panel, put_node, np);
}

void auo_host_watch(struct auo_host *host, bool picture)
{
	struct device *dev;

	host->picture = picture;
	host->platform_nb.notifier_call = platform_event;
	host->i2c_nb.notifier_call = i2c_event;
	bus_register_notifier(&platform_bus_type, &host->platform_nb);
	bus_register_notifier(&i2c_bus_type, &host->i2c_nb);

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

	bus_unregister_notifier(&i2c_bus_type, &host->i2c_nb);
	bus_unregister_notifier(&platform_bus_type, &host->platform_nb);

	host->bound = false;
	host->picture = false;
	update_pin(host);
}
