// SPDX-License-Identifier: GPL-2.0-only
/* Deadlines and suppliers, shared by the power sequence and the backlight. */

#include <linux/delay.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>

#include "auo_util.h"

/* Boot time, since a rail that is off stays off through suspend. */
ktime_t auo_now(void)
{
	return ktime_get_boottime();
}

/* Sleep for what is left of @ms after @edge. msleep() would overshoot by ticks. */
void auo_wait(ktime_t edge, unsigned int ms)
{
	s64 us = ktime_us_delta(ktime_add_ms(edge, ms), auo_now());

	if (us >= 0)
		usleep_range(us + 1, us + 50);
}

/* Safe to repeat, also after a failure: the count never goes past 0 or 1. */
int auo_supply_set(struct auo_supply *supply, bool on)
{
	int ret;

	if (!supply->regulator || supply->held == on)
		return 0;

	ret = on ? regulator_enable(supply->regulator) : regulator_disable(supply->regulator);
	if (!ret)
		supply->held = on;

	return ret;
}

/* It may be on without us: always on, shared, or left by the bootloader. */
bool auo_supply_is_on(const struct auo_supply *supply)
{
	return !supply->regulator || regulator_is_enabled(supply->regulator) > 0;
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
		dev_err_probe(dev, err,
			      "cannot get %s: check the property, and that nothing else uses what it names\n",
			      property);
	else
		dev_err_probe(dev, err, "%s: waiting for %pOF: %s\n", property, np,
			      of_device_is_available(np) ? "load its driver" :
							   "set its status to \"okay\"");
	of_node_put(np);

	return err;
}
