/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_DEBUGFS_H
#define AUO_DEBUGFS_H

struct auo_panel;

void auo_debugfs_init(void);
void auo_debugfs_exit(void);
void auo_debugfs_add(struct auo_panel *ap);
void auo_debugfs_remove(struct auo_panel *ap);

#endif
