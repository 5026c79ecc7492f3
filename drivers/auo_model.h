/* SPDX-License-Identifier: GPL-2.0-only */
/* What the driver knows of each panel. Documentation/panels.rst has the reasons. */
#ifndef AUO_MODEL_H
#define AUO_MODEL_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include <video/display_timing.h>

/*
 * The longest that a rail takes to rise or fall. Software sees only the
 * switch, so this is added to every minimum that starts on a rail.
 */
#define AUO_RAIL_MS	10

struct auo_range {
	u16 min;
	u16 max;
};

/**
 * struct auo_delays - the power sequence, in ms, as the datasheet gives it
 * @prepare: VDD switch to link, or 0 where HPD says when
 * @prepare_max: VDD to link at most, or 0 for no limit
 * @hpd_max: VDD to HPD at most, or 0 for a panel without HPD
 * @enable: link to light
 * @disable: dark to link off
 * @link_off_max: link off to VDD off at most
 * @unprepare: VDD off time
 */
struct auo_delays {
	u16 prepare;
	u16 prepare_max;
	u16 hpd_max;
	u16 enable;
	u16 disable;
	u16 link_off_max;
	u16 unprepare;
};

/**
 * struct auo_backlight_limits - what the backlight's inputs accept
 * @hz: PWM frequency, or all 0 where an external inverter decides
 * @min_duty: least duty, in percent
 * @step_ms: least time between VLED, PWM and LED_EN, up and down
 * @step_max_ms: most time between PWM and LED_EN, or 0 for no limit
 */
struct auo_backlight_limits {
	struct { u16 min, typ, max; } hz;
	u8 min_duty;
	u8 step_ms;
	u8 step_max_ms;
};

/**
 * struct auo_model - one panel
 * @name: as on the label
 * @timing: for the whole panel, with the preferred mode as typical values.
 *	The porch and sync ranges add up to the totals' ranges.
 * @htotal: the panels limit only the totals; any split of the blanking is legal
 * @vtotal: likewise
 * @slow_khz: the clock of a second mode with the same totals, or 0
 * @max_frame: limit on htotal * vtotal, or 0
 * @width_mm: active area
 * @height_mm: active area
 * @bus_format: MEDIA_BUS_FMT_*
 * @bus_flags: DRM_BUS_FLAG_*
 * @product: EDID product code
 * @min_hz: least frame rate
 * @bpc: bits per colour
 * @connector_type: DRM_MODE_CONNECTOR_*
 * @links: 2 where odd and even pixels have a link each, otherwise 1
 * @delay: power sequence
 * @backlight: handed to the companion backlight
 */
struct auo_model {
	const char *name;
	struct display_timing timing;
	struct auo_range htotal;
	struct auo_range vtotal;
	u32 slow_khz;
	u32 max_frame;
	u16 width_mm;
	u16 height_mm;
	u16 bus_format;
	u16 bus_flags;
	u16 product;
	u8 min_hz;
	u8 bpc;
	u8 connector_type;
	u8 links;
	struct auo_delays delay;
	struct auo_backlight_limits backlight;
};

/* Each entry's data is a struct auo_model. */
extern const struct of_device_id auo_models[];

#endif
