// SPDX-License-Identifier: GPL-2.0-only
/* A 100 kHz I2C bus, with the panel's EDID memory and the bridge chip on it. */

#include <linux/delay.h>
#include <linux/i2c.h>

#include "vboard.h"

#define BRIDGE_ADDR	0x2c
#define US_PER_BIT	10

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct i2c_msg *msg;
	int ret = 0;

	for (msg = msgs; !ret && msg < msgs + count; msg++) {
		/* Start, address, data and stop; each byte has an acknowledge. */
		unsigned long us = (2 + 9 * (1 + msg->len)) * US_PER_BIT;
		bool read = msg->flags & I2C_M_RD;

		usleep_range(us, us + 1);

		if (msg->addr == DDC_ADDR)
			ret = vb_ddc_transfer(read, msg->buf, msg->len, false);
		else if (msg->addr == BRIDGE_ADDR)
			ret = vb_bridge_transfer(read, msg->buf, msg->len);
		else
			ret = -ENXIO;
	}

	return ret ?: count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static int vb_i2c_probe(struct platform_device *pdev)
{
	static const struct i2c_algorithm algorithm = {
		.master_xfer = transfer,
		.functionality = functionality,
	};
	struct i2c_adapter *adapter = devm_kzalloc(&pdev->dev, sizeof(*adapter), GFP_KERNEL);

	if (!adapter)
		return -ENOMEM;

	strscpy(adapter->name, "vboard", sizeof(adapter->name));
	adapter->algo = &algorithm;
	adapter->dev.parent = &pdev->dev;
	adapter->dev.of_node = pdev->dev.of_node;

	return devm_i2c_add_adapter(&pdev->dev, adapter);
}

VB_DRIVER(i2c);
