/* SPDX-License-Identifier: GPL-2.0-only */
/* What the driver knows of each panel. */
#ifndef AUO_MODEL_H
#define AUO_MODEL_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include <video/display_timing.h>

#define AUO_NAME_LEN	16
#define AUO_LVDS_FAMILY	"auo,notebook-lvds"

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
 * @hz: PWM frequency. The range is 0 where it is unknown, and so is the typical
 *	value where an external inverter decides.
 * @min_duty: least duty, in percent
 * @step_ms: least time between VLED, PWM and LED_EN, up and down
 * @step_max_ms: most time between PWM and LED_EN, or 0 for no limit
 */
struct auo_backlight_limits {
	struct timing_entry hz;
	u8 min_duty;
	u8 step_ms;
	u8 step_max_ms;
};

/**
 * struct auo_model - one panel
 * @name: as on the label
 * @timing: for the whole panel, with the preferred mode as typical values.
 *	The porch and sync ranges add up to the totals' ranges. All 0 for a
 *	family of panels, each of which has it in its EDID with what follows from it.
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
	char name[AUO_NAME_LEN];
	struct display_timing timing;
	struct auo_range htotal;
	struct auo_range vtotal;
	u32 slow_khz;
	u32 max_frame;
	u16 width_mm;
	u16 height_mm;
	u32 bus_format;
	u32 bus_flags;
	u16 product;
	unsigned int min_hz;
	unsigned int bpc;
	int connector_type;
	unsigned int links;
	struct auo_delays delay;
	struct auo_backlight_limits backlight;
};

static inline bool auo_model_is_family(const struct auo_model *model)
{
	return !model->timing.pixelclock.typ;
}

/* Each entry's data is a struct auo_model. */
extern const struct of_device_id auo_models[];

#endif
