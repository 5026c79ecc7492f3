// SPDX-License-Identifier: GPL-2.0-only
/* Random panel calls, writes, suspends, faults and pauses, checked after every step. */

#include "fixture.h"

#define STEPS	2000

FX_MODELS();

/* What the host and the user have asked for */
static struct {
	bool link, enabled, asleep, blanked;
	unsigned int level;
	unsigned int lit_steps;
} want;

static const struct {
	unsigned long fault;
	unsigned long excused;	/* what a line that is stuck on cannot but break */
} faults[] = {
	{ VB_FAULT(VB_PIN_VDD, 1) }, { VB_FAULT(VB_PIN_VDD, 0) },
	{ VB_FAULT(VB_PIN_VDD_SWITCH, 1) }, { VB_FAULT(VB_PIN_VDD_SWITCH, 0) },
	{ VB_FAULT(VB_PIN_VLED, 1) }, { VB_FAULT(VB_PIN_VLED, 0) },
	{ VB_FAULT(VB_PIN_PWM, 1) }, { VB_FAULT(VB_PIN_ENABLE, 1) },
	{ VB_FAULT_HPD }, { VB_FAULT_DDC },
	{ VB_FAULT(VB_PIN_PWM, 0),
	  BIT(VB_PWM_TO_VLED_OFF) | BIT(VB_ENABLE_TO_PWM_OFF) | BIT(VB_UNPOWERED) },
	{ VB_FAULT(VB_PIN_ENABLE, 0), BIT(VB_ENABLE_TO_PWM_OFF) | BIT(VB_UNPOWERED) },
};

/* Calls go straight to the driver, as Linux 6.1 passes them on. */
static void host_up(void)
{
	if (!fx.panel->funcs->prepare(fx.panel) && !want.link) {
		fx_pause(fx_random(35));
		vb_display_link(true);
		want.link = true;
	}

	/* As a real host does, even after a failed prepare */
	fx.panel->funcs->enable(fx.panel);
	if (want.link && !want.enabled && !want.asleep)
		want.blanked = false;
	want.enabled = want.link;
}

static void host_down(bool all_the_way)
{
	fx.panel->funcs->disable(fx.panel);
	want.enabled = false;
	if (!all_the_way)
		return;

	vb_display_link(false);
	want.link = false;
	fx_pause(fx_random(25));
	fx.panel->funcs->unprepare(fx.panel);
}

static void toggle_sleep(void)
{
	struct device *dev = fx.panel->dev;

	want.asleep = !want.asleep;
	(want.asleep ? dev->driver->pm->suspend : dev->driver->pm->resume)(dev);
	if (!want.asleep && want.enabled)
		want.blanked = false;
}

static void step(void)
{
	switch (fx_random(12)) {
	case 0 ... 2:
		host_up();
		break;
	case 3 ... 4:
		host_down(fx_random(3));
		break;
	case 5 ... 6:
		want.level = fx_random(4) ? fx_random(256) : 0;
		fx_brightness(want.level);
		break;
	case 7:
		want.blanked = !fx_random(3);
		fx_bl_power(!want.blanked);
		break;
	case 8:
		if (want.asleep || !fx_random(3))
			toggle_sleep();
		break;
	case 9:
		vb_display_probe_modes();
		break;
	default:
		fx_pause(fx_random(1 << fx_random(11)));
	}
}

/* One clean cycle must clear whatever a fault has left. */
static void end_fault(struct kunit *test)
{
	vb.faults = 0;
	host_down(true);
	host_up();
	host_down(true);
	fx_expect_rules_kept(test);

	vb.checker.broken &= ~fx.excused;
	fx.excused = 0;
}

static void random_steps_keep_the_datasheet(struct kunit *test)
{
	unsigned int i, fault_steps = 0;

	kunit_info(test, "seed %u\n", fx.seed);
	fx_plug(test, fx_model(test), "faulty");
	memset(&want, 0, sizeof(want));
	want.level = fx.backlight->props.brightness;

	for (i = 0; i < STEPS; i++) {
		bool lit;

		if (!fault_steps && !fx_random(40)) {
			unsigned int which = fx_random(ARRAY_SIZE(faults));

			vb.faults = faults[which].fault;
			fx.excused = faults[which].excused;
			fault_steps = 1 + fx_random(10);
		}

		step();
		if (fault_steps && !--fault_steps)
			end_fault(test);

		/* A fault may keep the panel dark, but nothing may light it unasked. */
		lit = want.enabled && !want.asleep && !want.blanked && want.level;
		if (!lit || !fault_steps)
			KUNIT_ASSERT_EQ_MSG(test, vb_level(VB_LIGHT), lit, "step %u", i);
		KUNIT_ASSERT_EQ_MSG(test, vb_level(VB_VDD), want.link, "step %u", i);
		KUNIT_ASSERT_EQ_MSG(test, vb_broken() & ~fx.excused, 0, "step %u", i);
		want.lit_steps += lit;
	}
	end_fault(test);

	KUNIT_EXPECT_GT(test, want.lit_steps, STEPS / 10);
	KUNIT_EXPECT_GT(test, vb.faults_hit, 0);
}

static struct kunit_case cases[] = {
	FX_EACH_MODEL(random_steps_keep_the_datasheet),
	{ }
};

FX_SUITE(random, cases);

MODULE_DESCRIPTION("panel-auo: random sequences");
MODULE_LICENSE("GPL");
