// SPDX-License-Identifier: GPL-2.0-only
/*
 * The companion backlight, "auo,pwm-backlight". pwm-backlight cannot keep these
 * datasheets: it starts PWM before VLED, knows no least duty or frequency
 * range, and lights a panel that has no video.
 */

#include <linux/gpio/consumer.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pm.h>
#include <linux/regulator/consumer.h>

#include "auo_backlight.h"
#include "auo_compat.h"
#include "auo_util.h"

#define MAX_BRIGHTNESS		255
#define DEFAULT_BRIGHTNESS	200

struct auo_backlight {
	struct device *dev;
	struct pwm_device *pwm;
	struct gpio_desc *enable;

	struct mutex lock;	/* guards the rest, and is held through a sequence */
	struct device *panel;
	const struct auo_backlight_limits *limits;
	struct pwm_state state;	/* the period and polarity to use */
	struct auo_supply vled;
	bool pwm_on;
	bool enable_on;
	bool lit;
	bool video;		/* light is allowed, from light_at on */
	bool faulted;		/* reported, and not yet cleared by a whole sequence */
	ktime_t light_at;
	ktime_t dark_at;
	struct auo_backlight_status steps;
};

/* From the least duty at level 1 to the whole period, evenly in CIE 1931 lightness. */
static u64 duty_for(const struct auo_backlight *bl, unsigned int level)
{
	u64 least = max(DIV_ROUND_UP_ULL(bl->state.period * bl->limits->min_duty, 100), 1ULL);
	u32 lightness = (level - 1) * 10000 / (MAX_BRIGHTNESS - 1);	/* in 1/100 */
	u32 ppm;

	if (lightness <= 800)
		ppm = lightness * 100000 / 9033;
	else
		ppm = div_u64(int_pow(lightness + 1600, 3), 116 * 116 * 116);

	return least + div_u64((bl->state.period - least) * ppm, 1000000);
}

static int report(struct auo_backlight *bl, int ret, const char *property)
{
	if (ret && !bl->faulted)
		dev_err(bl->dev, "%s does not respond (%pe): check it, then set the brightness or the mode again\n",
			property, ERR_PTR(ret));
	bl->faulted |= !!ret;

	return ret;
}

/* Off is 0 % duty, not stopped: a stopped pin may rest at the lit level. */
static int set_pwm(struct auo_backlight *bl, u64 duty)
{
	int ret;

	bl->state.duty_cycle = duty;
	ret = pwm_apply_might_sleep(bl->pwm, &bl->state);
	if (!ret)
		bl->pwm_on = duty;

	return report(bl, ret, "pwms");
}

static int set_enable(struct auo_backlight *bl, bool on)
{
	int ret = gpiod_direction_output(bl->enable, on);

	if (!ret)
		bl->enable_on = on;

	return report(bl, ret, "enable-gpios");
}

static int set_vled(struct auo_backlight *bl, bool on)
{
	return report(bl, auo_supply_set(&bl->vled, on), "power-supply");
}

/* The first control to go inactive is the moment of dark. */
static ktime_t stepped_down(struct auo_backlight *bl, int ret)
{
	ktime_t now = auo_now();

	if (bl->lit)
		bl->dark_at = now;
	if (!ret)
		bl->lit = false;

	return now;
}

/* Carry on past a step that fails, since any one of them puts the light out. */
static int go_down(struct auo_backlight *bl)
{
	unsigned int step_ms = bl->limits->step_ms;
	ktime_t edge = 0, next;

	if (bl->enable_on)
		edge = stepped_down(bl, set_enable(bl, false));

	if (bl->pwm_on) {
		auo_wait(edge, step_ms);
		next = stepped_down(bl, set_pwm(bl, 0));
		if (edge)
			bl->steps.enable_to_pwm_off = next - edge;
		edge = next;
	}

	if (bl->vled.held) {
		auo_wait(edge, step_ms);
		next = stepped_down(bl, set_vled(bl, false));
		if (edge)
			bl->steps.pwm_to_vled_off = next - edge;
	}

	return bl->enable_on || bl->pwm_on || bl->vled.held ? -EIO : 0;
}

