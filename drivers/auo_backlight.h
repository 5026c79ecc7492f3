/* SPDX-License-Identifier: GPL-2.0-only */
/* The panel's handle on its backlight, be it the companion or any other. */
#ifndef AUO_BACKLIGHT_H
#define AUO_BACKLIGHT_H

#include <linux/backlight.h>
#include <linux/ktime.h>
#include <linux/platform_device.h>

#include "auo_model.h"

/* The last length of each step is 0 until the step has been made. */
struct auo_backlight_status {
	u64 period_ns;
	u64 duty_ns;
	ktime_t vled_to_pwm;
	ktime_t pwm_to_enable;
	ktime_t enable_to_pwm_off;
	ktime_t pwm_to_vled_off;
};

extern struct platform_driver auo_backlight_driver;

int auo_backlight_attach(struct backlight_device *bd, struct device *panel,
			 const struct auo_backlight_limits *limits);
void auo_backlight_detach(struct backlight_device *bd, struct device *panel);
bool auo_backlight_is_lit(struct backlight_device *bd);
void auo_backlight_light(struct backlight_device *bd, ktime_t when);
ktime_t auo_backlight_darken(struct backlight_device *bd);
bool auo_backlight_get_status(struct backlight_device *bd, struct auo_backlight_status *status);

#endif
