// SPDX-License-Identifier: GPL-2.0-only
/* The rules. Nothing here reads a clock or takes a lock. */

#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/math64.h>
#include <linux/seq_file.h>

#include "checker.h"

#define MILLION		1000000LL

/* When the signals that start high rose: long enough ago for any minimum. */
#define LONG_AGO	(-10LL * NSEC_PER_SEC)
#define NEVER		(2 * LONG_AGO)

const char *const vb_signal_names[VB_SIGNALS] = {
	"vdd", "hpd", "link", "vled", "pwm", "enable", "light",
};

static const struct {
	const char *name;
	const char *unit;
} rules[VB_RULES] = {
	[VB_VDD_TO_LINK] = { "VDD to link", " ms" },
	[VB_HPD_TO_LINK] = { "HPD to link", " ms" },
	[VB_LINK_TO_VLED] = { "link to VLED", " ms" },
	[VB_VLED_TO_PWM] = { "VLED to PWM", " ms" },
	[VB_PWM_TO_ENABLE] = { "PWM to LED_EN", " ms" },
	[VB_LINK_TO_LIGHT] = { "link to light", " ms" },
	[VB_ENABLE_TO_PWM_OFF] = { "LED_EN low to PWM off", " ms" },
	[VB_PWM_TO_VLED_OFF] = { "PWM off to VLED off", " ms" },
	[VB_DARK_TO_LINK_OFF] = { "dark to link off", " ms" },
	[VB_LINK_OFF_TO_VDD_OFF] = { "link off to VDD off", " ms" },
	[VB_VDD_OFF_TIME] = { "VDD off time", " ms" },
	[VB_HPD_TO_AUX] = { "HPD to AUX", " ms" },
	[VB_UNPOWERED] = { "signals without VDD", "" },
	[VB_WIDTH] = { "width", "" },
	[VB_HEIGHT] = { "height", "" },
	[VB_CLOCK] = { "pixel clock", " kHz" },
	[VB_HTOTAL] = { "horizontal total", "" },
	[VB_VTOTAL] = { "vertical total", "" },
	[VB_FRAME] = { "clocks a frame", "" },
	[VB_RATE] = { "frame rate", " Hz" },
	[VB_BITS] = { "bits a pixel", "" },
	[VB_LINKS] = { "links or lanes", "" },
	[VB_FIRST_PIXEL] = { "link of the first pixel", "" },
	[VB_PWM_HZ] = { "PWM frequency", " Hz" },
	[VB_PWM_DUTY] = { "PWM duty", " %" },
};

struct text {
	char s[40];
};

static struct text limit_text(const struct vb_checker *c, enum vb_rule rule)
{
	const struct vb_limit *l = &c->sheet->limits[rule];
	struct text t;

	if (l->min == l->max)
		snprintf(t.s, sizeof(t.s), "%u%s", l->min, rules[rule].unit);
	else if (l->max == VB_NO_MAX)
		snprintf(t.s, sizeof(t.s), "%u%s or more", l->min, rules[rule].unit);
	else
		snprintf(t.s, sizeof(t.s), "%u to %u%s", l->min, l->max, rules[rule].unit);

	return t;
}

static struct text value_text(enum vb_rule rule, s64 value)
{
	s32 part;
	s64 whole = div_s64_rem(value, MILLION, &part);
	struct text t;

	if (value < 0)
		snprintf(t.s, sizeof(t.s), "the wrong order");
	else if (part)
		snprintf(t.s, sizeof(t.s), "%lld.%03d%s", whole, part / 1000, rules[rule].unit);
	else
		snprintf(t.s, sizeof(t.s), "%lld%s", whole, rules[rule].unit);

	return t;
}

/* @value is in millionths, so ns for an interval. Negative means out of order. */
static void judge(struct vb_checker *c, enum vb_rule rule, s64 value)
{
	const struct vb_limit *limit = &c->sheet->limits[rule];
	struct vb_result *result = &c->results[rule];

	if (!limit->symbol)
		return;

	result->count++;
	result->last = value;

	if (value >= limit->min * MILLION && value <= limit->max * MILLION)
		return;

	if (!__test_and_set_bit(rule, &c->broken))
		snprintf(result->violation, sizeof(result->violation),
			 "%s, %s: limit %s, measured %s", limit->symbol, rules[rule].name,
			 limit_text(c, rule).s, value_text(rule, value).s);
}

