// SPDX-License-Identifier: GPL-2.0-only
/*
 * DRM driver for AUO notebook panels. The generic drivers break these panels'
 * power sequence, which has maximums as well as minimums.
 *
 * Hosts ignore our errors, and older kernels pass on repeated calls, so every
 * callback goes by the real state and not by what should have come before.
 */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/of_device.h>

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_device.h>
#include <drm/drm_modes.h>

#include "auo_backlight.h"
#include "auo_panel.h"

static struct dentry *auo_debugfs_root;

static struct auo_panel *to_auo(struct drm_panel *panel)
{
	return container_of(panel, struct auo_panel, base);
}

static void quiesce(struct auo_panel *ap)
{
	lockdep_assert_held(&ap->lock);

	auo_power_darken(&ap->power);
	auo_edid_stop(&ap->edid);
}

static int auo_panel_prepare(struct drm_panel *panel)
{
	struct auo_panel *ap = to_auo(panel);
	int ret = 0;

	mutex_lock(&ap->lock);
	if (ap->power.state < AUO_POWERED)
		ret = auo_power_on(&ap->power) ?: auo_edp_wait_hpd(ap);
	mutex_unlock(&ap->lock);

	return ret;
}

static int auo_panel_enable(struct drm_panel *panel)
{
	struct auo_panel *ap = to_auo(panel);
	int ret = 0;

	mutex_lock(&ap->lock);
	if (ap->power.state < AUO_POWERED) {
		ret = -EPERM;
	} else if (ap->power.state == AUO_POWERED) {
		auo_power_link_on(&ap->power);
		/* Not sooner: some bridges have no AUX channel until now. */
		auo_edid_start(&ap->edid);
		auo_power_light(&ap->power);
	}
	mutex_unlock(&ap->lock);

	return ret;
}

/* This and unprepare never fail: the core would then skip the next way up. */
static int auo_panel_disable(struct drm_panel *panel)
{
	struct auo_panel *ap = to_auo(panel);

	mutex_lock(&ap->lock);
	quiesce(ap);
	auo_power_wait_dark(&ap->power);
	auo_power_link_off(&ap->power);
	mutex_unlock(&ap->lock);

	return 0;
}

static int auo_panel_unprepare(struct drm_panel *panel)
{
	struct auo_panel *ap = to_auo(panel);

	mutex_lock(&ap->lock);
	/* If the host skipped disable, the link is gone and waiting only harms. */
	quiesce(ap);
	auo_power_off(&ap->power);
	if (system_state == SYSTEM_RESTART)
		auo_power_wait_off(&ap->power);
	mutex_unlock(&ap->lock);

	return 0;
}

static int auo_panel_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	struct drm_display_info *info = &connector->display_info;
	struct auo_panel *ap = to_auo(panel);
	const struct auo_model *model = ap->model;
	u32 bus_format = model->bus_format;
	int i;

	auo_host_link(&ap->host, connector->dev->dev);
	auo_edid_offer(&ap->edid, connector);

	info->bpc = model->bpc;
	info->width_mm = model->width_mm;
	info->height_mm = model->height_mm;
	drm_bus_flags_from_videomode(&ap->config.vm, &info->bus_flags);
	info->bus_flags |= model->bus_flags;
	if (drm_display_info_set_bus_formats(info, &bus_format, 1))
		return 0;

	for (i = 0; ap->config.khz[i]; i++) {
		struct drm_display_mode *mode = drm_mode_create(connector->dev);

		if (!mode)
			break;

		drm_display_mode_from_videomode(&ap->config.vm, mode);
		mode->width_mm = model->width_mm;
		mode->height_mm = model->height_mm;
		mode->clock = ap->config.khz[i];
		mode->type = DRM_MODE_TYPE_DRIVER | (i ? 0 : DRM_MODE_TYPE_PREFERRED);
		drm_mode_probed_add(connector, mode);
	}

	return i;
}

static int auo_panel_get_timings(struct drm_panel *panel, unsigned int num_timings,
				 struct display_timing *timings)
{
	if (timings && num_timings)
		*timings = to_auo(panel)->model->timing;

	return 1;
}

static enum drm_panel_orientation auo_panel_get_orientation(struct drm_panel *panel)
{
	return to_auo(panel)->config.orientation;
}

static const struct drm_panel_funcs auo_panel_funcs = {
	.prepare = auo_panel_prepare,
	.enable = auo_panel_enable,
	.disable = auo_panel_disable,
	.unprepare = auo_panel_unprepare,
	.get_modes = auo_panel_get_modes,
	.get_timings = auo_panel_get_timings,
	.get_orientation = auo_panel_get_orientation,
};

/*
 * The controller may come before us, after us or never, so only go dark.
 * VDD is for unprepare to cut: nothing else knows that the link is off.
 */
