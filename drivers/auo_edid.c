// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tell the user when the fitted panel is not the one named. An EDID does not
 * identify these models reliably, so it never chooses the mode.
 */

#include <linux/i2c.h>

#include <drm/drm_connector.h>

#include "auo_edid.h"
#include "auo_util.h"

/* drm_edid_is_valid() would dump a bad block into the log at every modeset. */
static bool is_usable(const struct edid *block)
{
	const u8 *bytes = (const u8 *)block;
	unsigned int i;
	u8 sum = 0;

	for (i = 0; i < EDID_LENGTH; i++)
		sum += bytes[i];

	return !sum && drm_edid_header_is_valid(block) == 8 && block->version == 1 &&
	       block->detailed_timings[0].pixel_clock;
}

/* drm_edid_read_ddc() needs a connector, which may not outlive the work item. */
static int read_base_block(struct auo_edid *id)
{
	u8 offset = 0;
	struct i2c_msg msgs[] = {
		{ .addr = DDC_ADDR, .len = 1, .buf = &offset },
		{ .addr = DDC_ADDR, .flags = I2C_M_RD, .len = EDID_LENGTH,
		  .buf = (u8 *)&id->block },
	};
	int ret = i2c_transfer(id->ddc, msgs, ARRAY_SIZE(msgs));

	if (ret == ARRAY_SIZE(msgs))
		return is_usable(&id->block) ? 0 : -EBADMSG;

	return ret < 0 ? ret : -EIO;
}

/* AUO puts the model in the last free-text descriptor, where DRM does not look. */
static void get_name(const struct edid *block, char name[14])
{
	unsigned int i, j;

	for (i = 1; i < ARRAY_SIZE(block->detailed_timings); i++) {
		const struct detailed_non_pixel *data = &block->detailed_timings[i].data.other_data;
		const u8 *text = data->data.str.str;

		if (block->detailed_timings[i].pixel_clock ||
		    (data->type != EDID_DETAIL_MONITOR_STRING &&
		     data->type != EDID_DETAIL_MONITOR_NAME))
			continue;

		for (j = 0; j < 13 && text[j] != '\n'; j++)
			name[j] = text[j] >= ' ' && text[j] <= '~' ? text[j] : ' ';
		name[j] = '\0';
	}
}

static bool has_size(const struct auo_model *model, u32 width, u32 height)
{
	return model->timing.hactive.typ == width && model->timing.vactive.typ == height;
}

static enum auo_edid_result identify(struct auo_edid *id)
{
	const struct detailed_pixel_timing *pt = &id->block.detailed_timings[0].data.pixel_data;
	u32 width = (pt->hactive_hblank_hi & 0xf0) << 4 | pt->hactive_lo;
	u32 height = (pt->vactive_vblank_hi & 0xf0) << 4 | pt->vactive_lo;
	u16 mfg = id->block.mfg_id[0] << 8 | id->block.mfg_id[1];
	u16 product = EDID_PRODUCT_ID(&id->block);
	const char *advice = "this driver has no panel of that size";
	bool fits = has_size(id->model, width, height);
	const struct of_device_id *match;
	char vendor[4], name[14] = "";

	get_name(&id->block, name);
	snprintf(id->identity, sizeof(id->identity), "%s 0x%04x %ux%u \"%s\"",
		 drm_edid_decode_mfg_id(mfg, vendor), product, width, height, strim(name));

	/* Laptop makers replace the vendor, so it does not count. */
	if (fits && product == id->model->product)
		return AUO_EDID_EXPECTED;

	for (match = auo_models; !fits && match->data; match++) {
		const struct auo_model *model = match->data;

		if (has_size(model, width, height) && (!id->suits || model->product == product))
			id->suits = match->compatible;
	}

	if (fits)
		advice = "the size matches, but check its datasheet";
	else if (id->suits)
		advice = "try compatible ";

	dev_printk(fits ? KERN_NOTICE : KERN_WARNING, id->dev,
		   "the fitted panel is %s, not a %s; %s%s\n",
		   id->identity, id->model->name, advice, id->suits ?: "");

	return fits ? AUO_EDID_OTHER_PRODUCT : AUO_EDID_OTHER_SIZE;
}

static void auo_edid_work(struct work_struct *work)
{
	struct auo_edid *id = container_of(work, struct auo_edid, work);
	enum auo_edid_result result;
	int ret = read_base_block(id);

	if (!ret) {
		/* Drop the extensions, which we have not read. */
		id->block.checksum += id->block.extensions;
		id->block.extensions = 0;
		result = identify(id);
	} else {
		result = ret == -EBADMSG ? AUO_EDID_CORRUPT : AUO_EDID_ABSENT;
		if (id->result == AUO_EDID_UNREAD)
			dev_info(id->dev, "no usable EDID (%pe) to identify the panel; check the DDC or AUX wiring\n",
				 ERR_PTR(ret));
	}

	/* Publishes block, identity and suits to auo_edid_result(). */
	smp_store_release(&id->result, result);
}

enum auo_edid_result auo_edid_result(const struct auo_edid *id)
{
	/* Pairs with auo_edid_work(), so that get_modes never waits for a lock. */
	return smp_load_acquire(&id->result);
}

/* Read in the background, so that a slow bus cannot delay the light. Needs VDD. */
void auo_edid_start(struct auo_edid *id)
{
	if (id->ddc && auo_edid_result(id) < AUO_EDID_EXPECTED)
		queue_work(system_long_wq, &id->work);
}

/* Return once the bus is quiet, as it must be before VDD drops. */
void auo_edid_stop(struct auo_edid *id)
{
	cancel_work_sync(&id->work);
}

/* This resets the connector's bpc and size. It adds no modes. */
void auo_edid_offer(const struct auo_edid *id, struct drm_connector *connector)
{
	if (auo_edid_result(id) == AUO_EDID_EXPECTED)
		drm_connector_update_edid_property(connector, &id->block);
}

/* The caller puts id->own_ddc. */
int auo_edid_init(struct auo_edid *id, struct device *dev, const struct auo_model *model,
		  struct i2c_adapter *aux_ddc)
{
	struct device_node *np = auo_supplier(dev, "ddc-i2c-bus");

	id->dev = dev;
	id->model = model;
	id->ddc = aux_ddc;
	INIT_WORK(&id->work, auo_edid_work);

	if (np) {
		id->own_ddc = of_get_i2c_adapter_by_node(np);
		id->ddc = id->own_ddc;
		of_node_put(np);
		if (!id->ddc)
			return auo_supplier_error(dev, -EPROBE_DEFER, "ddc-i2c-bus");
	}

	id->result = id->ddc ? AUO_EDID_UNREAD : AUO_EDID_NO_BUS;
	return 0;
}
