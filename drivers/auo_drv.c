// SPDX-License-Identifier: GPL-2.0-only
/*
 * DRM driver for AUO notebook panels. The generic drivers break these panels'
 * power sequence, which has maximums as well as minimums.
 *
 * This file binds the panel, as a platform device or on a DisplayPort AUX bus.
 */

#include <linux/device.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>

#include <drm/display/drm_dp_aux_bus.h>

#include "auo_debugfs.h"
#include "auo_panel.h"

static int auo_probe(struct device *dev, struct drm_dp_aux *aux)
{
	struct auo_panel *ap = auo_panel_probe(dev, aux);

	if (IS_ERR(ap))
		return PTR_ERR(ap);

	dev_set_drvdata(dev, ap);
	auo_debugfs_add(ap);

	return 0;
}

static void auo_remove(struct device *dev)
{
	struct auo_panel *ap = dev_get_drvdata(dev);

	auo_debugfs_remove(ap);
	auo_panel_remove(ap);
}

static int auo_suspend(struct device *dev)
{
	auo_panel_suspend(dev_get_drvdata(dev));

	return 0;
}

static int auo_resume(struct device *dev)
{
	auo_panel_resume(dev_get_drvdata(dev));

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(auo_pm, auo_suspend, auo_resume);

static int auo_platform_probe(struct platform_device *pdev)
{
	return auo_probe(&pdev->dev, NULL);
}

static void auo_platform_remove(struct platform_device *pdev)
{
	auo_remove(&pdev->dev);
}

static void auo_platform_shutdown(struct platform_device *pdev)
{
	auo_suspend(&pdev->dev);
}

static struct platform_driver auo_platform_driver = {
	.probe = auo_platform_probe,
	.remove = auo_platform_remove,
	.shutdown = auo_platform_shutdown,
	.driver = {
		.name = "panel-auo",
		.of_match_table = auo_models,
		.pm = pm_sleep_ptr(&auo_pm),
		.suppress_bind_attrs = true,
	},
};

static int auo_aux_probe(struct dp_aux_ep_device *ep)
{
	return auo_probe(&ep->dev, ep->aux);
}

static void auo_aux_remove(struct dp_aux_ep_device *ep)
{
	auo_remove(&ep->dev);
}

static void auo_aux_shutdown(struct dp_aux_ep_device *ep)
{
	auo_suspend(&ep->dev);
}

static struct dp_aux_ep_driver auo_aux_driver = {
	.probe = auo_aux_probe,
	.remove = auo_aux_remove,
	.shutdown = auo_aux_shutdown,
	.driver = {
		.name = "panel-auo",
		.of_match_table = auo_models,
		.pm = pm_sleep_ptr(&auo_pm),
		.suppress_bind_attrs = true,
	},
};

static struct platform_driver *const auo_platform_drivers[] = {
	&auo_companion_driver,
	&auo_platform_driver,
};

static int __init auo_init(void)
{
	int ret;

	auo_debugfs_init();

	ret = platform_register_drivers(auo_platform_drivers, ARRAY_SIZE(auo_platform_drivers));
	if (ret)
		goto err_debugfs;

	ret = dp_aux_dp_driver_register(&auo_aux_driver);
	if (ret)
		goto err_platform;

	return 0;

err_platform:
	platform_unregister_drivers(auo_platform_drivers, ARRAY_SIZE(auo_platform_drivers));
err_debugfs:
	auo_debugfs_exit();
	return ret;
}
module_init(auo_init);

static void __exit auo_exit(void)
{
	dp_aux_dp_driver_unregister(&auo_aux_driver);
	platform_unregister_drivers(auo_platform_drivers, ARRAY_SIZE(auo_platform_drivers));
	auo_debugfs_exit();
}
module_exit(auo_exit);

MODULE_DESCRIPTION("DRM driver for AUO notebook panels");
MODULE_LICENSE("GPL");
