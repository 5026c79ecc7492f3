/* SPDX-License-Identifier: GPL-2.0-only */
/* The board's GPIO lines. The devicetree includes this too. */
#ifndef VB_PINS_H
#define VB_PINS_H

#define VB_PIN_VDD		0	/* the VDD regulator */
#define VB_PIN_VDD_SWITCH	1	/* a load switch behind it */
#define VB_PIN_VLED		2
#define VB_PIN_ENABLE		3
#define VB_PIN_HPD		4
#define VB_PIN_BRIDGE		5
#define VB_PIN_PWM		6	/* only as a number for faults */
#define VB_PINS			7

#endif
