// SPDX-License-Identifier: GPL-2.0-only
/*
 * QEMU has no display controller to raise the vblank interrupt, so every commit
 * would end in time-outs. This ends a frame on each running CRTC in its place.
 */

#include <linux/kprobes.h>
#include <linux/module.h>
#include <linux/workqueue.h>

#include <drm/drm_atomic.h>
#include <drm/drm_crtc.h>
#include <drm/drm_vblank.h>

static struct drm_device *drm;

/* A driver may keep a flip's event for its own interrupt handler, which never runs. */
static void finish_flips(struct drm_crtc *crtc)
{
	struct drm_crtc_commit *commit;

	spin_lock(&crtc->commit_lock);
	list_for_each_entry(commit, &crtc->commit_list, commit_entry)
		complete_all(&commit->flip_done);
	spin_unlock(&crtc->commit_lock);
}

static void end_frame(struct work_struct *work)
{
	struct drm_crtc *crtc;

	drm_for_each_crtc(crtc, drm) {
		drm_crtc_handle_vblank(crtc);
		finish_flips(crtc);
	}

	schedule_delayed_work(to_delayed_work(work), HZ / 60);
}

static DECLARE_DELAYED_WORK(frame, end_frame);

static int crtc_starts(struct kprobe *probe, struct pt_regs *regs)
{
	/* On arm and arm64, the first register holds the first argument. */
	drm = ((struct drm_crtc *)regs_get_register(regs, 0))->dev;
	schedule_delayed_work(&frame, HZ / 60);

	return 0;
}

static struct kprobe probe = {
	.symbol_name = "drm_crtc_vblank_on",
	.pre_handler = crtc_starts,
};

static int __init vblank_init(void)
{
	return register_kprobe(&probe);
}
module_init(vblank_init);

MODULE_DESCRIPTION("Vertical blanking for display controllers that QEMU leaves out");
MODULE_LICENSE("GPL");
