// SPDX-License-Identifier: GPL-2.0-only
/* What only eDP needs: HPD, and binding on the AUX bus. */

#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>

#include <drm/display/drm_dp_helper.h>

#include "auo_panel.h"
#include "auo_util.h"

/* Polled, because many HPD pins have no interrupt. */
#define HPD_POLL_US	400

int auo_edp_init(struct auo_panel *ap, struct drm_dp_aux *aux)
{
	struct device *dev = ap->base.dev;

	/* no-hpd wins, since an overlay cannot delete a board's hpd-gpios. */
	if (auo_has(dev->of_node, "no-hpd"))
		return 0;

	ap->hpd_gpio = devm_gpiod_get_optional(dev, "hpd", GPIOD_IN);
	if (IS_ERR(ap->hpd_gpio))
		return auo_supplier_error(dev, PTR_ERR(ap->hpd_gpio), "hpd-gpios");

	if (aux && aux->wait_hpd_asserted)
		ap->hpd_aux = aux;

	return 0;
}

/* Return when the host may use AUX and the link. On failure VDD is off again. */
int auo_edp_wait_hpd(struct auo_panel *ap)
{
	unsigned int ms = AUO_RAIL_MS + ap->model->delay.hpd_max;
	struct auo_power *pw = &ap->power;
	unsigned long us;
	int ret, level;

	if (!ap->model->delay.hpd_max)
		return 0;

	/* Never 0, which means for ever to both helpers. */
	us = max_t(s64, ktime_us_delta(ktime_add_ms(pw->vdd_on_at, ms), auo_now()), HPD_POLL_US);

	if (ap->hpd_gpio) {
		ret = read_poll_timeout(gpiod_get_value_cansleep, level, level > 0,
					HPD_POLL_US, us, false, ap->hpd_gpio);
	} else if (ap->hpd_aux) {
		ret = ap->hpd_aux->wait_hpd_asserted(ap->hpd_aux, us);
	} else {
		auo_wait(pw->vdd_on_at, ms);
		return 0;
	}

	if (ret) {
		auo_power_off(pw);
		dev_err(ap->base.dev, "no HPD within %u ms (%pe): check the cable, or add no-hpd if HPD is not wired\n",
			ms, ERR_PTR(ret));
	} else if (pw->switched) {
		pw->last.vdd_to_hpd = auo_now() - pw->vdd_on_at;
	}

	return ret;
}

static int auo_aux_probe(struct dp_aux_ep_device *ep)
{
	return auo_panel_probe(&ep->dev, ep->aux);
}

static void auo_aux_remove(struct dp_aux_ep_device *ep)
{
	auo_panel_remove(&ep->dev);
}

static void auo_aux_shutdown(struct dp_aux_ep_device *ep)
{
	auo_panel_suspend(&ep->dev);
}

struct dp_aux_ep_driver auo_aux_driver = {
	.probe = auo_aux_probe,
	.remove = auo_aux_remove,
	.shutdown = auo_aux_shutdown,
	.driver = {
		.name = "panel-auo",
		.of_match_table = auo_models,
		.pm = pm_sleep_ptr(&auo_panel_pm),
		.suppress_bind_attrs = true,
	},
};