/* The steps run inside the panel's wait, so that the last one lands on light_at. */
static int go_up(struct auo_backlight *bl, u64 duty)
{
	unsigned int step_ms = bl->limits->step_ms;
	ktime_t vled_at, pwm_at;
	bool vled_was_on;
	int ret;

	/* A fault may have left a line up, out of turn. */
	ret = go_down(bl);
	if (ret)
		return ret;

	vled_was_on = auo_supply_is_on(&bl->vled);
	ret = set_vled(bl, true);
	if (ret)
		return ret;

	vled_at = auo_now();
	if (!vled_was_on)
		auo_wait(vled_at, AUO_RAIL_MS + step_ms);

	/* Two steps ahead absorbs a late wake-up, and is far below step_max_ms. */
	auo_wait(ktime_sub_ms(bl->light_at, bl->enable ? 2 * step_ms : 0), 0);
	ret = set_pwm(bl, duty);
	if (ret)
		return ret;

	pwm_at = auo_now();
	if (!vled_was_on)
		bl->steps.vled_to_pwm = pwm_at - vled_at;

	if (bl->enable) {
		auo_wait(max(bl->light_at, ktime_add_ms(pwm_at, step_ms)), 0);
		ret = set_enable(bl, true);
		if (ret)
			return ret;

		bl->steps.pwm_to_enable = auo_now() - pwm_at;
	}

	bl->lit = true;
	return 0;
}

static int show(struct auo_backlight *bl, unsigned int level)
{
	int ret;

	if (level && bl->lit) {
		ret = set_pwm(bl, duty_for(bl, level));
	} else if (level && bl->video) {
		ret = go_up(bl, duty_for(bl, level));
		if (ret)
			go_down(bl);
	} else {
		return go_down(bl);
	}

	if (!ret)
		bl->faulted = false;

	return ret;
}

static int auo_backlight_update_status(struct backlight_device *bd)
{
	struct auo_backlight *bl = bl_get_data(bd);
	int ret = 0;

	mutex_lock(&bl->lock);
	if (bl->panel)
		ret = show(bl, backlight_get_brightness(bd));
	mutex_unlock(&bl->lock);

	return ret;
}

static const struct backlight_ops auo_backlight_ops = {
	.update_status = auo_backlight_update_status,
};

static struct auo_backlight *to_companion(struct backlight_device *bd)
{
	return bd && bd->ops == &auo_backlight_ops ? bl_get_data(bd) : NULL;
}

static void auo_backlight_detach(void *data)
{
	struct auo_backlight *bl = data;

	mutex_lock(&bl->lock);
	bl->panel = NULL;
	mutex_unlock(&bl->lock);
}

static int choose_period(struct auo_backlight *bl, const struct timing_entry *hz)
{
	u64 period = bl->pwm->args.period;

	if (!hz->typ && !period)
		return dev_err_probe(bl->dev, -EINVAL,
				     "pwms: the period is 0; use the one that the inverter needs\n");

	if (hz->typ && (period * hz->min > NSEC_PER_SEC || period * hz->max < NSEC_PER_SEC)) {
		u32 typical = DIV_ROUND_CLOSEST(NSEC_PER_SEC, hz->typ);

		dev_warn(bl->dev, "pwms: a period of %llu ns is outside the panel's %u to %u Hz; using %u ns, which belongs in the devicetree\n",
			 period, hz->min, hz->max, typical);
		period = typical;
	}

	bl->state.period = period;
	return 0;
}

