// SPDX-License-Identifier: GPL-2.0-only
/*
 * Register models of TI's SN65DSI83, 84 and 86, the DSI host that feeds them,
 * and a plain LVDS serialiser. The panel gets what the registers say, from
 * the moment when the bridge's own driver starts the output.
 */

#include <linux/bitfield.h>

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_mipi_dsi.h>

#include "vboard.h"

/* Registers of all three */
#define PLL_STATUS	0x0a
#define PLL_LOCKED	BIT(7)
#define PLL_ENABLE	0x0d
#define DSI_LANES	0x10
#define LINE_LENGTH	0x20
#define LINES		0x24
#define HSYNC		0x2c
#define VSYNC		0x30
#define HBACK		0x34
#define VBACK		0x36
#define HFRONT		0x38
#define VFRONT		0x3a

/* SN65DSI83 and 84 */
#define SOFT_RESET	0x09
#define CLOCK_DIVIDER	0x0b
#define LVDS_FORMAT	0x18
#define LVDS_SINGLE	BIT(4)
#define LVDS_24_BIT	GENMASK(3, 2)
#define LVDS_LANES	0x1a
#define LVDS_SWAP	BIT(6)
#define LVDS_ERRORS	0xe5

/* SN65DSI86 */
#define DP_STREAM	0x5a
#define DP_STREAM_ON	BIT(3)
#define DP_FORMAT	0x5b
#define DP_18_BIT	BIT(0)
#define GPIO_LEVELS	0x5e	/* inputs in the high half, outputs in the low */
#define GPIO_MODES	0x5f	/* two bits a pin */
#define GPIO_OUTPUT	1
#define GPIO_SPECIAL	2
#define AUX_WRITE_DATA	0x64
#define AUX_ADDRESS	0x74
#define AUX_LENGTH	0x77
#define AUX_COMMAND	0x78
#define AUX_SEND	BIT(0)
#define AUX_READ_DATA	0x79
#define DP_LANES	0x93
#define DP_TX_MODE	0x96
#define DP_TX_NORMAL	0x01
#define DP_TX_TRAIN	0x0a
#define PWM_DIVIDER	0xa0
#define PWM_SCALE	0xa1
#define PWM_DUTY	0xa3
#define PWM_CONTROL	0xa5
#define PWM_ON		BIT(1)
#define AUX_STATUS	0xf4
#define AUX_TIMEOUT	BIT(3)

#define PLL_LOCK_MS	3
#define REFCLK_MHZ	27

static u8 regs[256];
static ktime_t pll_on_at;
static unsigned int dsi_lanes;

static bool pll_locked(void)
{
	if (vb_is("pll-unlocked"))
		return false;

	return regs[PLL_ENABLE] & 1 && ktime_ms_delta(ktime_get(), pll_on_at) >= PLL_LOCK_MS;
}

/* The top bit of a sync width is its polarity on the SN65DSI86. */
static u32 word(u8 reg)
{
	return regs[reg] | (regs[reg + 1] & 0x7f) << 8;
}

/* Return false if no picture can leave the chip. @links multiplies the horizontal blanking. */
static bool read_timing(struct vb_video *video, u32 links)
{
	if (!vb_display_video(video) || !pll_locked() ||
	    4 - FIELD_GET(GENMASK(4, 3), regs[DSI_LANES]) != dsi_lanes)
		return false;

	video->h = (struct vb_axis){ word(LINE_LENGTH), regs[HFRONT] * links,
				     word(HSYNC) * links, regs[HBACK] * links };
	video->v = (struct vb_axis){ word(LINES), regs[VFRONT], word(VSYNC), regs[VBACK] };
	return true;
}

static void write_lvds(u8 reg, u8 value)
{
	u32 links = regs[LVDS_FORMAT] & LVDS_SINGLE ? 1 : 2;
	struct vb_video video;

	regs[reg] = reg == LVDS_ERRORS ? 0 : value;

	if (reg != SOFT_RESET || !(value & 1) || !read_timing(&video, links))
		return;

	/* The LVDS clock is the DSI clock, for 24 bits on both edges, divided. */
	video.khz = video.khz * 24 * links / (2 * dsi_lanes * ((regs[CLOCK_DIVIDER] >> 3) + 1));
	video.bits = regs[LVDS_FORMAT] & LVDS_24_BIT ? 24 : 18;
	video.links = links;
	video.swapped = !!(regs[LVDS_LANES] & LVDS_SWAP) != vb_is("crossed");
	vb_set_link(&video);
}

