// SPDX-License-Identifier: GPL-2.0-only
/* panel-auo/DEVICE/status. Documentation/diagnosis.rst fixes its keys. */

#include <linux/math64.h>
#include <linux/seq_file.h>

#include "auo_backlight.h"
#include "auo_panel.h"

static void show_interval(struct seq_file *m, const char *key, ktime_t length, u32 min, u32 max)
{
	u32 us;
	u64 ms = div_u64_rem(ktime_to_us(length), USEC_PER_MSEC, &us);

	if (length)
		seq_printf(m, "%s: %llu.%03u ms", key, ms, us);
	else
		seq_printf(m, "%s: unmeasured", key);

	if (max)
		seq_printf(m, " (limit %u to %u)\n", min, max);
	else
		seq_printf(m, " (limit %u or more)\n", min);
}

static void show_mode(struct seq_file *m, const struct auo_panel *ap)
{
	const struct timing_entry *clock = &ap->model->timing.pixelclock;
	const struct videomode *vm = &ap->config.vm;

	seq_printf(m, "model: %s\nmode: %ux%u h %u %u %u v %u %u %u\nmode_source: %s\n",
		   ap->model->name, vm->hactive, vm->vactive,
		   vm->hfront_porch, vm->hsync_len, vm->hback_porch,
		   vm->vfront_porch, vm->vsync_len, vm->vback_porch,
		   ap->config.source);
	seq_printf(m, "clock_khz: %u (limit %u to %u)\n",
		   ap->config.khz[0], clock->min / 1000, clock->max / 1000);
}

static void show_edid(struct seq_file *m, const struct auo_edid *id)
{
	static const char *const results[] = {
		[AUO_EDID_NO_BUS] = "no-bus",
		[AUO_EDID_UNREAD] = "unread",
		[AUO_EDID_ABSENT] = "absent",
		[AUO_EDID_CORRUPT] = "corrupt",
		[AUO_EDID_EXPECTED] = "expected",
		[AUO_EDID_OTHER_PRODUCT] = "other-product",
		[AUO_EDID_OTHER_SIZE] = "other-size",
	};
	enum auo_edid_result result = auo_edid_result(id);
	bool valid = result >= AUO_EDID_EXPECTED;

	seq_printf(m, "edid: %s\nedid_identity: %s\nedid_suggests: %s\n", results[result],
		   valid ? id->identity : "none", valid && id->suits ? id->suits : "none");
}

static void show_backlight(struct seq_file *m, const struct auo_panel *ap)
{
	const struct auo_backlight_limits *limits = &ap->model->backlight;
	struct backlight_device *bd = ap->power.backlight;
	u32 step = limits->step_ms, max = limits->step_max_ms, duty;
	struct auo_backlight_status status;

	seq_printf(m, "backlight: %s\nlit: %s\npwm_hz_limits: %u %u\npwm_least_duty: %u\n",
		   bd ? dev_name(&bd->dev) : "none", auo_backlight_is_lit(bd) ? "yes" : "no",
		   limits->hz.min, limits->hz.max, limits->min_duty);

	if (!auo_backlight_get_status(bd, &status) || !status.period_ns)
		return;

	duty = div64_u64(status.duty_ns * 1000, status.period_ns);
	seq_printf(m, "pwm_hz: %llu\npwm_duty: %u.%u %%\n",
		   DIV64_U64_ROUND_CLOSEST(NSEC_PER_SEC, status.period_ns), duty / 10, duty % 10);
	show_interval(m, "vled_to_pwm", status.vled_to_pwm, AUO_RAIL_MS + step, 0);
	show_interval(m, "pwm_to_enable", status.pwm_to_enable, step, max);
	show_interval(m, "enable_to_pwm_off", status.enable_to_pwm_off, step, max);
	show_interval(m, "pwm_to_vled_off", status.pwm_to_vled_off, step, 0);
}

static void show_sequence(struct seq_file *m, const struct auo_power *pw)
{
	static const char *const states[] = {
		[AUO_OFF] = "off",
		[AUO_INHERITED] = "inherited",
		[AUO_POWERED] = "prepared",
		[AUO_VIDEO] = "enabled",
	};
	const struct auo_delays *delay = &pw->model->delay;

	seq_printf(m, "state: %s\n", states[pw->state]);
	if (delay->hpd_max)
		show_interval(m, "vdd_to_hpd", pw->last.vdd_to_hpd,
			      0, AUO_RAIL_MS + delay->hpd_max);
	show_interval(m, "vdd_to_link", pw->last.vdd_to_link, delay->prepare, delay->prepare_max);
	show_interval(m, "link_to_light", pw->last.link_to_light, delay->enable, 0);
	show_interval(m, "dark_to_link_off", pw->last.dark_to_link_off, delay->disable, 0);
	show_interval(m, "link_off_to_vdd_off", pw->last.link_off_to_vdd_off,
		      0, delay->link_off_max);
	show_interval(m, "vdd_off", pw->last.vdd_off, AUO_RAIL_MS + delay->unprepare, 0);
}

int auo_status_show(struct seq_file *m, void *unused)
{
	struct auo_panel *ap = dev_get_drvdata(m->private);

	show_mode(m, ap);
	show_edid(m, &ap->edid);

	mutex_lock(&ap->lock);
	show_sequence(m, &ap->power);
	show_backlight(m, ap);
	mutex_unlock(&ap->lock);

	return 0;
}