/* Hand the companion its limits, for as long as @panel is bound. */
int auo_backlight_attach(struct backlight_device *bd, struct device *panel,
			 const struct auo_backlight_limits *limits)
{
	struct auo_backlight *bl = to_companion(bd);
	int ret;

	if (!bl)
		return 0;

	/* The panel must suspend, shut down and unbind before its backlight. */
	if (!device_link_add(panel, bl->dev, DL_FLAG_AUTOREMOVE_CONSUMER))
		return dev_err_probe(panel, -EINVAL,
				     "backlight: %pOF depends on the panel; break the loop\n",
				     bl->dev->of_node);

	mutex_lock(&bl->lock);
	if (bl->panel)
		ret = dev_err_probe(panel, -EBUSY,
				    "backlight: %pOF already serves %pOF; give each panel its own\n",
				    bl->dev->of_node, bl->panel->of_node);
	else
		ret = choose_period(bl, &limits->hz);

	if (!ret) {
		bl->panel = panel;
		bl->limits = limits;
		if (!bl->pwm_on)
			set_pwm(bl, 0);
	}
	mutex_unlock(&bl->lock);

	return ret ?: devm_add_action_or_reset(panel, auo_backlight_detach, bl);
}

bool auo_backlight_is_lit(struct backlight_device *bd)
{
	struct auo_backlight *bl = to_companion(bd);

	return bl ? READ_ONCE(bl->lit) : bd && backlight_get_brightness(bd);
}

/* Light up at @when, and return no sooner even with nothing to light. */
void auo_backlight_light(struct backlight_device *bd, ktime_t when)
{
	struct auo_backlight *bl = to_companion(bd);
	int ret;

	if (bl) {
		mutex_lock(&bl->lock);
		bl->video = true;
		bl->light_at = when;
		mutex_unlock(&bl->lock);

		backlight_enable(bd);
		auo_wait(when, 0);
		return;
	}

	auo_wait(when, 0);
	ret = backlight_enable(bd);
	if (ret)
		dev_err(&bd->dev, "does not light (%pe): check its supply and controls\n",
			ERR_PTR(ret));
}

/* Go dark until auo_backlight_light(), and return the moment when the light went. */
ktime_t auo_backlight_darken(struct backlight_device *bd)
{
	struct auo_backlight *bl = to_companion(bd);
	ktime_t dark_at;

	if (!bl) {
		backlight_disable(bd);
		return bd ? auo_now() : 0;
	}

	/* Not left to backlight_disable(): an fbdev unblank can undo that. */
	mutex_lock(&bl->lock);
	bl->video = false;
	go_down(bl);
	dark_at = bl->dark_at;
	mutex_unlock(&bl->lock);

	backlight_disable(bd);
	return dark_at;
}

/* Return false if @bd is not the companion. */
bool auo_backlight_get_status(struct backlight_device *bd, struct auo_backlight_status *status)
{
	struct auo_backlight *bl = to_companion(bd);
	struct pwm_state state;

	if (!bl)
		return false;

	mutex_lock(&bl->lock);
	*status = bl->steps;
	pwm_get_state(bl->pwm, &state);
	mutex_unlock(&bl->lock);

	status->period_ns = state.period;
	status->duty_ns = state.enabled ? state.duty_cycle : 0;
	return true;
}

/* Until a panel attaches: the gaps that every model asks for. */
static const struct auo_backlight_limits no_panel_limits = { .step_ms = 10 };

static void auo_backlight_stop(void *data)
{
	struct auo_backlight *bl = data;

	mutex_lock(&bl->lock);
	go_down(bl);
	mutex_unlock(&bl->lock);
}

/* Take over the lines as the bootloader left them, changing none. */
static int adopt(struct auo_backlight *bl)
{
	bool vled_on = auo_supply_is_on(&bl->vled);
	struct pwm_state found;

	pwm_get_state(bl->pwm, &found);
	pwm_init_state(bl->pwm, &bl->state);
	bl->state.enabled = true;

	/* Firmware may make the same waveform with the other polarity. */
	bl->pwm_on = found.enabled &&
		     found.duty_cycle != (found.polarity == bl->state.polarity ? 0 : found.period);
	bl->enable_on = gpiod_get_value_cansleep(bl->enable) > 0;
	bl->lit = vled_on && bl->pwm_on && (!bl->enable || bl->enable_on);

	/* Without a user, the regulator core would soon cut it. */
	return vled_on ? set_vled(bl, true) : 0;
}

