// SPDX-License-Identifier: GPL-2.0-only
/*
 * The companion backlight, "auo,pwm-backlight". pwm-backlight cannot keep these
 * datasheets: it starts PWM before VLED, knows no least duty or frequency
 * range, and lights a panel that has no video.
 */

#include <linux/math64.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pwm.h>

#include "auo_backlight.h"
#include "auo_compat.h"
#include "auo_switch.h"
#include "auo_util.h"

#define MAX_BRIGHTNESS		255
#define DEFAULT_BRIGHTNESS	200

struct auo_backlight {
	struct mutex lock;	/* guards all, and is held through a sequence */
	struct auo_switches sw;	/* VLED and LED_EN */
	struct pwm_device *pwm;
	struct device *panel;
	const struct auo_backlight_limits *limits;
	struct pwm_state state;	/* the period and polarity to use */
	bool pwm_on;
	bool lit;
	bool video;		/* light is allowed, from light_at on */
	ktime_t light_at;
	ktime_t dark_at;
	struct auo_backlight_status steps;
};

/* CIE lightness to luminance, unscaled: the cube of the level, offset by 16 %. */
static u32 luminance(u32 level)
{
	u32 x = level + MAX_BRIGHTNESS * 16 / 100;

	return x * x * x;
}

/* From the least duty at level 1 to the whole period, in steps that look even. */
static u64 duty_for(const struct auo_backlight *bl, unsigned int level)
{
	u64 least = DIV_ROUND_UP_ULL(bl->state.period * bl->limits->min_duty, 100) ?: 1;

	return least + div_u64((bl->state.period - least) * (luminance(level) - luminance(1)),
			       luminance(MAX_BRIGHTNESS) - luminance(1));
}

/* Off is 0 % duty, not stopped: a stopped pin may rest at the lit level. */
static int set_pwm(struct auo_backlight *bl, u64 duty)
{
	int ret;

	bl->state.duty_cycle = duty;
	ret = pwm_apply_might_sleep(bl->pwm, &bl->state);
	if (!ret)
		bl->pwm_on = duty;

	return auo_switch_report(&bl->sw, ret, "pwms");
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

	if (bl->sw.enable_on)
		edge = stepped_down(bl, auo_switch_enable(&bl->sw, false));

	if (bl->pwm_on) {
		auo_wait(edge, step_ms);
		next = stepped_down(bl, set_pwm(bl, 0));
		if (edge)
			bl->steps.enable_to_pwm_off = next - edge;
		edge = next;
	}

	if (bl->sw.supply_held) {
		auo_wait(edge, step_ms);
		next = stepped_down(bl, auo_switch_supply(&bl->sw, false));
		if (edge)
			bl->steps.pwm_to_vled_off = next - edge;
	}

	return bl->sw.enable_on || bl->pwm_on || bl->sw.supply_held ? -EIO : 0;
}

/* The steps run inside the panel's wait, so that the last one lands on light_at. */
static int go_up(struct auo_backlight *bl, u64 duty)
{
	int step_ms = bl->limits->step_ms;
	ktime_t vled_at, pwm_at;
	bool vled_was_on;
	int ret;

	/* A fault may have left a line up, out of turn. */
	ret = go_down(bl);
	if (ret)
		return ret;

	vled_was_on = auo_supply_is_on(&bl->sw);
	ret = auo_switch_supply(&bl->sw, true);
	if (ret)
		return ret;

	vled_at = auo_now();
	if (!vled_was_on)
		auo_wait(vled_at, AUO_RAIL_MS + step_ms);

	/* Two steps ahead absorbs a late wake-up, and is far below step_max_ms. */
	auo_wait(bl->light_at, bl->sw.enable ? -2 * step_ms : 0);
	ret = set_pwm(bl, duty);
	if (ret)
		return ret;

	pwm_at = auo_now();
	if (!vled_was_on)
		bl->steps.vled_to_pwm = pwm_at - vled_at;

	if (bl->sw.enable) {
		auo_wait(pwm_at, step_ms);
		auo_wait(bl->light_at, 0);
		ret = auo_switch_enable(&bl->sw, true);
		if (ret)
			return ret;

		bl->steps.pwm_to_enable = auo_now() - pwm_at;
	}

	bl->lit = true;
	return 0;
}