static bool switched(const struct vb_checker *c, enum vb_signal signal)
{
	return test_bit(signal, &c->switched);
}

/* On the way up, @first must be high already. */
static void follows_rise(struct vb_checker *c, enum vb_rule rule, enum vb_signal first, ktime_t now)
{
	if (switched(c, first))
		judge(c, rule, c->level[first] ? now - c->rose[first] : -1);
}

/* On the way down, @first must be low; it counts if it was high along with @second. */
static void follows_fall(struct vb_checker *c, enum vb_rule rule, enum vb_signal first,
			 enum vb_signal second, ktime_t now)
{
	if (!switched(c, first))
		return;

	if (c->level[first])
		judge(c, rule, -1);
	else if (c->fell[first] > c->rose[second])
		judge(c, rule, now - c->fell[first]);
}

static void precedes(struct vb_checker *c, enum vb_rule rule, enum vb_signal later)
{
	if (switched(c, later) && c->level[later])
		judge(c, rule, -1);
}

static bool had_link(const struct vb_checker *c)
{
	return c->rose[VB_LINK] >= c->rose[VB_VDD];
}

/* A maximum is also broken by an edge that never comes. */
void vb_check_overdue(struct vb_checker *c, ktime_t now)
{
	enum vb_rule rule = had_link(c) ? VB_LINK_OFF_TO_VDD_OFF : VB_VDD_TO_LINK;
	s64 waited = now - (had_link(c) ? c->fell[VB_LINK] : c->rose[VB_VDD]);

	if (switched(c, VB_VDD) && c->level[VB_VDD] && !c->level[VB_LINK] &&
	    waited > c->sheet->limits[rule].max * MILLION)
		judge(c, rule, waited);
}
EXPORT_SYMBOL_GPL(vb_check_overdue);

static void check_rise(struct vb_checker *c, enum vb_signal signal, ktime_t now)
{
	switch (signal) {
	case VB_VDD:
		if (c->fell[VB_VDD] != NEVER)
			judge(c, VB_VDD_OFF_TIME, now - c->fell[VB_VDD]);
		break;
	case VB_LINK:
		if (had_link(c))
			vb_check_overdue(c, now);
		else
			follows_rise(c, VB_VDD_TO_LINK, VB_VDD, now);
		follows_rise(c, VB_HPD_TO_LINK, VB_HPD, now);
		precedes(c, VB_LINK_TO_LIGHT, VB_LIGHT);
		break;
	case VB_VLED:
		follows_rise(c, VB_LINK_TO_VLED, VB_LINK, now);
		precedes(c, VB_VLED_TO_PWM, VB_PWM);
		break;
	case VB_PWM:
		follows_rise(c, VB_VLED_TO_PWM, VB_VLED, now);
		precedes(c, VB_PWM_TO_ENABLE, VB_ENABLE);
		break;
	case VB_ENABLE:
		follows_rise(c, VB_PWM_TO_ENABLE, VB_PWM, now);
		break;
	case VB_LIGHT:
		follows_rise(c, VB_LINK_TO_LIGHT, VB_LINK, now);
		break;
	default:
		break;
	}
}

static void check_fall(struct vb_checker *c, enum vb_signal signal, ktime_t now)
{
	switch (signal) {
	case VB_VDD:
		if (had_link(c))
			follows_fall(c, VB_LINK_OFF_TO_VDD_OFF, VB_LINK, VB_VDD, now);
		else
			vb_check_overdue(c, now);
		break;
	case VB_LINK:
		follows_fall(c, VB_DARK_TO_LINK_OFF, VB_LIGHT, VB_LINK, now);
		break;
	case VB_VLED:
		follows_fall(c, VB_PWM_TO_VLED_OFF, VB_PWM, VB_VLED, now);
		break;
	case VB_PWM:
		follows_fall(c, VB_ENABLE_TO_PWM_OFF, VB_ENABLE, VB_PWM, now);
		break;
	default:
		break;
	}
}

