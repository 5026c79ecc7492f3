// SPDX-License-Identifier: GPL-2.0-only
/*
 * The driver's table and timing functions against the checker's figures. The
 * module exports nothing, so this compiles the same two files; devicetree_test.c
 * reaches them in the shipped module.
 */

#include <linux/module.h>

/* This module must not answer to the panels' aliases. */
#undef MODULE_DEVICE_TABLE
#define MODULE_DEVICE_TABLE(...)

#include "../../drivers/auo_model.c"
#include "../../drivers/auo_rail.h"
#include "../../drivers/auo_timing.c"
#include "fixture.h"

FX_MODELS();

static const struct auo_model *driver_model(struct kunit *test)
{
	const struct of_device_id *match;

	for (match = auo_models; match->data; match++)
		if (!strcmp(match->compatible + strlen("auo,"), fx_model(test)))
			break;

	KUNIT_ASSERT_NOT_NULL(test, match->data);
	return match->data;
}

static bool checker_accepts(const struct vb_datasheet *sheet, const struct videomode *vm)
{
	static struct vb_checker checker;
	struct vb_video video = sheet->mode;

	video.khz = vm->pixelclock / 1000;
	video.h = (struct vb_axis){ vm->hactive, vm->hfront_porch, vm->hsync_len, vm->hback_porch };
	video.v = (struct vb_axis){ vm->vactive, vm->vfront_porch, vm->vsync_len, vm->vback_porch };

	checker.sheet = sheet;
	checker.broken = 0;
	vb_check_video(&checker, &video);

	return !checker.broken;
}

static u32 step_of(const struct vb_datasheet *sheet)
{
	return sheet->edp ? 1 : sheet->mode.links;
}

static struct videomode with_totals(const struct vb_datasheet *sheet, u32 khz, u32 h, u32 v)
{
	return (struct videomode){
		.pixelclock = khz * 1000,
		.hactive = sheet->mode.h.active, .hback_porch = h - sheet->mode.h.active,
		.vactive = sheet->mode.v.active, .vback_porch = v - sheet->mode.v.active,
	};
}

static u32 least_khz(const struct vb_datasheet *sheet)
{
	const struct vb_limit *l = sheet->limits;

	return max(l[VB_CLOCK].min,
		   DIV_ROUND_UP(l[VB_HTOTAL].min * l[VB_VTOTAL].min * l[VB_RATE].min, 1000));
}

/* Distance from 60 Hz, in mHz */
static u32 off_60(u32 khz, u32 frame)
{
	return abs((s32)div_u64(khz * 1000000ULL, frame) - 60000);
}

static u32 best_by_brute_force(const struct vb_datasheet *sheet, u32 khz)
{
	const struct vb_limit *l = sheet->limits;
	u32 frame_max = l[VB_FRAME].max ?: U32_MAX, best = U32_MAX, h, v;

	for (v = l[VB_VTOTAL].min; v <= min(l[VB_VTOTAL].max, 1400U); v++)
		for (h = l[VB_HTOTAL].min; h <= min(l[VB_HTOTAL].max, 2400U); h += step_of(sheet))
			if (h * v <= frame_max)
				best = min(best, off_60(khz, h * v));

	return best;
}

static void check_fit(struct kunit *test, u32 hz, bool search)
{
	const struct vb_datasheet *sheet = test->param_value;
	u32 khz = hz / 1000, frame;
	char why[AUO_WHY_LEN];
	struct videomode vm;
	bool fits = auo_timing_fit(driver_model(test), hz, &vm, why);

	KUNIT_ASSERT_EQ_MSG(test, fits,
			    khz >= least_khz(sheet) && khz <= sheet->limits[VB_CLOCK].max,
			    "%u Hz", hz);
	if (!fits)
		return;

	KUNIT_ASSERT_EQ(test, vm.pixelclock, khz * 1000);
	KUNIT_ASSERT_TRUE_MSG(test, checker_accepts(sheet, &vm), "%u Hz", hz);
	KUNIT_ASSERT_FALSE(test, (vm.hfront_porch | vm.hsync_len | vm.hback_porch) %
			   step_of(sheet));
	KUNIT_ASSERT_LE(test, vm.hfront_porch | vm.hback_porch | vm.vfront_porch | vm.vback_porch,
			255);
	KUNIT_ASSERT_TRUE(test, vm.hfront_porch && vm.hsync_len && vm.hback_porch &&
			  vm.vfront_porch && vm.vsync_len && vm.vback_porch);

	frame = (vm.hactive + vm.hfront_porch + vm.hsync_len + vm.hback_porch) *
		(vm.vactive + vm.vfront_porch + vm.vsync_len + vm.vback_porch);
	if (search)
		KUNIT_ASSERT_LE_MSG(test, off_60(khz, frame), best_by_brute_force(sheet, khz) + 1,
				    "%u Hz", hz);
}

