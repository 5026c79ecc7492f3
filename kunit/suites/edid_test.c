// SPDX-License-Identifier: GPL-2.0-only
/* The EDID cross-check: it may speak, but it never changes the picture or its timing. */

#include <drm/drm_property.h>

#include "fixture.h"

#define PRODUCT		10
#define FIRST_TIMING	54
#define CHECKSUM	127

FX_MODELS();

static void plug(struct kunit *test, const struct vb_datasheet *sheet)
{
	fx_plug(test, sheet->id, sheet->edp ? "aux_bus" : "plain");
}

/* Light the panel twice, and return whether the connector got the EDID. */
static bool light(struct kunit *test)
{
	struct drm_connector *connector = vb_display_connector();

	fx_cycle(test);
	KUNIT_EXPECT_EQ(test, vb_display_probe_modes(), 1 + !!vb.sheet->slow_khz);
	fx_cycle(test);

	KUNIT_EXPECT_EQ(test, vb.checker.results[VB_VDD_OFF_TIME].count, 1);
	KUNIT_EXPECT_EQ(test, vb.video.khz, vb.sheet->mode.khz);
	KUNIT_EXPECT_EQ(test, connector->display_info.bpc, 6);
	KUNIT_EXPECT_EQ(test, connector->display_info.width_mm, vb.sheet->width_mm);

	return connector->edid_blob_ptr;
}

static void the_expected_product_is_offered_in_silence(struct kunit *test)
{
	plug(test, test->param_value);

	KUNIT_ASSERT_TRUE(test, light(test));
	KUNIT_EXPECT_EQ(test, memcmp(vb_display_connector()->edid_blob_ptr->data, vb.edid,
				     EDID_LENGTH), 0);
	KUNIT_EXPECT_EQ(test, vb.edid_bytes_read, EDID_LENGTH);
	fx_expect_message(test, NULL);
}

static const struct swap {
	struct fx_rig base;	/* the rig is the panel whose EDID is fitted */
	const char *message;
} swaps[] = {
	{ { CCFL, B121 }, "is AUO 0x7014 1280x800 \"B121EW07 V0\", not a B121EW03 V3; the size" },
	{ { LVDS, B121 }, "\"B121EW07 V0\", not a B156XTN02.0; try compatible auo,b121ew07-v0" },
	{ { DUAL, CCFL }, "try compatible auo,b121ew03-v3" },
	{ { EDP, LVDS }, "try compatible auo,b156xtn02.0" },
	/* The size alone never suggests one of ours: these have a B121's and the eDP's. */
	{ { LVDS, ANY }, "try compatible auo,notebook-lvds" },
	{ { DUAL, ANY_DUAL }, "try compatible auo,notebook-lvds" },
};

FX_NAMER(swap)
KUNIT_ARRAY_PARAM(swaps, swaps, name_swap);

static void names_another_panel_once(struct kunit *test)
{
	const struct swap *row = test->param_value;

	plug(test, vb_datasheet(row->base.id));
	KUNIT_ASSERT_EQ(test, vb_load_edid(row->base.rig), 0);

	KUNIT_EXPECT_FALSE(test, light(test));
	fx_expect_message(test, row->message);
}

static void names_a_size_that_we_lack(struct kunit *test)
{
	fx_plug(test, LVDS, "plain");
	vb.edid[FIRST_TIMING + 2] = 0;
	fx_mend_checksum(vb.edid);

	KUNIT_EXPECT_FALSE(test, light(test));
	fx_expect_message(test, "0\", not a B156XTN02.0; try compatible auo,notebook-lvds");
}

enum defect { NONE, NO_BUS, ABSENT, ONES, ZEROES, BAD_CHECKSUM, SLOW, DEFECTS };

