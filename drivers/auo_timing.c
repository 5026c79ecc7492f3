// SPDX-License-Identifier: GPL-2.0-only
/* Check a mode against a model's limits, or fit one to a clock. No side effects. */

#include <linux/kernel.h>
#include <linux/math64.h>

#include "auo_timing.h"

#define TARGET_HZ	60

/* The SN65DSI8x bridges have 8-bit porch registers. Even, for dual link. */
#define PORCH_MAX	254U

/* The range of a total, from its four parts. */
static struct timing_entry total(const struct timing_entry *active,
				 const struct timing_entry *front,
				 const struct timing_entry *sync,
				 const struct timing_entry *back)
{
	return (struct timing_entry){
		.min = active->min + front->min + sync->min + back->min,
		.max = active->max + front->max + sync->max + back->max,
	};
}

static struct timing_entry htotals(const struct display_timing *t)
{
	return total(&t->hactive, &t->hfront_porch, &t->hsync_len, &t->hback_porch);
}

static struct timing_entry vtotals(const struct display_timing *t)
{
	return total(&t->vactive, &t->vfront_porch, &t->vsync_len, &t->vback_porch);
}

static __printf(2, 3) bool refuse(char *why, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(why, AUO_WHY_LEN, format, args);
	va_end(args);

	return false;
}

static bool within(char *why, const char *what, u64 value, u32 min, u32 max)
{
	if (value >= min && value <= max)
		return true;

	return refuse(why, "%s is %llu; use %u to %u", what, value, min, max);
}

/* DRM keeps the clock in whole kHz, so that is what counts. */
static bool clock_is_legal(const struct auo_model *model, const char *what, u32 hz, char *why)
{
	const struct timing_entry *range = &model->timing.pixelclock;
	u32 kept = rounddown(hz, 1000);

	if (kept >= range->min && kept <= range->max)
		return true;

	if (model->links == 2 && kept >= range->min / 2 && kept <= range->max / 2)
		return refuse(why,
			      "%s is %u, which is per link; give it for both links together: %u to %u",
			      what, hz, range->min, range->max);

	return within(why, what, hz, range->min, range->max);
}

/* Return true if the panel takes @vm. Otherwise @why gets the value and its range. */
bool auo_timing_check(const struct auo_model *model, const struct videomode *vm, char *why)
{
	const struct display_timing *t = &model->timing;
	struct timing_entry hs = htotals(t), vs = vtotals(t);
	u64 htotal = (u64)vm->hactive + vm->hfront_porch + vm->hsync_len + vm->hback_porch;
	u64 vtotal = (u64)vm->vactive + vm->vfront_porch + vm->vsync_len + vm->vback_porch;
	u32 frame, centi_hz;

	if (model->links == 2 && vm->hactive == t->hactive.typ / 2)
		return refuse(why,
			      "hactive is %u, which is per link; give figures for both links together: hactive %u, clock-frequency %u to %u",
			      vm->hactive, t->hactive.typ, t->pixelclock.min, t->pixelclock.max);

	if (vm->hactive != t->hactive.typ || vm->vactive != t->vactive.typ)
		return refuse(why, "hactive x vactive is %ux%u; use %ux%u",
			      vm->hactive, vm->vactive, t->hactive.typ, t->vactive.typ);

	if (vm->flags & (DISPLAY_FLAGS_INTERLACED | DISPLAY_FLAGS_DOUBLESCAN |
			 DISPLAY_FLAGS_DOUBLECLK))
		return refuse(why, "interlaced, doublescan or doubleclk is set; remove it");

	if (vm->flags & DISPLAY_FLAGS_DE_LOW)
		return refuse(why, "de-active is 0; use 1");

	if (!clock_is_legal(model, "clock-frequency", vm->pixelclock, why) ||
	    !within(why, "the horizontal total", htotal, hs.min, hs.max) ||
	    !within(why, "the vertical total", vtotal, vs.min, vs.max))
		return false;

	if ((vm->hfront_porch | vm->hsync_len | vm->hback_porch) % model->links)
		return refuse(why,
			      "hfront-porch, hsync-len and hback-porch are %u, %u and %u; use even values, as each link gets half",
			      vm->hfront_porch, vm->hsync_len, vm->hback_porch);

	frame = htotal * vtotal;
	if (model->max_frame && !within(why, "the product of the totals", frame,
					hs.min * vs.min, model->max_frame))
		return false;

	centi_hz = div_u64(rounddown(vm->pixelclock, 1000) * 100ULL, frame);
	if (centi_hz < model->min_hz * 100)
		return refuse(why, "the frame rate is %u.%02u Hz; use %u Hz or more",
			      centi_hz / 100, centi_hz % 100, model->min_hz);

	return true;
}

/* Share out @blank in the proportions that the three have, in multiples of @step. */
static void split_blanking(u32 blank, u32 step, u32 *front, u32 *sync, u32 *back)
{
	u32 old = *front + *sync + *back;

	*front = clamp(rounddown(blank * *front / old, step), step, PORCH_MAX);
	*sync = clamp(rounddown(blank * *sync / old, step), step, PORCH_MAX);
	*back = min(blank - *front - *sync, PORCH_MAX);
	*front = min(blank - *back - *sync, PORCH_MAX);
	*sync = blank - *back - *front;
}

/*
 * Make @vm the legal mode nearest to 60 Hz at @hz, rounded down to kHz: one kHz
 * too many sends a Raspberry Pi to its next divider. Fails like auo_timing_check().
 */
bool auo_timing_fit(const struct auo_model *model, u32 hz, struct videomode *vm, char *why)
{
	const struct display_timing *t = &model->timing;
	struct timing_entry hs = htotals(t), vs = vtotals(t);
	u32 hmax = min(hs.max, t->hactive.typ + 3 * PORCH_MAX);
	u32 vmax = min(vs.max, t->vactive.typ + 3 * PORCH_MAX);
	u32 clock = rounddown(hz, 1000), step = model->links;
	u32 best_h = hs.min, best_v = vs.min;
	u64 best = U64_MAX;
	u32 v, up;

	if (!clock_is_legal(model, "the clock", hz, why))
		return false;

	for (v = vs.min; v <= vmax; v++) {
		/* The line lengths on either side of 60 Hz */
		for (up = 0; up <= step; up += step) {
			u32 h = clamp(rounddown(clock / (TARGET_HZ * v), step) + up, hs.min, hmax);
			u64 error = abs((s32)(clock - TARGET_HZ * h * v));

			if (model->max_frame && h * v > model->max_frame)
				continue;

			error = div_u64(error << 32, h * v);
			if (error < best) {
				best = error;
				best_h = h;
				best_v = v;
			}
		}
	}

	videomode_from_timing(t, vm);
	vm->pixelclock = clock;
	split_blanking(best_h - vm->hactive, step,
		       &vm->hfront_porch, &vm->hsync_len, &vm->hback_porch);
	split_blanking(best_v - vm->vactive, 1,
		       &vm->vfront_porch, &vm->vsync_len, &vm->vback_porch);

	return auo_timing_check(model, vm, why);
}
