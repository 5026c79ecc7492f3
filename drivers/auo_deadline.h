/* SPDX-License-Identifier: GPL-2.0-only */
/* Every wait is a deadline from the edge that it belongs to, so time spent counts. */
#ifndef AUO_DEADLINE_H
#define AUO_DEADLINE_H

#include <linux/delay.h>
#include <linux/ktime.h>
#include <linux/timekeeping.h>

/* Boot time, since a rail that is off stays off through suspend. */
static inline ktime_t auo_now(void)
{
	return ktime_get_boottime();
}

/* msleep() would overshoot by ticks. */
static inline void auo_wait_until(ktime_t deadline)
{
	s64 us = ktime_us_delta(deadline, auo_now());

	if (us >= 0)
		usleep_range(us + 1, us + 50);
}

static inline void auo_wait_after(ktime_t edge, unsigned int ms)
{
	auo_wait_until(ktime_add_ms(edge, ms));
}

#endif