static u32 default_brightness(struct device *dev)
{
	u32 level = DEFAULT_BRIGHTNESS;

	of_property_read_u32(dev->of_node, "default-brightness-level", &level);

	if (of_find_property(dev->of_node, "brightness-levels", NULL))
		dev_warn(dev, "brightness-levels is pwm-backlight's; remove it. Starting at %u of %u\n",
			 DEFAULT_BRIGHTNESS, MAX_BRIGHTNESS);
	else if (level > MAX_BRIGHTNESS)
		dev_warn(dev, "default-brightness-level is %u; use 0 to %u. Starting at %u\n",
			 level, MAX_BRIGHTNESS, DEFAULT_BRIGHTNESS);
	else
		return level;

	return DEFAULT_BRIGHTNESS;
}

static int auo_backlight_probe(struct platform_device *pdev)
{
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_NON_LINEAR,
		.max_brightness = MAX_BRIGHTNESS,
	};
	struct device *dev = &pdev->dev;
	struct auo_backlight *bl;
	int ret;

	bl = devm_kzalloc(dev, sizeof(*bl), GFP_KERNEL);
	if (!bl)
		return -ENOMEM;

	bl->dev = dev;
	bl->limits = &no_panel_limits;
	mutex_init(&bl->lock);
	platform_set_drvdata(pdev, bl);

	bl->pwm = devm_pwm_get(dev, NULL);
	if (IS_ERR(bl->pwm))
		return auo_supplier_error(dev, PTR_ERR(bl->pwm), "pwms");

	bl->enable = devm_gpiod_get_optional(dev, "enable", GPIOD_ASIS);
	if (IS_ERR(bl->enable))
		return auo_supplier_error(dev, PTR_ERR(bl->enable), "enable-gpios");

	if (of_find_property(dev->of_node, "power-supply", NULL)) {
		bl->vled.regulator = devm_regulator_get_optional(dev, "power");
		if (IS_ERR(bl->vled.regulator))
			return auo_supplier_error(dev, PTR_ERR(bl->vled.regulator), "power-supply");
	}

	ret = adopt(bl) ?: devm_add_action_or_reset(dev, auo_backlight_stop, bl);
	if (ret)
		return ret;

	props.brightness = default_brightness(dev);
	return PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, dev_name(dev), dev, bl,
							      &auo_backlight_ops, &props));
}

static void auo_backlight_shutdown(struct platform_device *pdev)
{
	auo_backlight_stop(platform_get_drvdata(pdev));
}

/* Some PWM controllers refuse to suspend while they run. Stop ours if that is safe. */
static int auo_backlight_suspend(struct device *dev)
{
	struct auo_backlight *bl = dev_get_drvdata(dev);

	mutex_lock(&bl->lock);
	if (!go_down(bl) && (bl->enable || !auo_supply_is_on(&bl->vled)))
		pwm_disable(bl->pwm);
	mutex_unlock(&bl->lock);

	return 0;
}

static int auo_backlight_resume(struct device *dev)
{
	struct auo_backlight *bl = dev_get_drvdata(dev);

	mutex_lock(&bl->lock);
	if (bl->panel)
		set_pwm(bl, 0);
	mutex_unlock(&bl->lock);

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(auo_backlight_pm, auo_backlight_suspend, auo_backlight_resume);

static const struct of_device_id auo_backlight_match[] = {
	{ .compatible = "auo,pwm-backlight" },
	{ }
};
MODULE_DEVICE_TABLE(of, auo_backlight_match);

struct platform_driver auo_backlight_driver = {
	.probe = auo_backlight_probe,
	.shutdown = auo_backlight_shutdown,
	.driver = {
		.name = "auo-pwm-backlight",
		.of_match_table = auo_backlight_match,
		.pm = pm_sleep_ptr(&auo_backlight_pm),
		.suppress_bind_attrs = true,
	},
};