static int driven(const struct vb_checker *c, enum vb_signal signal)
{
	return switched(c, signal) && c->level[signal];
}

void vb_check_edge(struct vb_checker *c, enum vb_signal signal, bool level, ktime_t now)
{
	if (c->level[signal] == level)
		return;

	(level ? check_rise : check_fall)(c, signal, now);

	c->level[signal] = level;
	(level ? c->rose : c->fell)[signal] = now;
	c->log[c->edges % VB_LOG].at = now;
	c->log[c->edges % VB_LOG].signal = signal;
	c->log[c->edges++ % VB_LOG].level = level;

	if (!c->level[VB_VDD])
		judge(c, VB_UNPOWERED,
		      (driven(c, VB_LINK) + driven(c, VB_PWM) + driven(c, VB_ENABLE)) * MILLION);
}
EXPORT_SYMBOL_GPL(vb_check_edge);

void vb_check_video(struct vb_checker *c, const struct vb_video *video)
{
	u64 frame = (u64)vb_total(&video->h) * vb_total(&video->v);

	judge(c, VB_WIDTH, video->h.active * MILLION);
	judge(c, VB_HEIGHT, video->v.active * MILLION);
	judge(c, VB_CLOCK, video->khz * MILLION);
	judge(c, VB_HTOTAL, vb_total(&video->h) * MILLION);
	judge(c, VB_VTOTAL, vb_total(&video->v) * MILLION);
	judge(c, VB_FRAME, frame * MILLION);
	judge(c, VB_RATE, frame ? div64_u64(video->khz * 1000 * MILLION, frame) : 0);
	judge(c, VB_BITS, video->bits * MILLION);
	judge(c, VB_LINKS, video->links * MILLION);
	judge(c, VB_FIRST_PIXEL, (1 + video->swapped) * MILLION);
}
EXPORT_SYMBOL_GPL(vb_check_video);

void vb_check_pwm(struct vb_checker *c, u64 period_ns, u64 duty_ns)
{
	judge(c, VB_PWM_HZ, div64_u64(NSEC_PER_SEC * MILLION, period_ns));
	judge(c, VB_PWM_DUTY, div64_u64(duty_ns * 100 * MILLION, period_ns));
}
EXPORT_SYMBOL_GPL(vb_check_pwm);

void vb_check_transfer(struct vb_checker *c, bool aux, ktime_t now)
{
	if (!c->level[VB_VDD])
		judge(c, VB_UNPOWERED, MILLION);
	if (aux)
		follows_rise(c, VB_HPD_TO_AUX, VB_HPD, now);
}
EXPORT_SYMBOL_GPL(vb_check_transfer);

void vb_check_start(struct vb_checker *c, const struct vb_datasheet *sheet,
		    unsigned long switched, unsigned long high)
{
	int signal;

	memset(c, 0, sizeof(*c));
	c->sheet = sheet;
	c->switched = switched;

	for (signal = 0; signal < VB_SIGNALS; signal++) {
		c->level[signal] = test_bit(signal, &high);
		c->rose[signal] = c->level[signal] ? LONG_AGO : NEVER;
		c->fell[signal] = NEVER;
	}
}
EXPORT_SYMBOL_GPL(vb_check_start);

/* One line a rule: symbol, name, limit, last value and verdict, with tabs between. */
void vb_check_show(const struct vb_checker *c, struct seq_file *m)
{
	int rule;

	for (rule = 0; rule < VB_RULES; rule++) {
		const struct vb_result *result = &c->results[rule];
		const char *symbol = c->sheet->limits[rule].symbol;

		if (symbol)
			seq_printf(m, "%s\t%s\t%s\t%s\t%s\n", symbol, rules[rule].name,
				   limit_text(c, rule).s,
				   result->count ? value_text(rule, result->last).s : "-",
				   test_bit(rule, &c->broken) ? "BROKEN" :
				   result->count ? "ok" : "not seen");
	}
}
