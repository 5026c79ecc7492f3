// SPDX-License-Identifier: GPL-2.0-only
/*
 * auo,notebook-lvds with real units' EDIDs, and mutants of them. Each needs a
 * new binding, and the display is slow to follow, so a bare connector asks.
 */

#include <linux/firmware.h>

#include <drm/drm_drv.h>
#include <drm/drm_modes.h>

#include "fixture.h"

#define TIMING	54	/* the first, in an EDID */
#define MUTANTS	300

/* The file edid/family has a row for each real unit. */
struct unit {
	u8 links;	/* or 0 for eDP */
	u8 edid[EDID_LENGTH];
};

static struct drm_device *drm;
static struct drm_connector connector;

static void plug(struct kunit *test, const struct fx_rig *row)
{
	static const char *const parts[] = {
		"pins", "pwm", "ddc", "vdd", "vled", "backlight", "panel",
	};
	int i;

	fx_describe(test, row->id, row->rig);
	for (i = 0; i < ARRAY_SIZE(parts); i++)
		vb_add_device(parts[i]);
	fx_find();
	KUNIT_ASSERT_NOT_NULL(test, fx.panel);
}

/* Return whether the driver offers a mode for @edid, and be ready for the next. */
static bool mode_for(struct kunit *test, const u8 *edid, struct drm_display_mode *mode)
{
	struct device *panel = fx.panel->dev;
	struct drm_display_mode *offered;

	vb_fit_edid(edid);

	mutex_lock(&drm->mode_config.mutex);
	drm_panel_get_modes(fx.panel, &connector);
	offered = list_first_entry_or_null(&connector.probed_modes, struct drm_display_mode, head);
	if (offered) {
		*mode = *offered;
		list_del(&offered->head);
		drm_mode_destroy(drm, offered);
	}
	mutex_unlock(&drm->mode_config.mutex);
	KUNIT_ASSERT_TRUE(test, list_empty(&connector.probed_modes));

	/* A model lasts as long as the binding. */
	if (offered) {
		KUNIT_ASSERT_EQ(test, device_reprobe(panel), 0);
		fx_find();
		KUNIT_ASSERT_NOT_NULL(test, fx.panel);
	}

	return offered;
}

/* The checker, which has read the EDID for itself, judges the mode that is offered. */
static void expect_legal_mode(struct kunit *test, const struct drm_display_mode *m)
{
	u32 links = vb.sheet->mode.links;
	struct vb_video video = {
		m->clock,
		{ m->hdisplay, m->hsync_start - m->hdisplay, m->hsync_end - m->hsync_start,
		  m->htotal - m->hsync_end },
		{ m->vdisplay, m->vsync_start - m->vdisplay, m->vsync_end - m->vsync_start,
		  m->vtotal - m->vsync_end },
		3 * connector.display_info.bpc, links,
	};

	vb_check_video(&vb.checker, &video);
	fx_expect_rules_kept(test);
	KUNIT_EXPECT_EQ(test, m->clock, vb.sheet->mode.khz);

	KUNIT_EXPECT_TRUE(test, video.h.front && video.h.sync && video.h.back);
	KUNIT_EXPECT_TRUE(test, video.v.front && video.v.sync && video.v.back);
	KUNIT_EXPECT_LE(test, video.h.front | video.h.back | video.v.front | video.v.back, 255);
	KUNIT_EXPECT_EQ(test, (video.h.front | video.h.sync | video.h.back) % links, 0);
}

static const struct fx_rig kinds[] = { { ANY, "plain" }, { ANY_DUAL, "plain" } };

FX_NAMER(fx_rig)
KUNIT_ARRAY_PARAM(kinds, kinds, name_fx_rig);

/* The real units, or NULL. */
static const struct firmware *load_units(void)
{
	const struct firmware *units;

	return request_firmware_direct(&units, "edid/family", NULL) ? NULL : units;
}

