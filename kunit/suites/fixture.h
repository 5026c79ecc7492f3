/* SPDX-License-Identifier: GPL-2.0-only */
/* What the suites share: a rig, plugged for one case and checked after it. */
#ifndef FIXTURE_H
#define FIXTURE_H

#include <kunit/test.h>
#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include <drm/drm_connector.h>

#include "../board/vboard.h"

#define CCFL	"b121ew03-v3"
#define B121	"b121ew07-v0"
#define DUAL	"b140rw02-v2"
#define LVDS	"b156xtn02.0"
#define EDP	"b125han02.0"
#define ANY	"lvds"		/* these two have no datasheet */
#define ANY_DUAL "dual-lvds"

#define LIMIT(rule)	(vb.sheet->limits[rule].min)

struct fixture {
	struct drm_panel *panel;		/* NULL unless the driver is bound */
	struct backlight_device *backlight;
	unsigned long excused;			/* rules that the case must break */
	struct rnd_state random;		/* from the seed, anew for each case */
	unsigned int seed;
};

extern struct fixture fx;

/* A table's row starts with these. */
struct fx_rig {
	const char *id;
	const char *rig;
};

int fx_init(struct kunit *test);
void fx_exit(struct kunit *test);
void fx_describe(struct kunit *test, const char *id, const char *rig);
void fx_find(void);
void fx_populate(struct kunit *test);
void fx_plug(struct kunit *test, const char *id, const char *rig);
void fx_unplug(struct kunit *test);
void fx_expect_rules_kept(struct kunit *test);
unsigned int fx_set(struct kunit *test, bool on);
void fx_cycle(struct kunit *test);
int fx_brightness(unsigned int level);
int fx_bl_power(bool on);
void fx_expect_message(struct kunit *test, const char *text);
static inline u32 fx_random(u32 below)
{
	return prandom_u32_state(&fx.random) % below;
}

static inline s64 fx_last_ms(enum vb_rule rule)
{
	return div_s64(vb.checker.results[rule].last, NSEC_PER_MSEC);
}

static inline s64 fx_ms_since(ktime_t start)
{
	return ktime_ms_delta(ktime_get_boottime(), start);
}

static inline void fx_pause(unsigned int ms)
{
	usleep_range(ms * USEC_PER_MSEC, ms * USEC_PER_MSEC + 1);
}

static inline void fx_mend_checksum(u8 *edid)
{
	int i;

	edid[EDID_LENGTH - 1] = 0;
	for (i = 0; i < EDID_LENGTH - 1; i++)
		edid[EDID_LENGTH - 1] -= edid[i];
}

static inline void fx_name_model(const struct vb_datasheet *sheet, char *name)
{
	strscpy(name, sheet->label, KUNIT_PARAM_DESC_SIZE);
}

static inline void fx_name_rig(const void *row, char *name)
{
	const struct fx_rig *rig = row;

	snprintf(name, KUNIT_PARAM_DESC_SIZE, "%s %s", rig->id, rig->rig);
}

static inline const char *fx_model(struct kunit *test)
{
	return ((const struct vb_datasheet *)test->param_value)->id;
}

#define FX_MODELS()		KUNIT_ARRAY_PARAM(model, vb_datasheets, fx_name_model)
#define FX_EACH_MODEL(case)	KUNIT_CASE_PARAM(case, model_gen_params)
#define FX_EACH(case, rows)	KUNIT_CASE_PARAM(case, rows##_gen_params)

/* Row types differ, and KUnit wants a namer of exactly the row's type. */
#define FX_NAMER(type)							\
	static void name_##type(const struct type *row, char *name)	\
	{								\
		fx_name_rig(row, name);					\
	}

#define FX_SUITE(subject, cases, ...)			\
	static struct kunit_suite subject##_suite = {	\
		.name = "auo_" #subject,		\
		.init = fx_init,			\
		.exit = fx_exit,			\
		.test_cases = cases,			\
		__VA_ARGS__				\
	};						\
	kunit_test_suite(subject##_suite)

#endif