static s64 time_to_light_us(struct kunit *test, const char *id, enum defect defect)
{
	s64 us;

	if (defect == NO_BUS)
		fx_plug(test, id, "no_ddc");
	else
		plug(test, vb_datasheet(id));

	vb.faults = defect == ABSENT ? VB_FAULT_DDC : 0;
	vb.ddc_delay_ms = defect == SLOW ? 900 : 0;
	vb.edid[CHECKSUM] ^= defect == BAD_CHECKSUM;
	if (defect == ONES || defect == ZEROES)
		memset(vb.edid, defect == ONES ? 0xff : 0, EDID_LENGTH);

	fx_cycle(test);
	us = ktime_us_delta(vb.checker.rose[VB_LIGHT], vb.checker.rose[VB_LINK]);
	fx_cycle(test);
	fx_expect_message(test, defect >= ABSENT && defect < SLOW ? "no usable EDID" : NULL);

	/* A later modeset still gets it. */
	if (defect == ABSENT) {
		vb.faults = 0;
		fx_cycle(test);
		vb_display_probe_modes();
		KUNIT_EXPECT_NOT_NULL(test, vb_display_connector()->edid_blob_ptr);
	}
	fx_unplug(test);

	return us;
}

static const struct fx_rig buses[] = { { LVDS, "DDC" }, { EDP, "AUX" } };

FX_NAMER(fx_rig)
KUNIT_ARRAY_PARAM(buses, buses, name_fx_rig);

static void no_edid_changes_the_time_to_light(struct kunit *test)
{
	const struct fx_rig *row = test->param_value;
	s64 without = time_to_light_us(test, row->id, NO_BUS);
	enum defect defect;

	for (defect = NONE; defect < DEFECTS; defect++)
		KUNIT_EXPECT_LT_MSG(test, abs(time_to_light_us(test, row->id, defect) - without),
				    1000, "defect %d", defect);
}

static void survives_mutations(struct kunit *test)
{
	int round, flips;

	for (round = 0; round < 4; round++) {
		plug(test, test->param_value);

		/* Mostly past the header and with a good checksum, to reach the parsers. */
		for (flips = 1 << fx_random(6); flips; flips--)
			vb.edid[round ? 12 + fx_random(116) : fx_random(128)] = fx_random(256);
		if (round)
			fx_mend_checksum(vb.edid);

		light(test);
		fx_unplug(test);
	}
}

/* The model of that size and product; failing that, of that size; failing that, any. */
static const struct vb_datasheet *model_for(const u8 *edid, const char **message)
{
	const u8 *timing = edid + FIRST_TIMING;
	const struct vb_datasheet *sheet, *best = vb_datasheets;

	*message = "";
	for (sheet = vb_datasheets; sheet < vb_datasheets + VB_MODELS; sheet++) {
		if (sheet->mode.h.active != (timing[2] | (timing[4] >> 4) << 8) ||
		    sheet->mode.v.active != (timing[5] | (timing[7] >> 4) << 8))
			continue;

		if (sheet->product == (edid[PRODUCT] | edid[PRODUCT + 1] << 8)) {
			*message = NULL;
			return sheet;
		}
		*message = "the size matches";
		best = sheet;
	}

	return best;
}

static void real_units_light(struct kunit *test)
{
	const char *message;
	char name[32];
	int i;

	for (i = 0; ; i++) {
		snprintf(name, sizeof(name), "unit-%d", i);
		if (vb_load_edid(name))
			break;

		kunit_info(test, "%s\n", name);
		plug(test, model_for(vb.edid, &message));
		vb_load_edid(name);
		KUNIT_EXPECT_EQ(test, light(test), !message);
		fx_expect_message(test, message);
		fx_unplug(test);
	}

	if (!i)
		kunit_skip(test, "no EDID_DIR");
}

static struct kunit_case cases[] = {
	FX_EACH_MODEL(the_expected_product_is_offered_in_silence),
	FX_EACH(names_another_panel_once, swaps),
	KUNIT_CASE(names_a_size_that_we_lack),
	FX_EACH(no_edid_changes_the_time_to_light, buses),
	FX_EACH_MODEL(survives_mutations),
	KUNIT_CASE(real_units_light),
	{ }
};

FX_SUITE(edid, cases);

MODULE_DESCRIPTION("panel-auo: the EDID cross-check");
MODULE_LICENSE("GPL");
