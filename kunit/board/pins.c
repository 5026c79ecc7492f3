// SPDX-License-Identifier: GPL-2.0-only
/* The GPIO and PWM controllers, and a regulator that can report a failure. */

#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>

#include "vboard.h"

/* Behind an I2C expander, an edge comes somewhere inside a slow call. */
static void bus_delay(void)
{
	if (vb_is("slow-pins"))
		usleep_range(2000, 2001);
}

static int drive(unsigned int pin, bool level)
{
	if (vb_fails(VB_FAULT(pin, level)))
		return -EIO;

	bus_delay();
	vb_set_pin(pin, level);
	bus_delay();

	return 0;
}

static int gpio_get(struct gpio_chip *chip, unsigned int pin)
{
	return pin == VB_PIN_HPD ? vb_level(VB_HPD) : vb.pins[pin];
}

static int gpio_output(struct gpio_chip *chip, unsigned int pin, int level)
{
	return drive(pin, level);
}

static vb_gpio_set_t gpio_set(struct gpio_chip *chip, unsigned int pin, int level)
{
	return (vb_gpio_set_t)drive(pin, level);
}

static int gpio_input(struct gpio_chip *chip, unsigned int pin)
{
	return pin == VB_PIN_HPD ? 0 : -EINVAL;
}

static int gpio_direction(struct gpio_chip *chip, unsigned int pin)
{
	return pin == VB_PIN_HPD ? GPIO_LINE_DIRECTION_IN : GPIO_LINE_DIRECTION_OUT;
}

static int vb_gpio_probe(struct platform_device *pdev)
{
	struct gpio_chip *chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);

	if (!chip)
		return -ENOMEM;

	chip->label = "vboard";
	chip->parent = &pdev->dev;
	chip->base = -1;
	chip->ngpio = VB_PIN_PWM;
	chip->can_sleep = vb_is("slow-pins");
	chip->get = gpio_get;
	chip->set = gpio_set;
	chip->get_direction = gpio_direction;
	chip->direction_input = gpio_input;
	chip->direction_output = gpio_output;

	return devm_gpiochip_add_data(&pdev->dev, chip, NULL);
}

VB_DRIVER(gpio);

static int pwm_apply(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	if (vb_fails(VB_FAULT(VB_PIN_PWM, state->enabled && state->duty_cycle)))
		return -EIO;

	vb_set_pwm(state);
	return 0;
}

static int pwm_read(struct pwm_chip *chip, struct pwm_device *pwm, struct pwm_state *state)
{
	*state = vb.pwm;
	return 0;
}

static int vb_pwm_probe(struct platform_device *pdev)
{
	static const struct pwm_ops ops = { .apply = pwm_apply, .get_state = pwm_read };
	struct pwm_chip *chip = vb_pwmchip_alloc(&pdev->dev, 1);

	if (IS_ERR(chip))
		return PTR_ERR(chip);

	chip->ops = &ops;
	return devm_pwmchip_add(&pdev->dev, chip);
}

/* As pwm-stm32 and pwm-imx-tpm do */
static int vb_pwm_suspend(struct device *dev)
{
	return vb_is("picky-pwm") && vb.pwm.enabled ? -EBUSY : 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(pwm_pm, vb_pwm_suspend, NULL);

VB_DRIVER(pwm, .driver.pm = &pwm_pm);

static int regulator_on(struct regulator_dev *rdev)
{
	return drive(rdev->desc->id, true);
}

static int regulator_off(struct regulator_dev *rdev)
{
	return drive(rdev->desc->id, false);
}

static int regulator_is_on(struct regulator_dev *rdev)
{
	return vb.pins[rdev->desc->id];
}

/* Only for fault tests: regulator-fixed does not pass on a GPIO's error. */
static int vb_regulator_probe(struct platform_device *pdev)
{
	static const struct regulator_ops ops = {
		.enable = regulator_on,
		.disable = regulator_off,
		.is_enabled = regulator_is_on,
	};
	struct device *dev = &pdev->dev;
	struct regulator_config config = { .dev = dev, .of_node = dev->of_node };
	struct regulator_desc *desc = devm_kzalloc(dev, sizeof(*desc), GFP_KERNEL);

	if (!desc)
		return -ENOMEM;

	desc->name = dev_name(dev);
	desc->ops = &ops;
	if (of_property_read_u32(dev->of_node, "pin", (u32 *)&desc->id))
		return -EINVAL;

	config.init_data = of_get_regulator_init_data(dev, dev->of_node, desc);
	return PTR_ERR_OR_ZERO(devm_regulator_register(dev, desc, &config));
}

VB_DRIVER(regulator);
