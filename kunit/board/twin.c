// SPDX-License-Identifier: GPL-2.0-only
/* A second card with the display's driver name and no output, as on an i.MX8MP. */

#include <drm/drm_drv.h>
#include <drm/drm_mode_config.h>

#include "vboard.h"

static void remove_parent(void *pdev)
{
	platform_device_unregister(pdev);
}

static void remove_card(void *drm)
{
	drm_dev_unplug(drm);
	drm_dev_put(drm);
}

/* It lasts as long as @display is bound. */
int vb_twin_add(struct device *display, const struct drm_driver *driver)
{
	static const struct drm_mode_config_funcs no_funcs;
	struct platform_device *parent;
	struct drm_device *drm;
	int ret;

	parent = platform_device_register_simple("twin", PLATFORM_DEVID_NONE, NULL, 0);
	ret = PTR_ERR_OR_ZERO(parent) ?: devm_add_action_or_reset(display, remove_parent, parent);
	if (ret)
		return ret;

	drm = drm_dev_alloc(driver, &parent->dev);
	if (IS_ERR(drm))
		return PTR_ERR(drm);

	ret = drmm_mode_config_init(drm);
	drm->mode_config.funcs = &no_funcs;
	ret = ret ?: drm_dev_register(drm, 0);
	if (ret) {
		drm_dev_put(drm);
		return ret;
	}

	return devm_add_action_or_reset(display, remove_card, drm);
}
