/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_TIMING_H
#define AUO_TIMING_H

#include <video/videomode.h>

#include "auo_model.h"

/* Room for the reason why a mode or a clock is refused. */
#define AUO_WHY_LEN	160

bool auo_timing_check(const struct auo_model *model, const struct videomode *vm, char *why);
bool auo_timing_fit(const struct auo_model *model, u32 hz, struct videomode *vm, char *why);

#endif
