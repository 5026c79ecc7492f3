/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_OF_H
#define AUO_OF_H

#include <drm/drm_connector.h>
#include <video/videomode.h>

#include "auo_model.h"

/* What the devicetree chose */
struct auo_config {
	struct videomode vm;
	u32 khz[3];		/* the clocks to offer it at: preferred first, 0 last */
	const char *source;	/* a property's name, or "datasheet" */
	enum drm_panel_orientation orientation;
};

int auo_of_parse(struct device *dev, const struct auo_model *model, struct auo_config *config);

#endif
