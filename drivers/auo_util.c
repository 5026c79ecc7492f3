// SPDX-License-Identifier: GPL-2.0-only
/* Deadlines, and the nodes that a device depends on. */

#include <linux/delay.h>
#include <linux/of.h>

#include "auo_util.h"

/* Boot time, since a rail that is off stays off through suspend. */
ktime_t auo_now(void)
{
	return ktime_get_boottime();
}

/* Sleep until @ms after @edge, if that is to come. msleep() would overshoot by ticks. */
void auo_wait(ktime_t edge, int ms)
{
	s64 us = ktime_us_delta(ktime_add(edge, (s64)ms * NSEC_PER_MSEC), auo_now());

	if (us >= 0)
		usleep_range(us + 1, us + 50);
}

bool auo_has(const struct device_node *np, const char *property)
{
	return of_find_property(np, property, NULL);
}

/* The node that @property points at, with a reference. */
struct device_node *auo_supplier(struct device *dev, const char *property)
{
	return of_parse_phandle(dev->of_node, property, 0);
}

/* Fail or defer a probe, naming the node that @property points at. */
int auo_supplier_error(struct device *dev, int err, const char *property)
{
	struct device_node *np = auo_supplier(dev, property);

	if (err != -EPROBE_DEFER)
		dev_err_probe(dev, err, "cannot get %s: check it, and that nothing else uses it\n",
			      property);
	else
		dev_err_probe(dev, err, "%s: waiting for %pOF: %s\n", property, np,
			      of_device_is_available(np) ? "load its driver" :
							   "set its status to \"okay\"");
	of_node_put(np);

	return err;
}
