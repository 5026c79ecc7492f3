// SPDX-License-Identifier: GPL-2.0-only
/* Read the panel's node, and refuse what the panel cannot take. */

#include <linux/of.h>
#include <linux/of_graph.h>

#include <video/of_display_timing.h>

#include "auo_compat.h"
#include "auo_of.h"
#include "auo_timing.h"
#include "auo_util.h"

#define refuse(dev, ...)	dev_err_probe(dev, -EINVAL, __VA_ARGS__)

static int parse_mode(struct device *dev, const struct auo_model *model, struct auo_config *config)
{
	static const char clock[] = "auo,pixel-clock-hz", timing[] = "panel-timing";
	struct device_node *np = dev->of_node, *child = of_get_child_by_name(np, timing);
	struct display_timing dt;
	char why[AUO_WHY_LEN];
	bool legal = true;
	u32 hz;

	of_node_put(child);

	if (child && auo_has(np, clock))
		return refuse(dev, "%s and %s both set the mode; keep one\n", timing, clock);

	if (child) {
		if (of_get_display_timing(np, timing, &dt))
			return refuse(dev,
				      "%s is incomplete; give its clock, size, porches and syncs\n",
				      timing);

		if (!(dt.flags & DISPLAY_FLAGS_HSYNC_HIGH))
			dt.flags |= DISPLAY_FLAGS_HSYNC_LOW;
		if (!(dt.flags & DISPLAY_FLAGS_VSYNC_HIGH))
			dt.flags |= DISPLAY_FLAGS_VSYNC_LOW;

		videomode_from_timing(&dt, &config->vm);
		config->source = timing;
		legal = auo_timing_check(model, &config->vm, why);
	} else if (auo_has(np, clock)) {
		if (of_property_read_variable_u32_array(np, clock, &hz, 1, 1) < 0)
			return refuse(dev, "%s is not one cell; write it as <HZ>\n", clock);

		config->source = clock;
		legal = auo_timing_fit(model, hz, &config->vm, why);
	} else {
		videomode_from_timing(&model->timing, &config->vm);
		config->source = "datasheet";
		config->khz[1] = model->slow_khz;
	}

	if (!legal)
		return refuse(dev, "%s does not suit the %s: %s\n",
			      config->source, model->name, why);

	config->khz[0] = config->vm.pixelclock / 1000;
	return 0;
}

/* A bridge that finds no markers, or equal ones, silently sends a single link. */
static int check_ports(struct device *dev, const struct auo_model *model)
{
	static const char odd[] = "dual-lvds-odd-pixels", even[] = "dual-lvds-even-pixels";
	unsigned int i;

	for (i = 0; i < 2; i++) {
		struct device_node *port = of_graph_get_port_by_id(dev->of_node, i);
		const char *marker = i ? even : odd;
		bool own = auo_has(port, marker), other = auo_has(port, i ? odd : even);

		of_node_put(port);

		if (model->links == 2 && (!own || other))
			return refuse(dev, "the %s is dual link: port@%u needs %s alone\n",
				      model->name, i, marker);

		if (model->links == 1 && (own || other || (port && i)))
			return refuse(dev, "the %s has one link: give it one port, unmarked\n",
				      model->name);
	}

	return 0;
}

static int check_interface(struct device *dev, const struct auo_model *model)
{
	bool lvds = model->connector_type == DRM_MODE_CONNECTOR_LVDS;
	struct device_node *np = dev->of_node;
	const char *mapping = "", *stray = NULL;

	if (!lvds)
		stray = auo_has(np, "data-mapping") ? "data-mapping" : NULL;
	else if (auo_has(np, "hpd-gpios"))
		stray = "hpd-gpios";
	else if (auo_has(np, "no-hpd"))
		stray = "no-hpd";
	else if (of_node_name_eq(np->parent, "aux-bus"))
		stray = "aux-bus";

	if (stray)
		return refuse(dev, "the %s is %s: remove %s, or check the compatible\n",
			      model->name, lvds ? "LVDS" : "eDP", stray);

	if (of_property_read_string(np, "data-mapping", &mapping) != -EINVAL &&
	    strcmp(mapping, "jeida-18"))
		return refuse(dev, "data-mapping is \"%s\"; the %s takes only \"jeida-18\"\n",
			      mapping, model->name);

	return 0;
}

int auo_of_parse(struct device *dev, const struct auo_model *model, struct auo_config *config)
{
	u32 rotation = 0;

	if (drm_of_get_panel_orientation(dev->of_node, &config->orientation)) {
		of_property_read_u32(dev->of_node, "rotation", &rotation);
		return refuse(dev, "rotation is %u; use <0>, <90>, <180> or <270>\n", rotation);
	}

	return check_interface(dev, model) ?: check_ports(dev, model) ?:
	       parse_mode(dev, model, config);
}
