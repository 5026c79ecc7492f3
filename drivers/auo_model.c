// SPDX-License-Identifier: GPL-2.0-only
/* The model table. T numbers are each datasheet's own. */

#include <linux/media-bus-format.h>
#include <linux/module.h>

#include <drm/drm_connector.h>

#include "auo_model.h"

#define AUO_FLAGS	(DISPLAY_FLAGS_HSYNC_LOW | DISPLAY_FLAGS_VSYNC_LOW | DISPLAY_FLAGS_DE_HIGH)

#define AUO_LVDS					\
	.connector_type = DRM_MODE_CONNECTOR_LVDS,	\
	.bpc = 6,					\
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,	\
	.bus_flags = DRM_BUS_FLAG_DE_HIGH

#define AUO_EDP						\
	.connector_type = DRM_MODE_CONNECTOR_eDP,	\
	.bpc = 6,					\
	.bus_format = MEDIA_BUS_FMT_RGB666_1X18,	\
	.bus_flags = DRM_BUS_FLAG_DE_HIGH

static const struct auo_model b121ew03_v3 = {
	.name = "B121EW03 V3",
	.timing = {
		.pixelclock = { 62000000, 68900000, 72000000 },
		.hactive = { 1280, 1280, 1280 },
		.hfront_porch = { 2, 21, 313 },
		.hsync_len = { 2, 32, 32 },
		.hback_porch = { 18, 75, 75 },
		.vactive = { 800, 800, 800 },
		.vfront_porch = { 1, 4, 20 },
		.vsync_len = { 1, 4, 4 },
		.vback_porch = { 1, 8, 8 },
		.flags = AUO_FLAGS,
	},
	.htotal = { 1302, 1700 },
	.vtotal = { 803, 832 },
	.min_hz = 50,
	.width_mm = 261,
	.height_mm = 163,
	AUO_LVDS,
	.links = 1,
	.product = 0x3314,
	.delay = {
		.prepare = 10,		/* T1 */
		.prepare_max = 50,	/* T2 */
		.enable = 200,		/* T5 */
		.disable = 200,		/* T6 */
		.link_off_max = 50,	/* T3 */
		.unprepare = 500,	/* T4 */
	},
	.backlight = {
		.step_ms = 10,		/* inferred; the rest is the CCFL inverter's */
	},
};

static const struct auo_model b121ew07_v0 = {
	.name = "B121EW07 V0",
	.timing = {
		.pixelclock = { 62000000, 68900000, 72000000 },
		.hactive = { 1280, 1280, 1280 },
		.hfront_porch = { 2, 48, 340 },
		.hsync_len = { 2, 32, 32 },
		.hback_porch = { 18, 48, 48 },
		.vactive = { 800, 800, 800 },
		.vfront_porch = { 1, 3, 19 },
		.vsync_len = { 1, 6, 6 },
		.vback_porch = { 1, 7, 7 },
		.flags = AUO_FLAGS,
	},
	.htotal = { 1302, 1700 },
	.vtotal = { 803, 832 },
	.min_hz = 50,
	.width_mm = 261,
	.height_mm = 163,
	AUO_LVDS,
	.links = 1,
	.product = 0x7014,
	.delay = {
		.prepare = 10,		/* T1 */
		.prepare_max = 50,	/* T2 */
		.enable = 200,		/* T5 */
		.disable = 200,		/* T6 */
		.link_off_max = 50,	/* T3 */
		.unprepare = 500,	/* T4 */
	},
	.backlight = {
		.hz = { 17000, 17500, 18000 },
		.min_duty = 5,		/* inferred */
		.step_ms = 10,		/* inferred */
	},
};

/* The largest totals follow from the least frame rate. */
static const struct auo_model b125han02_0 = {
	.name = "B125HAN02.0",
	.timing = {
		.pixelclock = { 94000000, 141000000, 141000000 },
		.hactive = { 1920, 1920, 1920 },
		.hfront_porch = { 16, 16, 1070 },
		.hsync_len = { 16, 16, 16 },
		.hback_porch = { 152, 152, 152 },
		.vactive = { 1080, 1080, 1080 },
		.vfront_porch = { 3, 3, 562 },
		.vsync_len = { 14, 14, 14 },
		.vback_porch = { 19, 19, 19 },
		.flags = AUO_FLAGS,
	},
	.htotal = { 2104, 3158 },
	.vtotal = { 1116, 1675 },
	.slow_khz = 94000,
	.min_hz = 40,
	.width_mm = 276,
	.height_mm = 155,
	AUO_EDP,
	.links = 1,
	.product = 0x206d,
	.delay = {
		.hpd_max = 200,		/* T3 */
		.enable = 50,		/* T7, T8 */
		.link_off_max = 500,	/* T10 */
		.unprepare = 500,	/* T12 */
	},
	.backlight = {
		.hz = { 200, 1000, 10000 },
		.min_duty = 5,
		.step_ms = 10,		/* T14 to T17 */
	},
};

