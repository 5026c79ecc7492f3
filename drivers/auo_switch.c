// SPDX-License-Identifier: GPL-2.0-only
/*
 * The supply and the enable line that the panel and the backlight each have.
 * Switching is safe to repeat, also after a failure.
 */

#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "auo_switch.h"
#include "auo_util.h"

/* Changes no line, so probe may still defer and a bootloader's picture stays. */
int auo_switches_get(struct auo_switches *sw, struct device *dev, bool has_supply)
{
	sw->dev = dev;

	sw->enable = devm_gpiod_get_optional(dev, "enable", GPIOD_ASIS);
	if (IS_ERR(sw->enable))
		return auo_supplier_error(dev, PTR_ERR(sw->enable), "enable-gpios");

	sw->enable_on = gpiod_get_value_cansleep(sw->enable) > 0;

	if (has_supply)
		sw->supply = devm_regulator_get(dev, "power");
	if (IS_ERR(sw->supply))
		return auo_supplier_error(dev, PTR_ERR(sw->supply), "power-supply");

	return 0;
}

int auo_switch_report(struct auo_switches *sw, int ret, const char *property)
{
	if (ret && !sw->faulted) {
		sw->faulted = true;
		dev_err(sw->dev, "%s does not respond (%pe): check it, then set the mode again\n",
			property, ERR_PTR(ret));
	}

	return ret;
}

int auo_switch_supply(struct auo_switches *sw, bool on)
{
	int ret;

	if (!sw->supply || sw->supply_held == on)
		return 0;

	ret = on ? regulator_enable(sw->supply) : regulator_disable(sw->supply);
	if (!ret)
		sw->supply_held = on;

	return auo_switch_report(sw, ret, "power-supply");
}

int auo_switch_enable(struct auo_switches *sw, bool on)
{
	int ret;

	if (!sw->enable || sw->enable_on == on)
		return 0;

	ret = gpiod_direction_output(sw->enable, on);
	if (!ret)
		sw->enable_on = on;

	return auo_switch_report(sw, ret, "enable-gpios");
}

/* It may be on without us: always on, shared, or left by the bootloader. */
bool auo_supply_is_on(const struct auo_switches *sw)
{
	return !sw->supply || regulator_is_enabled(sw->supply) > 0;
}
