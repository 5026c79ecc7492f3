# SPDX-License-Identifier: GPL-2.0-only
# Feature tests for compat.h. Stable kernels backport, so versions mislead.

# $(call auo-has,HEADER,WORD,NAME) defines HAVE_NAME if HEADER has WORD.
auo-has = $(shell grep -qsw $(2) $(srctree)/include/$(1) && echo -DHAVE_$(3))

ccflags-y += $(call auo-has,linux/pwm.h,pwm_apply_might_sleep,PWM_APPLY_MIGHT_SLEEP)
ccflags-y += $(call auo-has,linux/of.h,of_property_present,OF_PROPERTY_PRESENT)
ccflags-y += $(call auo-has,linux/platform_device.h,'int ..remove..struct',PLATFORM_REMOVE_INT)
ccflags-y += $(call auo-has,drm/drm_of.h,drm_of_get_panel_orientation,DRM_OF_ORIENTATION)
ccflags-y += $(call auo-has,drm/drm_panel.h,devm_drm_panel_alloc,DRM_PANEL_ALLOC)