static void a_fitted_clock_is_legal_or_refused(struct kunit *test)
{
	const struct vb_datasheet *sheet = test->param_value;
	u32 low = least_khz(sheet) * 1000, high = sheet->limits[VB_CLOCK].max * 1000;
	u32 edges[] = { 0, 1, low - 1, low, high, high + 999, high + 1000, U32_MAX };
	int i;

	for (i = 0; i < ARRAY_SIZE(edges); i++)
		check_fit(test, edges[i], edges[i] == low || edges[i] == high);
	for (i = 0; i < 1000; i++)
		check_fit(test, low + fx_random(high - low), i < 5);
	for (i = 0; i < 1000; i++)
		check_fit(test, fx_random(2 * high), false);
}

/* On or next to an end of the range, or anywhere around it */
static u32 around(u32 low, u32 high, u32 step)
{
	u32 near = (fx_random(2) ? low : high) + (fx_random(3) - 1) * step;

	return rounddown(fx_random(2) ? near : low + fx_random(high - low + 20), step);
}

static void the_check_agrees_with_the_datasheet(struct kunit *test)
{
	const struct vb_datasheet *sheet = test->param_value;
	const struct auo_model *model = driver_model(test);
	const struct vb_limit *l = sheet->limits;
	unsigned int accepted = 0, i;
	char why[AUO_WHY_LEN];

	for (i = 0; i < 5000; i++) {
		u32 hmax = l[VB_HTOTAL].min + (20 << fx_random(8));
		u32 vmax = l[VB_VTOTAL].min + (10 << fx_random(8));
		u32 khz = around(least_khz(sheet), l[VB_CLOCK].max, 1);
		u32 h = around(l[VB_HTOTAL].min, min(l[VB_HTOTAL].max, hmax), step_of(sheet));
		u32 v = around(l[VB_VTOTAL].min, min(l[VB_VTOTAL].max, vmax), 1);
		struct videomode vm = with_totals(sheet, khz, h, v);
		bool legal = checker_accepts(sheet, &vm);

		if (auo_timing_check(model, &vm, why) != legal) {
			KUNIT_FAIL(test, "%u kHz, %u x %u: legal is %d", khz, h, v, legal);
			return;
		}
		accepted += legal;
	}

	KUNIT_EXPECT_GT(test, accepted, 250);
	KUNIT_EXPECT_LT(test, accepted, 4750);
}

static void expect_sum(struct kunit *test, struct auo_range total, struct timing_entry active,
		       struct timing_entry front, struct timing_entry sync,
		       struct timing_entry back)
{
	KUNIT_EXPECT_EQ(test, active.min + front.min + sync.min + back.min, total.min);
	KUNIT_EXPECT_EQ(test, active.max + front.max + sync.max + back.max, total.max);
}

static void the_ranges_add_up_to_the_totals(struct kunit *test)
{
	const struct auo_model *model = driver_model(test);
	const struct display_timing *t = &model->timing;

	expect_sum(test, model->htotal, t->hactive, t->hfront_porch, t->hsync_len, t->hback_porch);
	expect_sum(test, model->vtotal, t->vactive, t->vfront_porch, t->vsync_len, t->vback_porch);
}

/* A tidy cycle cannot show a limit that is too wide, or a wait that is too long. */
static void the_limits_are_the_datasheets(struct kunit *test)
{
	const struct vb_datasheet *sheet = test->param_value;
	const struct auo_model *model = driver_model(test);
	const struct auo_backlight_limits *light = &model->backlight;
	const struct auo_delays *delay = &model->delay;
	const struct vb_limit *l = sheet->limits;

	KUNIT_EXPECT_EQ(test, light->hz.min, l[VB_PWM_HZ].min);
	KUNIT_EXPECT_EQ(test, light->hz.typ, sheet->pwm_hz);
	KUNIT_EXPECT_EQ(test, light->hz.max, l[VB_PWM_HZ].max);
	KUNIT_EXPECT_EQ(test, light->min_duty, l[VB_PWM_DUTY].min);
	KUNIT_EXPECT_EQ(test, light->step_max_ms ?: VB_NO_MAX,
			l[VB_PWM_TO_ENABLE].max ?: VB_NO_MAX);

	KUNIT_EXPECT_EQ(test, delay->prepare, l[VB_VDD_TO_LINK].min);
	KUNIT_EXPECT_EQ(test, delay->prepare_max ?: VB_NO_MAX, l[VB_VDD_TO_LINK].max ?: VB_NO_MAX);
	KUNIT_EXPECT_EQ(test, delay->enable, l[VB_LINK_TO_LIGHT].min);
	KUNIT_EXPECT_EQ(test, delay->disable, l[VB_DARK_TO_LINK_OFF].min);
	KUNIT_EXPECT_EQ(test, delay->link_off_max, l[VB_LINK_OFF_TO_VDD_OFF].max);
	KUNIT_EXPECT_EQ(test, AUO_RAIL_MS + delay->unprepare, l[VB_VDD_OFF_TIME].min);
}

static struct kunit_case cases[] = {
	FX_EACH_MODEL(the_limits_are_the_datasheets),
	FX_EACH_MODEL(the_ranges_add_up_to_the_totals),
	FX_EACH_MODEL(a_fitted_clock_is_legal_or_refused),
	FX_EACH_MODEL(the_check_agrees_with_the_datasheet),
	{ }
};

FX_SUITE(timing, cases);

MODULE_DESCRIPTION("panel-auo: mode limits and fitting");
MODULE_LICENSE("GPL");
