// SPDX-License-Identifier: GPL-2.0-only
/* What an observer sees: the scanned-out framebuffer at 6 bpc, or black. */

#include <linux/iosys-map.h>
#include <linux/seq_file.h>

#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_framebuffer_helper.h>

#include "vboard.h"

/* Each line is a count of equal rows, then runs of LENGTH:RRGGBB. */
static void show_rows(struct seq_file *m, const struct drm_framebuffer *fb, const u8 *pixels)
{
	u32 mask = vb_level(VB_LINK) && vb_level(VB_LIGHT) ? 0xfcfcfc : 0;
	u32 pitch = fb->pitches[0], x, y, rows, run;

	for (y = 0; y < fb->height; y += rows) {
		const u32 *row = (const u32 *)(pixels + y * pitch);

		for (rows = 1; y + rows < fb->height; rows++)
			if (memcmp(row, pixels + (y + rows) * pitch, fb->width * sizeof(*row)))
				break;

		seq_printf(m, "%u", rows);
		for (x = 0; x < fb->width; x += run) {
			for (run = 1; x + run < fb->width && row[x + run] == row[x]; run++)
				continue;
			seq_printf(m, " %u:%06x", run, row[x] & mask);
		}
		seq_putc(m, '\n');
	}
}

int vb_frame_show(struct seq_file *m, void *unused)
{
	struct drm_connector *connector = vb_display_connector();
	struct iosys_map map[DRM_FORMAT_MAX_PLANES];
	struct drm_framebuffer *fb;
	struct drm_plane *plane;
	int ret;

	if (!connector)
		return -ENODEV;

	plane = drm_plane_from_index(connector->dev, 0);
	drm_modeset_lock(&plane->mutex, NULL);
	fb = plane->state->fb;
	ret = fb ? drm_gem_fb_vmap(fb, map, NULL) : -ENODATA;
	if (!ret) {
		show_rows(m, fb, map[0].vaddr);
		drm_gem_fb_vunmap(fb, map);
	}
	drm_modeset_unlock(&plane->mutex);

	return ret;
}
