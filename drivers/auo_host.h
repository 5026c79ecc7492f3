/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_HOST_H
#define AUO_HOST_H

#include <linux/device.h>
#include <linux/mutex.h>
#include <linux/notifier.h>

struct auo_watch {
	struct notifier_block nb;
	struct auo_host *host;
};

/* The encoder or bridge at the other end of the panel's port */
struct auo_host {
	struct device *panel;
	struct device_node *np;
	struct auo_watch platform;	/* the buses that it may be on */
	struct auo_watch i2c;

	struct mutex lock;	/* guards the rest */
	bool bound;
	bool picture;		/* the bootloader's, which no host has taken over */
	bool pinned;
};

int auo_host_find(struct auo_host *host, struct device *panel);
void auo_host_watch(struct auo_host *host, bool picture);
void auo_host_link(struct auo_host *host, struct device *controller);
void auo_host_release(struct auo_host *host);

#endif
