// SPDX-License-Identifier: GPL-2.0-only
/*
 * The power sequence. Each wait is a deadline from the edge that it belongs to.
 * There is no runtime PM: VDD may outlast the link by 50 ms at most.
 */

#include <linux/of.h>

#include "auo_backlight.h"
#include "auo_power.h"
#include "auo_util.h"

static unsigned int off_time_ms(const struct auo_power *pw)
{
	return AUO_RAIL_MS + pw->model->delay.unprepare;
}

static bool vdd_is_up(const struct auo_power *pw)
{
	return (!pw->vdd.enable || pw->vdd.enable_on) && auo_supply_is_on(&pw->vdd);
}

static u32 supply_delay_us(const struct auo_power *pw, const char *property)
{
	struct device_node *np = auo_supplier(pw->vdd.dev, "power-supply");
	u32 us = 0;

	of_property_read_u32(np, property, &us);
	of_node_put(np);

	return us;
}

/* Find the supplies and the backlight. Changes no line, so probe may still defer. */
int auo_power_get(struct auo_power *pw, struct device *dev, const struct auo_model *model)
{
	int ret = auo_switches_get(&pw->vdd, dev, true);
	struct backlight_device *backlight;

	if (ret)
		return ret;

	pw->model = model;
	if (!pw->vdd.enable)
		pw->startup_us = supply_delay_us(pw, "startup-delay-us");

	backlight = devm_of_find_backlight(dev);
	if (IS_ERR(backlight))
		return auo_supplier_error(dev, PTR_ERR(backlight), "backlight");

	pw->backlight = backlight;
	return auo_backlight_attach(backlight, dev, &model->backlight);
}

/*
 * A regulator's own probe cuts a rail that the bootloader left on, perhaps just
 * now. With a long enough off-on-delay-us, the regulator core covers that.
 */
static bool may_have_just_dropped(const struct auo_power *pw)
{
	return supply_delay_us(pw, "off-on-delay-us") < off_time_ms(pw) * USEC_PER_MSEC &&
	       !auo_supply_is_on(&pw->vdd);
}

/* Take over the panel as it is. A picture from the bootloader stays. */
int auo_power_adopt(struct auo_power *pw)
{
	int ret;

	pw->stayed_up = vdd_is_up(pw);

	if (pw->stayed_up) {
		/* Without a user, the regulator core would soon cut it. */
		ret = auo_switch_supply(&pw->vdd, true);
		if (ret)
			return ret;

		pw->state = AUO_INHERITED;
		pw->vdd_on_at = auo_now();
		pw->switch_at = pw->vdd_on_at;
		pw->may_shine = auo_backlight_is_lit(pw->backlight);
	} else if (may_have_just_dropped(pw)) {
		pw->vdd_off_at = auo_now();
	}

	/* This also stops a stock backlight from lighting on a bl_power write. */
	if (!pw->may_shine)
		auo_backlight_darken(pw->backlight);

	return 0;
}

/* Raise VDD, and return when the link may start, HPD apart. */
int auo_power_on(struct auo_power *pw)
{
	ktime_t asked_at;
	int ret;

	/* The host is about to restart the link under the bootloader's picture. */
	auo_power_darken(pw);
	auo_power_wait_dark(pw);

	pw->switched = !vdd_is_up(pw);
	if (pw->switched) {
		/* Another user of the supply cut it, and we do not know when. */
		if (pw->stayed_up)
			pw->vdd_off_at = auo_now();
		auo_wait(pw->vdd_off_at, off_time_ms(pw));
	}

	pw->state = AUO_POWERED;
	asked_at = auo_now();
	ret = auo_switch_supply(&pw->vdd, true) ?: auo_switch_enable(&pw->vdd, true);
	if (ret) {
		auo_power_off(pw);
		return ret;
	}

	pw->vdd.faulted = false;
	if (pw->switched || !pw->stayed_up) {
		pw->vdd_on_at = auo_now();
		/* The regulator core's wait for the rail counts towards ours. */
		pw->switch_at = max(asked_at, ktime_sub_us(pw->vdd_on_at, pw->startup_us));
	}
	if (pw->switched && pw->vdd_off_at)
		pw->last.vdd_off = pw->switch_at - pw->vdd_off_at;

	auo_wait(pw->switch_at, pw->model->delay.prepare);
	return 0;
}

void auo_power_link_on(struct auo_power *pw)
{
	unsigned int max = pw->model->delay.prepare_max;

	pw->state = AUO_VIDEO;
	pw->link_on_at = auo_now();
	pw->link_off_at = 0;
	if (!pw->switched)
		return;

	pw->switched = false;
	pw->last.vdd_to_link = pw->link_on_at - pw->switch_at;

	if (max && pw->last.vdd_to_link > ms_to_ktime(max) && !pw->warned_slow) {
		pw->warned_slow = true;
		dev_warn(pw->vdd.dev, "enable came %lld ms after VDD, so the link may miss its %u ms limit; look for delays in the host's bridges\n",
			 ktime_to_ms(pw->last.vdd_to_link), max);
	}
}

/* Light up if there is video, and return once lit. */
void auo_power_light(struct auo_power *pw)
{
	if (pw->state != AUO_VIDEO || pw->asleep)
		return;

	pw->may_shine = true;
	auo_backlight_light(pw->backlight, ktime_add_ms(pw->link_on_at, pw->model->delay.enable));
	if (auo_backlight_is_lit(pw->backlight))
		pw->last.link_to_light = auo_now() - pw->link_on_at;
}

/* Even if it is dark already: a fault may have left a line up. */
void auo_power_darken(struct auo_power *pw)
{
	ktime_t dark_at = auo_backlight_darken(pw->backlight);

	if (pw->may_shine)
		pw->dark_at = dark_at;
	pw->may_shine = false;
}

/* Return when the link may stop. */
void auo_power_wait_dark(struct auo_power *pw)
{
	auo_wait(pw->dark_at, pw->model->delay.disable);
}

void auo_power_link_off(struct auo_power *pw)
{
	if (pw->state != AUO_VIDEO)
		return;

	pw->state = AUO_POWERED;
	pw->link_off_at = auo_now();
	if (pw->dark_at > pw->link_on_at)
		pw->last.dark_to_link_off = pw->link_off_at - pw->dark_at;
}

/* Drop VDD at once. What fails to switch off is tried again next time. */
void auo_power_off(struct auo_power *pw)
{
	if (pw->state == AUO_OFF && !pw->vdd.supply_held)
		return;

	auo_switch_enable(&pw->vdd, false);
	auo_switch_supply(&pw->vdd, false);

	pw->state = AUO_OFF;
	pw->stayed_up = vdd_is_up(pw);
	if (pw->stayed_up)
		return;

	pw->vdd_off_at = auo_now();
	if (pw->link_off_at)
		pw->last.link_off_to_vdd_off = pw->vdd_off_at - pw->link_off_at;
	pw->link_off_at = 0;
}

/* Sit out the off time, for a successor that will not have our timestamp. */
void auo_power_wait_off(struct auo_power *pw)
{
	if (pw->state == AUO_OFF && pw->vdd_on_at)
		auo_wait(pw->vdd_off_at, off_time_ms(pw));
}