int auo_panel_suspend(struct device *dev)
{
	struct auo_panel *ap = dev_get_drvdata(dev);

	mutex_lock(&ap->lock);
	ap->power.asleep = true;
	quiesce(ap);
	auo_power_wait_dark(&ap->power);
	/* The firmware may raise VDD as soon as it runs. */
	if (system_state == SYSTEM_RESTART)
		auo_power_wait_off(&ap->power);
	mutex_unlock(&ap->lock);

	return 0;
}

static int auo_panel_resume(struct device *dev)
{
	struct auo_panel *ap = dev_get_drvdata(dev);

	mutex_lock(&ap->lock);
	ap->power.asleep = false;
	auo_power_light(&ap->power);
	mutex_unlock(&ap->lock);

	return 0;
}

const struct dev_pm_ops auo_panel_pm = {
	SYSTEM_SLEEP_PM_OPS(auo_panel_suspend, auo_panel_resume)
};

/* What probe took and devres does not know of */
static void release(struct auo_panel *ap)
{
	auo_backlight_detach(ap->power.backlight, ap->base.dev);
	i2c_put_adapter(ap->edid.own_ddc);
	of_node_put(ap->host.np);
}

/* Not a devm action: the host's panel bridge is in our devres, and would go first. */
void auo_panel_remove(struct device *dev)
{
	struct auo_panel *ap = dev_get_drvdata(dev);

	debugfs_remove_recursive(ap->debugfs);
	drm_panel_remove(&ap->base);
	auo_host_release(&ap->host);

	/* For a host that went without doing so */
	auo_panel_disable(&ap->base);
	auo_panel_unprepare(&ap->base);
	auo_power_wait_off(&ap->power);
	release(ap);
}

int auo_panel_probe(struct device *dev, struct drm_dp_aux *aux)
{
	const struct auo_model *model = of_device_get_match_data(dev);
	struct auo_panel *ap;
	int ret;

	if (!model)
		return -ENODEV;

	ap = devm_drm_panel_alloc(dev, struct auo_panel, base, &auo_panel_funcs,
				  model->connector_type);
	if (IS_ERR(ap))
		return PTR_ERR(ap);

	ap->model = model;
	mutex_init(&ap->lock);
	dev_set_drvdata(dev, ap);

	/* Adopt last, as undoing it would cut a panel that the bootloader lit. */
	ret = auo_of_parse(dev, model, &ap->config) ?:
	      auo_host_find(&ap->host, dev) ?:
	      auo_edp_init(ap, aux) ?:
	      auo_edid_init(&ap->edid, dev, model, aux ? &aux->ddc : NULL) ?:
	      auo_power_get(&ap->power, dev, model) ?:
	      auo_power_adopt(&ap->power);
	if (ret) {
		release(ap);
		return ret;
	}

	ap->debugfs = debugfs_create_dir(dev_name(dev), auo_debugfs_root);
	debugfs_create_devm_seqfile(dev, "status", ap->debugfs, auo_status_show);
	auo_host_watch(&ap->host, ap->power.may_shine);
	drm_panel_add(&ap->base);

	return 0;
}

static int auo_platform_probe(struct platform_device *pdev)
{
	return auo_panel_probe(&pdev->dev, NULL);
}

static auo_remove_t auo_platform_remove(struct platform_device *pdev)
{
	auo_panel_remove(&pdev->dev);
	return (auo_remove_t)0;
}

static void auo_platform_shutdown(struct platform_device *pdev)
{
	auo_panel_suspend(&pdev->dev);
}

static struct platform_driver auo_panel_driver = {
	.probe = auo_platform_probe,
	.remove = auo_platform_remove,
	.shutdown = auo_platform_shutdown,
	.driver = {
		.name = "panel-auo",
		.of_match_table = auo_models,
		.pm = pm_sleep_ptr(&auo_panel_pm),
		.suppress_bind_attrs = true,
	},
};

static struct platform_driver *const auo_drivers[] = {
	&auo_backlight_driver,
	&auo_panel_driver,
};

static int __init auo_init(void)
{
	int ret;

	auo_debugfs_root = debugfs_create_dir("panel-auo", NULL);

	ret = platform_register_drivers(auo_drivers, ARRAY_SIZE(auo_drivers));
	if (ret)
		goto err_debugfs;

	ret = dp_aux_dp_driver_register(&auo_aux_driver);
	if (ret)
		goto err_platform;

	return 0;

err_platform:
	platform_unregister_drivers(auo_drivers, ARRAY_SIZE(auo_drivers));
err_debugfs:
	debugfs_remove_recursive(auo_debugfs_root);
	return ret;
}
module_init(auo_init);

static void __exit auo_exit(void)
{
	dp_aux_dp_driver_unregister(&auo_aux_driver);
	platform_unregister_drivers(auo_drivers, ARRAY_SIZE(auo_drivers));
	debugfs_remove_recursive(auo_debugfs_root);
}
module_exit(auo_exit);

MODULE_DESCRIPTION("DRM driver for AUO notebook panels");
MODULE_LICENSE("GPL");
