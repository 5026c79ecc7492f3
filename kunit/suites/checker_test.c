// SPDX-License-Identifier: GPL-2.0-only
/* Break each of the checker's rules on purpose, on the board's pins, with no driver. */

#include <linux/ctype.h>

#include <drm/display/drm_dp_helper.h>

#include "fixture.h"

/*
 * A script is a list of pauses in ms and of letters, capital for up: Vdd, Link,
 * Supply of the backlight, Pwm, Enable; A is an AUX transfer.
 */
struct breach {
	const char *id;
	const char *script;
	enum vb_rule rule;
	const char *report;
	struct vb_video video;	/* fields that are not 0 replace the datasheet's */
	u32 period, duty;
};

#define LIT	"V 10 L S 200 P 60 E "
#define SHOW	"V 10 L"

static const struct breach breaches[] = {
	{ LVDS, "V 9 L", VB_VDD_TO_LINK, "T2, VDD to link: limit 10 to 50 ms, measured 9." },
	{ LVDS, "V 51 L", VB_VDD_TO_LINK, "measured 51." },
	{ LVDS, "V 70", VB_VDD_TO_LINK, "measured 70." },
	{ LVDS, "V 80 v", VB_VDD_TO_LINK, "measured 80." },
	{ EDP, "V 59 L", VB_HPD_TO_LINK, "T4, HPD to link: limit 0 ms or more, measured the wr" },
	{ EDP, "V 59 A", VB_HPD_TO_AUX, "T3, HPD to AUX" },
	{ LVDS, "V 10 S L", VB_LINK_TO_VLED, "link to VLED" },
	{ LVDS, "V 10 L S 19 P", VB_VLED_TO_PWM, "T8, VLED to PWM: limit 20 ms or more" },
	{ EDP, "V 60 L P 20 S", VB_VLED_TO_PWM, "T14" },
	{ LVDS, "V 10 L S 200 P 9 E", VB_PWM_TO_ENABLE, "T9, PWM to LED_EN" },
	{ LVDS, "V 10 L S 200 E 20 P", VB_PWM_TO_ENABLE, "wrong order" },
	{ DUAL, "V 10 L S 80 P 181 E", VB_PWM_TO_ENABLE, "10 to 180 ms, measured 181." },
	{ B121, "V 10 L S 20 P 179 E", VB_LINK_TO_LIGHT, "T5, link to light: limit 200 ms" },
	{ DUAL, "V 10 L S 200 P 49 E", VB_LINK_TO_LIGHT, "T3, link to light: limit 250 ms" },
	{ EDP, "V 60 L S 20 P 29 E", VB_LINK_TO_LIGHT, "T8, link to light: limit 50 ms" },
	{ LVDS, LIT "e 9 p", VB_ENABLE_TO_PWM_OFF, "T10, LED_EN low to PWM off" },
	{ LVDS, LIT "p", VB_ENABLE_TO_PWM_OFF, "wrong order" },
	{ DUAL, LIT "e 181 p", VB_ENABLE_TO_PWM_OFF, "measured 181." },
	{ LVDS, LIT "e 10 p 9 s", VB_PWM_TO_VLED_OFF, "T11, PWM off to VLED off" },
	{ LVDS, LIT "e 199 l", VB_DARK_TO_LINK_OFF, "T4, dark to link off" },
	{ EDP, "V 60 L S 40 P 10 E l", VB_DARK_TO_LINK_OFF, "T9" },
	{ B121, "V 10 L l 51 v", VB_LINK_OFF_TO_VDD_OFF, "T3, link off to VDD off" },
	{ LVDS, "V 10 L l 51 L", VB_LINK_OFF_TO_VDD_OFF, "T5" },
	{ EDP, "V 60 L l 501", VB_LINK_OFF_TO_VDD_OFF, "T10" },
	{ LVDS, "V v 509 V", VB_VDD_OFF_TIME, "T7, VDD off time: limit 510 ms or more" },
	{ B121, "P", VB_UNPOWERED, "signals without VDD: limit 0, measured 1" },
	{ B121, "V 10 L l E v", VB_UNPOWERED, "signals without VDD" },
	{ LVDS, SHOW, VB_WIDTH, "limit 1366, measured 1368", { .h = { 1368, 16, 16, 182 } } },
	{ LVDS, SHOW, VB_HEIGHT, "measured 767", { .v = { 767, 3, 14, 21 } } },
	{ LVDS, SHOW, VB_CLOCK, "66900 to 80000 kHz, measured 83333", { .khz = 83333 } },
	{ B121, SHOW, VB_HTOTAL, "TH", { .h = { 1280, 1, 1, 19 } } },
	{ B121, SHOW, VB_VTOTAL, "TV", { .v = { 800, 1, 1, 31 } } },
	{ LVDS, SHOW, VB_FRAME, "TH x TV", { .h = { 1366, 16, 16, 260 } } },
	{ DUAL, SHOW, VB_RATE, "50 Hz or more, measured 40.", { .khz = 71870 } },
	{ LVDS, SHOW, VB_BITS, "limit 18, measured 24", { .bits = 24 } },
	{ DUAL, SHOW, VB_LINKS, "limit 2, measured 1", { .links = 1 } },
	{ DUAL, SHOW, VB_FIRST_PIXEL, "first pixel", { .swapped = true } },
	{ B121, SHOW " P", VB_PWM_HZ, "17000 to 18000 Hz, measured 200 Hz", .period = 5000000 },
	{ LVDS, SHOW " S 20 P", VB_PWM_DUTY, "5 to 100 %, measured 4.900", .duty = 49000 },
};