/* Each socket gets the units of its kind, and every eDP one. */
static void every_real_unit_gets_its_mode(struct kunit *test)
{
	const struct fx_rig *row = test->param_value;
	const struct firmware *file = load_units();
	unsigned int links, i, lit = 0, refused = 0;

	if (!file)
		kunit_skip(test, "no family.tsv beside EDID_DIR");

	plug(test, row);
	links = vb.sheet->mode.links;

	for (i = 0; i < file->size / sizeof(struct unit); i++) {
		const struct unit *unit = (const struct unit *)file->data + i;
		struct drm_display_mode mode;
		bool offered;

		if (unit->links && unit->links != links)
			continue;

		offered = mode_for(test, unit->edid, &mode);
		KUNIT_EXPECT_EQ_MSG(test, offered, (bool)unit->links, "row %u", i + 1);
		refused += !offered;
		if (!offered)
			continue;

		expect_legal_mode(test, &mode);
		KUNIT_EXPECT_LT_MSG(test, abs(mode.width_mm - (int)vb.sheet->width_mm), 30,
				    "row %u", i + 1);
		lit++;
	}
	release_firmware(file);

	kunit_info(test, "%u with a mode, %u refused\n", lit, refused);
	KUNIT_EXPECT_TRUE(test, lit && refused);
	KUNIT_EXPECT_EQ(test, vb.checker.edges, 0);
}

static void mutate(u8 *edid)
{
	unsigned int flips;

	/* Mostly in the timing and with a good checksum, to get past the first checks */
	for (flips = 1 << fx_random(4); flips; flips--) {
		unsigned int at = fx_random(3) ? TIMING + fx_random(18) : fx_random(EDID_LENGTH);

		edid[at] = fx_random(2) ? fx_random(256) : edid[at] ^ BIT(fx_random(8));
	}
	if (fx_random(16))
		fx_mend_checksum(edid);
}

/* Whatever the EDID, there is a legal mode or none. Real units are the start, if given. */
static void a_mutant_is_legal_or_refused(struct kunit *test)
{
	const struct fx_rig *row = test->param_value;
	const struct firmware *file = load_units();
	unsigned int links, taken = 0, refused = 0;
	struct drm_display_mode mode;
	u8 start[EDID_LENGTH], edid[EDID_LENGTH];

	kunit_info(test, "seed %u\n", fx.seed);
	plug(test, row);
	links = vb.sheet->mode.links;
	memcpy(start, vb.edid, EDID_LENGTH);

	while (taken + refused < MUTANTS) {
		if (file) {
			const struct unit *unit = (const struct unit *)file->data +
						  fx_random(file->size / sizeof(*unit));

			if (unit->links == links)
				memcpy(start, unit->edid, EDID_LENGTH);
		}

		memcpy(edid, start, EDID_LENGTH);
		mutate(edid);
		if (!mode_for(test, edid, &mode)) {
			refused++;
			continue;
		}

		KUNIT_EXPECT_EQ(test, vb.sheet->mode.links, links);
		expect_legal_mode(test, &mode);
		taken++;
	}
	release_firmware(file);

	KUNIT_EXPECT_GT(test, taken, MUTANTS / 10);
	KUNIT_EXPECT_GT(test, refused, MUTANTS / 10);
	KUNIT_EXPECT_EQ(test, vb.checker.edges, 0);
}

static int add_connector(struct kunit_suite *suite)
{
	static const struct drm_driver driver = { .driver_features = DRIVER_MODESET };
	static const struct drm_connector_funcs funcs;

	/* The panel's ancestor, so that the driver's guard can make no link to it */
	drm = drm_dev_alloc(&driver, &platform_bus);

	return PTR_ERR_OR_ZERO(drm) ?: drmm_mode_config_init(drm) ?:
	       drmm_connector_init(drm, &connector, &funcs, DRM_MODE_CONNECTOR_LVDS, NULL);
}

static void remove_connector(struct kunit_suite *suite)
{
	drm_dev_put(drm);
}

static struct kunit_case cases[] = {
	FX_EACH(every_real_unit_gets_its_mode, kinds),
	FX_EACH(a_mutant_is_legal_or_refused, kinds),
	{ }
};

FX_SUITE(units, cases, .suite_init = add_connector, .suite_exit = remove_connector);

MODULE_DESCRIPTION("panel-auo: real and mutated EDIDs");
MODULE_LICENSE("GPL");
