// SPDX-License-Identifier: GPL-2.0-only
/* Read the panel's node, and refuse what the panel cannot take. */

#include <linux/of.h>
#include <linux/of_graph.h>

#include <video/of_display_timing.h>

#include "auo_compat.h"
#include "auo_of.h"
#include "auo_timing.h"

#define refuse(dev, ...)	dev_err_probe(dev, -EINVAL, __VA_ARGS__)

static bool has(const struct device_node *np, const char *property)
{
	return of_find_property(np, property, NULL);
}

static int parse_mode(struct device *dev, const struct auo_model *model, struct auo_config *config)
{
	static const char clock[] = "auo,pixel-clock-hz", timing[] = "panel-timing";
	struct device_node *np = dev->of_node, *child = of_get_child_by_name(np, timing);
	struct display_timing dt;
	char why[AUO_WHY_LEN];
	bool legal = true;
	u32 hz;

	of_node_put(child);
	videomode_from_timing(&model->timing, &config->vm);

	if (child && has(np, clock))
		return refuse(dev, "%s and %s both set the mode; keep one\n", timing, clock);

	if (child) {
		if (of_get_display_timing(np, timing, &dt))
			return refuse(dev,
				      "%s is incomplete; give clock-frequency, and active, front-porch, sync-len and back-porch for h and v\n",
				      timing);

		if (!(dt.flags & DISPLAY_FLAGS_HSYNC_HIGH))
			dt.flags |= DISPLAY_FLAGS_HSYNC_LOW;
		if (!(dt.flags & DISPLAY_FLAGS_VSYNC_HIGH))
			dt.flags |= DISPLAY_FLAGS_VSYNC_LOW;

		videomode_from_timing(&dt, &config->vm);
		config->vm_property = timing;
		legal = auo_timing_check(model, &config->vm, why);
	} else if (has(np, clock)) {
		if (of_property_read_variable_u32_array(np, clock, &hz, 1, 1) < 0)
			return refuse(dev, "%s is not one cell; write it as <%u>\n",
				      clock, model->timing.pixelclock.typ);

		config->vm_property = clock;
		legal = auo_timing_fit(model, hz, &config->vm, why);
	}

	if (!legal)
		return refuse(dev, "%s does not suit the %s: %s\n",
			      config->vm_property, model->name, why);

	return 0;
}

/* A bridge that finds no markers, or equal ones, silently sends a single link. */
static int check_ports(struct device *dev, const struct auo_model *model)
{
	static const char *const markers[] = { "dual-lvds-odd-pixels", "dual-lvds-even-pixels" };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(markers); i++) {
		struct device_node *port = of_graph_get_port_by_id(dev->of_node, i);
		bool own = has(port, markers[i]), other = has(port, markers[!i]);

		of_node_put(port);

		if (model->links == 2 && (!own || other))
			return refuse(dev, "the %s is dual link: port@%u needs %s, and not %s\n",
				      model->name, i, markers[i], markers[!i]);

		if (model->links == 1 && (own || other || (port && i)))
			return refuse(dev,
				      "the %s has one link: give it one port, without %s or %s\n",
				      model->name, markers[0], markers[1]);
	}

	return 0;
}

static int check_interface(struct device *dev, const struct auo_model *model)
{
	struct device_node *np = dev->of_node;
	const char *mapping = "";

	if (model->connector_type != DRM_MODE_CONNECTOR_LVDS) {
		if (has(np, "data-mapping"))
			return refuse(dev,
				      "data-mapping is for LVDS, and the %s is eDP; remove it\n",
				      model->name);
		return 0;
	}

	if (has(np, "hpd-gpios") || has(np, "no-hpd") || of_node_name_eq(np->parent, "aux-bus"))
		return refuse(dev,
			      "hpd-gpios, no-hpd and aux-bus are for eDP, and the %s is LVDS; check the compatible\n",
			      model->name);

	of_property_read_string(np, "data-mapping", &mapping);
	if (has(np, "data-mapping") && strcmp(mapping, "jeida-18"))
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