static void name_breach(const struct breach *breach, char *name)
{
	snprintf(name, KUNIT_PARAM_DESC_SIZE, "%s: %s: %s", breach->id, breach->script,
		 breach->report);
}

KUNIT_ARRAY_PARAM(breaches, breaches, name_breach);
FX_MODELS();

static void play(const struct breach *breach)
{
	struct drm_dp_aux_msg msg = { .request = DP_AUX_NATIVE_READ };
	const struct vb_video *change = &breach->video;
	struct vb_video video = vb.sheet->mode;
	struct pwm_state pwm = vb.pwm;
	unsigned int ms = 0;
	const char *step;

	video.khz = change->khz ?: video.khz;
	video.h = change->h.active ? change->h : video.h;
	video.v = change->v.active ? change->v : video.v;
	video.bits = change->bits ?: video.bits;
	video.links = change->links ?: video.links;
	video.swapped = change->swapped;
	pwm.period = breach->period ?: pwm.period;
	pwm.duty_cycle = breach->duty ?: pwm.period >> 1;

	for (step = breach->script; *step; step++) {
		bool up = isupper(*step);

		switch (tolower(*step)) {
		case '0' ... '9':
			ms = ms * 10 + *step - '0';
			if (!isdigit(step[1]))
				fx_pause(ms);
			continue;
		case 'v':
			vb_set_pin(VB_PIN_VDD, up);
			break;
		case 'l':
			vb_set_link(up ? &video : NULL);
			break;
		case 's':
			vb_set_pin(VB_PIN_VLED, up);
			break;
		case 'p':
			pwm.enabled = up;
			vb_set_pwm(&pwm);
			break;
		case 'e':
			vb_set_pin(VB_PIN_ENABLE, up);
			break;
		case 'a':
			vb_aux_transfer(&msg);
			break;
		}
		ms = 0;
	}
}

static void reports_the_breach(struct kunit *test)
{
	const struct breach *breach = test->param_value;
	const char *report = vb.checker.results[breach->rule].violation;

	fx_describe(test, breach->id, "plain");
	fx.excused = BIT(breach->rule);
	play(breach);

	KUNIT_EXPECT_EQ(test, vb_broken(), BIT(breach->rule));
	KUNIT_EXPECT_TRUE_MSG(test, strstr(report, breach->report), "%s", report);
}

static void accepts_a_legal_sequence(struct kunit *test)
{
	struct breach legal = { .script = LIT "e 10 p 10 s 180 l 49 v 510 V 10 L" };

	fx_describe(test, fx_model(test), "plain");
	vb.hpd_ms = 10;
	play(&legal);

	KUNIT_EXPECT_EQ(test, vb_broken(), 0);
	KUNIT_EXPECT_EQ(test, fx_last_ms(VB_VDD_OFF_TIME), 510);
}

static void every_rule_has_a_breach(struct kunit *test)
{
	unsigned long rules = 0;
	int i;

	for (i = 0; i < ARRAY_SIZE(breaches); i++)
		rules |= BIT(breaches[i].rule);

	KUNIT_EXPECT_EQ(test, rules, GENMASK(VB_RULES - 1, 0));
}

static struct kunit_case cases[] = {
	FX_EACH(reports_the_breach, breaches),
	FX_EACH_MODEL(accepts_a_legal_sequence),
	KUNIT_CASE(every_rule_has_a_breach),
	{ }
};

FX_SUITE(checker, cases);

MODULE_DESCRIPTION("panel-auo: the rule checker");
MODULE_LICENSE("GPL");
