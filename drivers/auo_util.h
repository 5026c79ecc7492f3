/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_UTIL_H
#define AUO_UTIL_H

#include <linux/device.h>
#include <linux/ktime.h>

struct auo_supply {
	struct regulator *regulator;	/* NULL if there is none */
	bool held;			/* we own an enable count */
};

ktime_t auo_now(void);
void auo_wait(ktime_t edge, unsigned int ms);
int auo_supply_set(struct auo_supply *supply, bool on);
bool auo_supply_is_on(const struct auo_supply *supply);
struct device_node *auo_supplier(struct device *dev, const char *property);
int auo_supplier_error(struct device *dev, int err, const char *property);

#endif
