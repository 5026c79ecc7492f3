/* SPDX-License-Identifier: GPL-2.0-only */
/* The virtual board: one panel, and the pins, buses and display that drive it. */
#ifndef VBOARD_H
#define VBOARD_H

#include <linux/mutex.h>
#include <linux/platform_device.h>

#include <drm/drm_edid.h>

#include "checker.h"
#include "compat.h"
#include "pins.h"

struct drm_dp_aux_msg;

/* In vb.faults: switching @pin to @on fails. */
#define VB_FAULT(pin, on)	BIT(2 * (pin) + (on))
#define VB_FAULT_HPD		VB_FAULT(VB_PIN_HPD, 1)
#define VB_FAULT_DDC		BIT(2 * VB_PINS)

struct vb_board {
	struct mutex lock;	/* guards the checker and the pins */
	struct vb_checker checker;
	const struct vb_datasheet *sheet;
	struct device_node *socket;

	bool pins[VB_PINS];	/* electrical levels */
	struct pwm_state pwm;
	struct vb_video video;	/* the last that reached the panel */

	/* Tests may change these at any time. */
	unsigned long faults;
	unsigned int faults_hit;
	unsigned int hpd_ms;
	unsigned int ddc_delay_ms;
	u8 edid[EDID_LENGTH];
	unsigned int edid_bytes_read;
};

extern struct vb_board vb;

/* panel.c: the socket's boolean properties say how the board is wired. */
int vb_insert(struct device_node *socket);
bool vb_is(const char *property);
bool vb_level(enum vb_signal signal);
unsigned long vb_broken(void);
bool vb_fails(unsigned long fault);
void vb_set_pin(unsigned int pin, bool level);
void vb_set_pwm(const struct pwm_state *state);
void vb_set_link(const struct vb_video *video);
int vb_ddc_transfer(bool read, u8 *buffer, size_t size, bool aux);
ssize_t vb_aux_transfer(struct drm_dp_aux_msg *msg);

/* display.c */
int vb_display_set(bool on);
int vb_display_probe_modes(void);
struct drm_connector *vb_display_connector(void);
bool vb_display_video(struct vb_video *video);
void vb_display_link(bool on);

/* frame.c */
int vb_frame_show(struct seq_file *m, void *unused);

/* sn65dsi8x.c */
void vb_bridge_enable(bool on);
int vb_bridge_transfer(bool read, u8 *buffer, size_t size);

/* rig.c */
int vb_plug(const char *id, const char *rig, bool populate);
int vb_add_device(const char *name);
struct device *vb_find_device(const char *name);
int vb_unplug(void);

/* control.c */
int vb_control_init(void);

extern struct platform_driver vb_aux_driver, vb_display_driver, vb_dsi_driver, vb_gpio_driver,
	vb_i2c_driver, vb_pwm_driver, vb_regulator_driver;

#define VB_DRIVER(part, ...)						\
	struct platform_driver vb_##part##_driver = {			\
		.probe = vb_##part##_probe,				\
		.driver.name = "vboard-" #part,				\
		.driver.of_match_table = (const struct of_device_id[]) { \
			{ .compatible = "auo-test," #part }, { }	\
		},							\
		__VA_ARGS__						\
	}

#endif
