/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_SWITCH_H
#define AUO_SWITCH_H

#include <linux/device.h>

/* A node's power-supply and enable-gpios. The owner serialises all calls. */
struct auo_switches {
	struct device *dev;
	struct regulator *supply;	/* or NULL */
	struct gpio_desc *enable;	/* or NULL */
	bool supply_held;		/* we own an enable count */
	bool enable_on;
	bool faulted;			/* reported; the owner clears it once all works */
};

int auo_switches_get(struct auo_switches *sw, struct device *dev, bool has_supply);
int auo_switch_report(struct auo_switches *sw, int ret, const char *property);
int auo_switch_supply(struct auo_switches *sw, bool on);
int auo_switch_enable(struct auo_switches *sw, bool on);
bool auo_supply_is_on(const struct auo_switches *sw);

#endif
