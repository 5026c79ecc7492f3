/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_POWER_H
#define AUO_POWER_H

#include "auo_model.h"
#include "auo_switch.h"

struct backlight_device;

enum auo_state {
	AUO_OFF,
	AUO_INHERITED,	/* VDD was on at probe, and the link is unknown */
	AUO_POWERED,	/* prepared */
	AUO_VIDEO,	/* prepared and enabled */
};

/* The power sequence of one panel. The caller serialises all calls. */
struct auo_power {
	const struct auo_model *model;
	struct backlight_device *backlight;
	struct auo_switches vdd;
	u32 startup_us;		/* how long the regulator core waits after switching */

	enum auo_state state;
	bool may_shine;		/* the backlight has not been told to stay dark */
	bool asleep;		/* suspended or shut down: no light, whatever the host does */
	bool stayed_up;		/* VDD was still up when we last let go of it */
	bool switched;		/* prepare really raised VDD, and no link has followed */
	bool warned_slow;

	/* The link's edges are the host's: we know only when it calls and returns. */
	ktime_t switch_at;
	ktime_t vdd_on_at;
	ktime_t link_on_at;
	ktime_t dark_at;
	ktime_t link_off_at;
	ktime_t vdd_off_at;

	/* The last length of each interval, or 0 */
	struct {
		ktime_t vdd_to_hpd;
		ktime_t vdd_to_link;
		ktime_t link_to_light;
		ktime_t dark_to_link_off;
		ktime_t link_off_to_vdd_off;
		ktime_t vdd_off;
	} last;
};

int auo_power_get(struct auo_power *pw, struct device *dev, const struct auo_model *model);
int auo_power_adopt(struct auo_power *pw);
int auo_power_on(struct auo_power *pw);
void auo_power_link_on(struct auo_power *pw);
void auo_power_light(struct auo_power *pw);
void auo_power_darken(struct auo_power *pw);
void auo_power_wait_dark(struct auo_power *pw);
void auo_power_link_off(struct auo_power *pw);
void auo_power_off(struct auo_power *pw);
void auo_power_wait_off(struct auo_power *pw);

#endif
