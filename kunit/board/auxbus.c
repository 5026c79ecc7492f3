// SPDX-License-Identifier: GPL-2.0-only
/* An eDP transmitter's AUX channel and HPD input, with the panel on its bus. */

#include <linux/iopoll.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>

#include "../../drivers/out-of-tree/compat.h"
#include "vboard.h"

#if AUO_HAS_AUX_BUS

#define WAKE_MS	20

static ssize_t transfer(struct drm_dp_aux *aux, struct drm_dp_aux_msg *msg)
{
	/* About right for 16 bytes at 1 Mbit/s */
	usleep_range(250, 251);

	if (vb_is("aux-needs-link") && !vb_level(VB_LINK))
		return -EIO;

	return vb_aux_transfer(msg);
}

static int wait_hpd(struct drm_dp_aux *aux, unsigned long us)
{
	ktime_t awake_at = ktime_add_ms(ktime_get(), WAKE_MS);
	bool hpd;

	if (vb_has(VB_SLEEPY_HOST))
		return readx_poll_timeout(vb_level, VB_HPD, hpd, hpd && ktime_get() >= awake_at,
					  250, us);

	return readx_poll_timeout(vb_level, VB_HPD, hpd, hpd, 250, us);
}

static int vb_aux_probe(struct platform_device *pdev)
{
	struct drm_dp_aux *aux = devm_kzalloc(&pdev->dev, sizeof(*aux), GFP_KERNEL);

	if (!aux)
		return -ENOMEM;

	aux->dev = &pdev->dev;
	aux->transfer = transfer;
	aux->wait_hpd_asserted = vb_is("aux-blind") ? NULL : wait_hpd;
	drm_dp_aux_init(aux);

	return devm_of_dp_aux_populate_bus(aux, NULL);
}

#else

static int vb_aux_probe(struct platform_device *pdev)
{
	return -ENODEV;
}

#endif

VB_DRIVER(aux);