static int show(struct auo_backlight *bl, unsigned int level, bool suspended)
{
	int ret;

	lockdep_assert_held(&bl->lock);
	bl->state.enabled = true;

	if (!level || !(bl->lit || bl->video)) {
		ret = go_down(bl);
		if (ret)
			return ret;

		/* Some PWM controllers refuse to suspend while they run. Stop if that is safe. */
		if (suspended && (bl->sw.enable || !auo_supply_is_on(&bl->sw)))
			bl->state.enabled = false;

		return set_pwm(bl, 0);
	}

	ret = bl->lit ? set_pwm(bl, duty_for(bl, level)) : go_up(bl, duty_for(bl, level));
	if (!ret)
		bl->sw.faulted = false;
	else if (!bl->lit)
		go_down(bl);

	return ret;
}

static int auo_backlight_update_status(struct backlight_device *bd)
{
	struct auo_backlight *bl = bl_get_data(bd);
	int ret = 0;

	mutex_lock(&bl->lock);
	if (bl->panel)
		ret = show(bl, backlight_get_brightness(bd), bd->props.state & BL_CORE_SUSPENDED);
	mutex_unlock(&bl->lock);

	return ret;
}

static const struct backlight_ops auo_backlight_ops = {
	.options = BL_CORE_SUSPENDRESUME,
	.update_status = auo_backlight_update_status,
};

static struct auo_backlight *to_companion(struct backlight_device *bd)
{
	return bd && bd->ops == &auo_backlight_ops ? bl_get_data(bd) : NULL;
}

void auo_backlight_detach(struct backlight_device *bd, struct device *panel)
{
	struct auo_backlight *bl = to_companion(bd);

	if (!bl)
		return;

	mutex_lock(&bl->lock);
	if (bl->panel == panel)
		bl->panel = NULL;
	mutex_unlock(&bl->lock);
}

static int choose_period(struct auo_backlight *bl, const struct auo_backlight_limits *limits)
{
	u32 min = limits->hz.min, typ = limits->hz.typ, max = limits->hz.max;
	u64 period = bl->pwm->args.period;

	if (!typ && !period)
		return dev_err_probe(bl->sw.dev, -EINVAL,
				     "pwms: the period is 0; use the inverter's\n");

	if (typ && (period * min > NSEC_PER_SEC || period * max < NSEC_PER_SEC)) {
		u32 typical = DIV_ROUND_CLOSEST(NSEC_PER_SEC, typ);

		dev_warn(bl->sw.dev, "pwms: a period of %llu ns is outside the panel's %u to %u Hz; using %u ns: set that\n",
			 period, min, max, typical);
		period = typical;
	}

	bl->state.period = period;
	return 0;
}

/* Hand the companion its limits, until auo_backlight_detach(). */
int auo_backlight_attach(struct backlight_device *bd, struct device *panel,
			 const struct auo_backlight_limits *limits)
{
	struct auo_backlight *bl = to_companion(bd);
	int ret;

	if (!bl)
		return 0;

	/* The panel must suspend, shut down and unbind before its backlight. */
	if (!device_link_add(panel, bl->sw.dev, DL_FLAG_AUTOREMOVE_CONSUMER))
		return dev_err_probe(panel, -EINVAL,
				     "backlight: %pOF depends on the panel; break the loop\n",
				     bl->sw.dev->of_node);

	mutex_lock(&bl->lock);
	if (bl->panel)
		ret = dev_err_probe(panel, -EBUSY,
				    "backlight: %pOF already serves %pOF; give each panel its own\n",
				    bl->sw.dev->of_node, bl->panel->of_node);
	else
		ret = choose_period(bl, limits);

	if (!ret) {
		bl->panel = panel;
		bl->limits = limits;
		if (!bl->pwm_on)
			set_pwm(bl, 0);
	}
	mutex_unlock(&bl->lock);

	return ret;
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
	} else {
		auo_wait(when, 0);
	}

	ret = backlight_enable(bd);
	if (ret && !bl)
		dev_err(&bd->dev, "does not light (%pe): check its supply and controls\n",
			ERR_PTR(ret));

	auo_wait(when, 0);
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