/* The clock range is inferred: the least totals at 50 Hz, to a real unit's EDID. */
static const struct auo_model b140rw02_v2 = {
	.name = "B140RW02 V2",
	.timing = {
		.pixelclock = { 76272000, 107800000, 112600000 },
		.hactive = { 1600, 1600, 1600 },
		.hfront_porch = { 2, 64, 2188 },
		.hsync_len = { 2, 42, 42 },
		.hback_porch = { 76, 264, 264 },
		.vactive = { 900, 900, 900 },
		.vfront_porch = { 1, 3, 1138 },
		.vsync_len = { 1, 3, 3 },
		.vback_porch = { 6, 6, 6 },
		.flags = AUO_FLAGS,
	},
	.htotal = { 1680, 4094 },
	.vtotal = { 908, 2047 },
	.min_hz = 50,
	.width_mm = 309,
	.height_mm = 174,
	AUO_LVDS,
	.links = 2,
	.product = 0x223e,
	.delay = {
		.prepare = 10,		/* T1 */
		.prepare_max = 50,	/* T2 */
		.enable = 250,		/* T3 */
		.disable = 200,		/* T4 */
		.link_off_max = 50,	/* T5 */
		.unprepare = 500,	/* T7 */
	},
	.backlight = {
		.hz = { 200, 1000, 20000 },
		.min_duty = 5,
		.step_ms = 10,		/* T8 to T11 */
		.step_max_ms = 180,	/* T9, T10 */
	},
};

/* The largest totals follow from max_frame. */
static const struct auo_model b156xtn02_0 = {
	.name = "B156XTN02.0",
	.timing = {
		.pixelclock = { 66900000, 76500000, 80000000 },
		.hactive = { 1366, 1366, 1366 },
		.hfront_porch = { 2, 16, 128 },
		.hsync_len = { 2, 16, 16 },
		.hback_porch = { 46, 182, 182 },
		.vactive = { 768, 768, 768 },
		.vfront_porch = { 1, 3, 138 },
		.vsync_len = { 1, 14, 14 },
		.vback_porch = { 18, 21, 21 },
		.flags = AUO_FLAGS,
	},
	.htotal = { 1416, 1692 },
	.vtotal = { 788, 941 },
	.max_frame = 80000000 / 60,
	.min_hz = 50,			/* inferred */
	.width_mm = 344,
	.height_mm = 193,
	AUO_LVDS,
	.links = 1,
	.product = 0x20ec,
	.delay = {
		.prepare = 10,		/* T1 */
		.prepare_max = 50,	/* T2 */
		.enable = 200,		/* T3 */
		.disable = 200,		/* T4 */
		.link_off_max = 50,	/* T5 */
		.unprepare = 500,	/* T7 */
	},
	.backlight = {
		.hz = { 200, 1000, 10000 },
		.min_duty = 5,
		.step_ms = 10,		/* T8 to T11 */
	},
};

/* Any other LVDS panel. All is inferred: the strictest of the datasheets above. */
static const struct auo_model notebook_lvds = {
	AUO_LVDS,
	.delay = {
		.prepare = 10,
		.prepare_max = 50,
		.enable = 250,
		.disable = 200,
		.link_off_max = 50,
		.unprepare = 500,
	},
	.backlight = {
		.hz.typ = 1000,		/* no frequency suits all, so any is taken */
		.min_duty = 5,
		.step_ms = 10,
		.step_max_ms = 180,
	},
};

const struct of_device_id auo_models[] = {
	{ .compatible = "auo,b121ew03-v3", .data = &b121ew03_v3 },
	{ .compatible = "auo,b121ew07-v0", .data = &b121ew07_v0 },
	{ .compatible = "auo,b125han02.0", .data = &b125han02_0 },
	{ .compatible = "auo,b140rw02-v2", .data = &b140rw02_v2 },
	{ .compatible = "auo,b156xtn02.0", .data = &b156xtn02_0 },
	{ .compatible = AUO_LVDS_FAMILY, .data = &notebook_lvds },
	{ }
};
MODULE_DEVICE_TABLE(of, auo_models);
