/* SPDX-License-Identifier: GPL-2.0-only */
/* Judges timestamped edges, modes and PWM settings against one datasheet. */
#ifndef VB_CHECKER_H
#define VB_CHECKER_H

#include <linux/ktime.h>

#include "datasheet.h"

struct seq_file;

enum vb_signal { VB_VDD, VB_HPD, VB_LINK, VB_VLED, VB_PWM, VB_ENABLE, VB_LIGHT, VB_SIGNALS };

#define VB_LOG	128

struct vb_checker {
	const struct vb_datasheet *sheet;
	unsigned long switched;		/* signals that the board can switch, as bits */
	bool level[VB_SIGNALS];
	ktime_t rose[VB_SIGNALS];
	ktime_t fell[VB_SIGNALS];

	unsigned long broken;		/* rules, as bits */
	struct vb_result {
		unsigned int count;
		s64 last;		/* millionths of the rule's unit */
		char violation[128];	/* the first */
	} results[VB_RULES];

	unsigned int edges;
	struct {
		ktime_t at;
		u8 signal;
		bool level;
	} log[VB_LOG];			/* the last few */
};

extern const char *const vb_signal_names[VB_SIGNALS];

void vb_check_start(struct vb_checker *c, const struct vb_datasheet *sheet,
		    unsigned long switched, unsigned long high);
void vb_check_edge(struct vb_checker *c, enum vb_signal signal, bool level, ktime_t now);
void vb_check_overdue(struct vb_checker *c, ktime_t now);
void vb_check_video(struct vb_checker *c, const struct vb_video *video);
void vb_check_pwm(struct vb_checker *c, u64 period_ns, u64 duty_ns);
void vb_check_transfer(struct vb_checker *c, bool aux, ktime_t now);
void vb_check_show(const struct vb_checker *c, struct seq_file *m);

#endif