static void send_aux(void)
{
	struct drm_dp_aux_msg msg = {
		.address = regs[AUX_ADDRESS] << 16 | regs[AUX_ADDRESS + 1] << 8 |
			   regs[AUX_ADDRESS + 2],
		.request = regs[AUX_COMMAND] >> 4,
		.size = min_t(u8, regs[AUX_LENGTH], DP_AUX_MAX_PAYLOAD_BYTES),
	};

	msg.buffer = &regs[msg.request & DP_AUX_I2C_READ ? AUX_READ_DATA : AUX_WRITE_DATA];
	if (vb_aux_transfer(&msg) < 0)
		regs[AUX_STATUS] |= AUX_TIMEOUT;
	regs[AUX_COMMAND] &= ~AUX_SEND;
}

static u64 pwm_ns(u8 reg, u32 extra)
{
	u32 counts = (regs[reg] | regs[reg + 1] << 8) + extra;

	return div_u64((u64)counts * regs[PWM_DIVIDER] * NSEC_PER_USEC, REFCLK_MHZ);
}

/* Where the socket says so, the SN65DSI86's GPIO1 is LED_EN, and its GPIO4 the PWM. */
static void drive_backlight(void)
{
	struct pwm_state pwm = {
		.period = pwm_ns(PWM_SCALE, 1),
		.duty_cycle = pwm_ns(PWM_DUTY, 0),
		.enabled = regs[PWM_CONTROL] & PWM_ON && regs[GPIO_MODES] >> 6 == GPIO_SPECIAL,
	};

	if (vb_is("bridge-gpio"))
		vb_set_pin(VB_PIN_ENABLE,
			   (regs[GPIO_MODES] & 3) == GPIO_OUTPUT && regs[GPIO_LEVELS] & 1);
	if (vb_is("bridge-pwm"))
		vb_set_pwm(&pwm);
}

static void write_edp(u8 reg, u8 value)
{
	struct vb_video video;

	regs[reg] = reg == AUX_STATUS ? regs[reg] & ~value : value;

	if (reg == GPIO_LEVELS)
		regs[reg] = (value & 0x0f) * 0x11;

	if (reg == GPIO_LEVELS || reg == GPIO_MODES || reg == PWM_CONTROL)
		drive_backlight();

	if (reg == AUX_COMMAND && value & AUX_SEND)
		send_aux();

	if (reg == DP_TX_MODE && value == DP_TX_TRAIN)
		regs[reg] = pll_locked() && vb_level(VB_HPD) ? DP_TX_NORMAL : 0;

	if (reg != DP_STREAM && reg != DP_TX_MODE)
		return;

	if (regs[DP_STREAM] & DP_STREAM_ON && regs[DP_TX_MODE] == DP_TX_NORMAL &&
	    read_timing(&video, 1)) {
		video.bits = regs[DP_FORMAT] & DP_18_BIT ? 18 : 24;
		video.links = BIT(FIELD_GET(GENMASK(5, 4), regs[DP_LANES])) / 2;
		vb_set_link(&video);
	} else {
		vb_set_link(NULL);
	}
}

int vb_bridge_transfer(bool read, u8 *buffer, size_t size)
{
	static u8 reg;
	size_t i;

	if (!vb.pins[VB_PIN_BRIDGE])
		return -ENXIO;

	for (i = 0; i < size; i++) {
		if (read) {
			buffer[i] = regs[reg];
			if (reg++ == PLL_STATUS)
				buffer[i] = (buffer[i] & ~PLL_LOCKED) |
					    (pll_locked() ? PLL_LOCKED : 0);
		} else if (!i) {
			reg = buffer[0];
		} else {
			if (reg == PLL_ENABLE)
				pll_on_at = ktime_get();
			(vb.sheet->edp ? write_edp : write_lvds)(reg++, buffer[i]);
		}
	}

	return 0;
}

/* The chip's EN pin, or the serialiser's power-down pin. */
void vb_bridge_enable(bool on)
{
	struct vb_video video;

	if (!on) {
		memset(regs, 0, sizeof(regs));
		vb_set_link(NULL);
		drive_backlight();
	} else if (vb_is("serialiser") && vb_display_video(&video)) {
		vb_set_link(&video);
	} else if (vb.sheet->edp) {
		memcpy(regs, "68ISD   ", 8);
	}
}

static int dsi_attach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	dsi_lanes = device->lanes;
	return 0;
}

static int dsi_detach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	return 0;
}

static void dsi_unregister(void *host)
{
	mipi_dsi_host_unregister(host);
}

static int vb_dsi_probe(struct platform_device *pdev)
{
	static const struct mipi_dsi_host_ops ops = { .attach = dsi_attach, .detach = dsi_detach };
	struct mipi_dsi_host *host = devm_kzalloc(&pdev->dev, sizeof(*host), GFP_KERNEL);

	if (!host)
		return -ENOMEM;

	host->dev = &pdev->dev;
	host->ops = &ops;

	return mipi_dsi_host_register(host) ?:
	       devm_add_action_or_reset(&pdev->dev, dsi_unregister, host);
}

VB_DRIVER(dsi);
