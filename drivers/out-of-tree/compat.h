/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The driver is written for Linux 6.12, and this makes other kernels look like
 * it. Kbuild puts it before every file; features.mk defines the HAVE_ macros.
 */
#ifndef AUO_COMPAT_H
#define AUO_COMPAT_H

#include <linux/kconfig.h>

#if !IS_ENABLED(CONFIG_OF)
#error "panel-auo needs a devicetree kernel: enable CONFIG_OF"
#elif !IS_ENABLED(CONFIG_DRM)
#error "panel-auo needs CONFIG_DRM: enable it and rebuild the kernel"
#elif !IS_ENABLED(CONFIG_DRM_PANEL)
#error "panel-auo needs CONFIG_DRM_PANEL: enable CONFIG_DRM_PANEL_LVDS, for one, to get it"
#elif !IS_ENABLED(CONFIG_VIDEOMODE_HELPERS)
#error "panel-auo needs CONFIG_VIDEOMODE_HELPERS: enable CONFIG_DRM_PANEL_LVDS, which selects it"
#elif !IS_ENABLED(CONFIG_BACKLIGHT_CLASS_DEVICE)
#error "panel-auo needs CONFIG_BACKLIGHT_CLASS_DEVICE: enable it and rebuild the kernel"
#elif !IS_ENABLED(CONFIG_REGULATOR)
#error "panel-auo needs CONFIG_REGULATOR: enable it and rebuild the kernel"
#elif !IS_ENABLED(CONFIG_GPIOLIB)
#error "panel-auo needs CONFIG_GPIOLIB: enable it and rebuild the kernel"
#elif !IS_ENABLED(CONFIG_PWM)
#error "panel-auo needs CONFIG_PWM: enable it and rebuild the kernel"
#endif

#include <linux/of.h>
#include <linux/platform_device.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/drm_of.h>
#include <drm/drm_panel.h>

/* The option was renamed, and its header has no stubs. */
#define AUO_HAS_AUX_BUS \
	(IS_ENABLED(CONFIG_DRM_DISPLAY_DP_AUX_BUS) || IS_ENABLED(CONFIG_DRM_DP_AUX_BUS))

#if !AUO_HAS_AUX_BUS
#undef dp_aux_dp_driver_register
#define dp_aux_dp_driver_register(driver)	((void)(driver), 0)
#define dp_aux_dp_driver_unregister(driver)	((void)(driver))
#endif

#ifndef HAVE_PWM_APPLY_MIGHT_SLEEP
#define pwm_apply_might_sleep pwm_apply_state
#endif

#ifndef HAVE_OF_PROPERTY_PRESENT
#define of_property_present of_property_read_bool
#endif

#ifdef HAVE_DRM_OF_ORIENTATION
#define of_drm_get_panel_orientation drm_of_get_panel_orientation
#endif

/* This expands where the function is defined, and puts one that returns 0 in its place. */
#ifdef HAVE_PLATFORM_REMOVE_INT
#define auo_platform_remove(parameter)						\
	auo_platform_##remove_void(struct platform_device *pdev);		\
	static int auo_platform_remove(struct platform_device *pdev)		\
	{									\
		auo_platform_remove_void(pdev);					\
		return 0;							\
	}									\
	static void auo_platform_remove_void(parameter)
#endif

#ifndef HAVE_DRM_PANEL_ALLOC
static inline void *auo_panel_alloc(struct device *dev, size_t size, size_t offset,
				    const struct drm_panel_funcs *funcs, int connector_type)
{
	void *container = devm_kzalloc(dev, size, GFP_KERNEL);

	if (!container)
		return ERR_PTR(-ENOMEM);

	drm_panel_init(container + offset, dev, funcs, connector_type);
	return container;
}

#define devm_drm_panel_alloc(dev, type, member, funcs, connector_type) \
	auo_panel_alloc(dev, sizeof(type), offsetof(type, member), funcs, connector_type)
#endif

#endif
