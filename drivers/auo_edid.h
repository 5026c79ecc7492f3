/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_EDID_H
#define AUO_EDID_H

#include <linux/workqueue.h>

#include <drm/drm_edid.h>

#include "auo_model.h"

enum auo_edid_result {
	AUO_EDID_NO_BUS,
	AUO_EDID_UNREAD,
	AUO_EDID_ABSENT,
	AUO_EDID_CORRUPT,
	/* From here on the EDID is valid, and is never read or written again. */
	AUO_EDID_EXPECTED,
	AUO_EDID_OTHER_PRODUCT,
	AUO_EDID_OTHER_SIZE,
};

struct auo_edid {
	struct device *dev;
	const struct auo_model *model;
	struct i2c_adapter *ddc;
	struct i2c_adapter *own_ddc;	/* the same, unless it is the AUX channel's */
	struct work_struct work;
	enum auo_edid_result result;	/* use auo_edid_result() */
	struct edid block;
	char identity[48];		/* vendor, product, size and name */
	const char *suits;		/* our compatible for another size, or NULL */
};

int auo_edid_init(struct auo_edid *id, struct device *dev, const struct auo_model *model,
		  struct i2c_adapter *aux_ddc);
void auo_edid_start(struct auo_edid *id);
void auo_edid_stop(struct auo_edid *id);
enum auo_edid_result auo_edid_result(const struct auo_edid *id);
void auo_edid_offer(const struct auo_edid *id, struct drm_connector *connector);

#endif
