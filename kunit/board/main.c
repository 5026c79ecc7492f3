// SPDX-License-Identifier: GPL-2.0-only
/* vboard.ko. It is for QEMU alone, and cannot be unloaded. */

#include <linux/module.h>

#include "vboard.h"

static struct platform_driver *const drivers[] = {
	&vb_gpio_driver, &vb_pwm_driver, &vb_regulator_driver, &vb_i2c_driver,
	&vb_aux_driver, &vb_dsi_driver, &vb_display_driver,
};

static int __init vb_init(void)
{
	/* A rig that was applied before boot, as on a stock kernel */
	struct device_node *socket = of_find_node_by_path("/board/socket");

	vb.sheet = vb_datasheets;
	vb_check_start(&vb.checker, vb.sheet, 0, 0);

	return (socket ? vb_insert(socket) : 0) ?: vb_control_init() ?:
	       platform_register_drivers(drivers, ARRAY_SIZE(drivers));
}
module_init(vb_init);

MODULE_DESCRIPTION("Virtual board for testing panel-auo");
MODULE_LICENSE("GPL");
