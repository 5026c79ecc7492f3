// SPDX-License-Identifier: GPL-2.0-only
/*
 * An I2C bus with one chip, whose registers read as the devicetree's "contents"
 * whatever is written to them. It stands in for a controller that QEMU has not
 * wired up, and takes as long as the real bus would.
 */

#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>

#define CLOCKS_A_BYTE	9

struct bus {
	struct i2c_adapter adapter;
	u32 hz, address;
	u8 pointer, contents[256];
};

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct bus *bus = container_of(adapter, struct bus, adapter);
	struct i2c_msg *msg;
	int i;

	for (msg = msgs; msg < msgs + count; msg++) {
		if (msg->addr != bus->address)
			return -ENXIO;

		udelay((1 + msg->len) * CLOCKS_A_BYTE * USEC_PER_SEC / bus->hz);
		if (msg->flags & I2C_M_RD)
			for (i = 0; i < msg->len; i++)
				msg->buf[i] = bus->contents[bus->pointer++];
		else if (msg->len)
			bus->pointer = msg->buf[0];
	}

	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

static int probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct bus *bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);

	if (!bus)
		return -ENOMEM;

	if (of_property_read_u32(dev->of_node, "clock-frequency", &bus->hz) ||
	    of_property_read_u32(dev->of_node, "address", &bus->address) ||
	    of_property_read_variable_u8_array(dev->of_node, "contents", bus->contents, 1,
					       sizeof(bus->contents)) < 0)
		return -EINVAL;

	bus->adapter.algo = &algorithm;
	bus->adapter.dev.parent = dev;
	bus->adapter.dev.of_node = dev->of_node;
	strscpy(bus->adapter.name, KBUILD_MODNAME);

	return devm_i2c_add_adapter(dev, &bus->adapter);
}

static const struct of_device_id matches[] = {
	{ .compatible = "test,i2c-registers" },
	{ }
};
MODULE_DEVICE_TABLE(of, matches);

static struct platform_driver bus_driver = {
	.probe = probe,
	.driver = { .name = KBUILD_MODNAME, .of_match_table = matches },
};
module_platform_driver(bus_driver);

MODULE_DESCRIPTION("An I2C bus with one chip's registers, for an emulated board");
MODULE_LICENSE("GPL");
