/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_PANEL_H
#define AUO_PANEL_H

#include <linux/mutex.h>
#include <linux/pm.h>

#include "auo_compat.h"
#include "auo_edid.h"
#include "auo_host.h"
#include "auo_of.h"
#include "auo_power.h"

struct drm_dp_aux;
struct seq_file;

struct auo_panel {
	struct drm_panel base;
	const struct auo_model *model;
	struct auo_config config;
	struct auo_host host;
	struct auo_edid edid;
	struct dentry *debugfs;

	/* How to see HPD, if at all */
	struct gpio_desc *hpd_gpio;
	struct drm_dp_aux *hpd_aux;

	struct mutex lock;	/* serialises the host's calls, PM and shutdown */
	struct auo_power power;
};

/* auo_panel.c */
extern const struct dev_pm_ops auo_panel_pm;
int auo_panel_probe(struct device *dev, struct drm_dp_aux *aux);
void auo_panel_remove(struct device *dev);
int auo_panel_suspend(struct device *dev);

/* auo_edp.c */
extern struct dp_aux_ep_driver auo_aux_driver;
int auo_edp_init(struct auo_panel *ap, struct drm_dp_aux *aux);
int auo_edp_wait_hpd(struct auo_panel *ap);

/* auo_debugfs.c */
int auo_status_show(struct seq_file *m, void *unused);

#endif
