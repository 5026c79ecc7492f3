/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_UTIL_H
#define AUO_UTIL_H

#include <linux/device.h>
#include <linux/ktime.h>

ktime_t auo_now(void);
void auo_wait(ktime_t edge, int ms);
bool auo_has(const struct device_node *np, const char *property);
struct device_node *auo_supplier(struct device *dev, const char *property);
int auo_supplier_error(struct device *dev, int err, const char *property);

#endif