/* Take over the lines as the bootloader left them, changing none. */
static int adopt(struct auo_backlight *bl)
{
	bool vled_on = auo_supply_is_on(&bl->sw);
	struct pwm_state found;

	pwm_get_state(bl->pwm, &found);
	pwm_init_state(bl->pwm, &bl->state);
	bl->state.enabled = true;

	/* Firmware may make the same waveform with the other polarity. */
	bl->pwm_on = found.enabled &&
		     found.duty_cycle != (found.polarity == bl->state.polarity ? 0 : found.period);
	bl->lit = vled_on && bl->pwm_on && (!bl->sw.enable || bl->sw.enable_on);

	/* Without a user, the regulator core would soon cut it. */
	return vled_on ? auo_switch_supply(&bl->sw, true) : 0;
}

static u32 default_brightness(struct device *dev)
{
	u32 level = DEFAULT_BRIGHTNESS;

	of_property_read_u32(dev->of_node, "default-brightness-level", &level);

	if (auo_has(dev->of_node, "brightness-levels"))
		dev_warn(dev, "brightness-levels is pwm-backlight's; remove it\n");
	else if (level > MAX_BRIGHTNESS)
		dev_warn(dev, "default-brightness-level is %u; use 0 to 255\n", level);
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
	struct backlight_device *bd;
	struct auo_backlight *bl;
	int ret;

	bl = devm_kzalloc(dev, sizeof(*bl), GFP_KERNEL);
	if (!bl)
		return -ENOMEM;

	bl->limits = &no_panel_limits;
	mutex_init(&bl->lock);
	platform_set_drvdata(pdev, bl);

	bl->pwm = devm_pwm_get(dev, NULL);
	if (IS_ERR(bl->pwm))
		return auo_supplier_error(dev, PTR_ERR(bl->pwm), "pwms");

	ret = auo_switches_get(&bl->sw, dev, auo_has(dev->of_node, "power-supply")) ?: adopt(bl);
	if (ret)
		return ret;

	props.brightness = default_brightness(dev);
	bd = devm_backlight_device_register(dev, dev_name(dev), dev, bl,
					    &auo_backlight_ops, &props);
	if (IS_ERR(bd))
		go_down(bl);

	return PTR_ERR_OR_ZERO(bd);
}

static void auo_backlight_shutdown(struct platform_device *pdev)
{
	struct auo_backlight *bl = platform_get_drvdata(pdev);

	mutex_lock(&bl->lock);
	go_down(bl);
	mutex_unlock(&bl->lock);
}

static auo_remove_t auo_backlight_remove(struct platform_device *pdev)
{
	auo_backlight_shutdown(pdev);
	return (auo_remove_t)0;
}

static const struct of_device_id auo_backlight_match[] = {
	{ .compatible = "auo,pwm-backlight" },
	{ }
};
MODULE_DEVICE_TABLE(of, auo_backlight_match);

struct platform_driver auo_backlight_driver = {
	.probe = auo_backlight_probe,
	.remove = auo_backlight_remove,
	.shutdown = auo_backlight_shutdown,
	.driver = {
		.name = "auo-pwm-backlight",
		.of_match_table = auo_backlight_match,
		.suppress_bind_attrs = true,
	},
};
