// SPDX-License-Identifier: GPL-2.0-only
/* Read the panel's node: refuse what the panel cannot take, and warn of what has no effect. */

#include <linux/device.h>
#include <linux/of.h>
#include <linux/of_graph.h>

#include <drm/drm_panel.h>
#include <video/of_display_timing.h>

#include "auo_of.h"

#define CLOCK	"auo,pixel-clock-hz"
#define TIMING	"panel-timing"
#define ODD	"dual-lvds-odd-pixels"
#define EVEN	"dual-lvds-even-pixels"

static bool has_child(const struct device_node *np, const char *name)
{
	struct device_node *child = of_get_child_by_name(np, name);

	of_node_put(child);

	return child;
}

static bool read_timing(struct device_node *np, struct videomode *vm)
{
	struct display_timing timing;

	if (of_get_display_timing(np, TIMING, &timing))
		return false;

	if (!(timing.flags & DISPLAY_FLAGS_HSYNC_HIGH))
		timing.flags |= DISPLAY_FLAGS_HSYNC_LOW;
	if (!(timing.flags & DISPLAY_FLAGS_VSYNC_HIGH))
		timing.flags |= DISPLAY_FLAGS_VSYNC_LOW;

	videomode_from_timing(&timing, vm);

	return true;
}

/* A bridge that finds no markers, or equal ones, silently sends a single link. */
static bool check_links(struct device_node *np, const struct auo_model *model, char *why)
{
	unsigned int i;

	for (i = 0; i < 2; i++) {
		struct device_node *port = of_graph_get_port_by_id(np, i);
		const char *marker = i ? EVEN : ODD;
		bool own = of_property_present(port, marker);
		bool other = of_property_present(port, i ? ODD : EVEN);

		of_node_put(port);

		if (model->links == 2 && (!own || other))
			return auo_refuse(why, "the %s is dual link: port@%u needs %s alone",
					  model->name, i, marker);

		if (model->links == 1 && (own || other || (port && i)))
			return auo_refuse(why, "the %s has one link: give it one port, unmarked",
					  model->name);
	}

	return true;
}

/* Fill @mode, or put in @why how the node does not suit @model. */
bool auo_of_choose_mode(struct device_node *np, const struct auo_model *model,
			struct auo_mode *mode, char *why)
{
	bool has_timing = has_child(np, TIMING), has_clock = of_property_present(np, CLOCK);
	char reason[AUO_WHY_LEN];
	bool legal = true;
	u32 hz;

	if (!check_links(np, model, why))
		return false;

	if (has_timing && has_clock)
		return auo_refuse(why, TIMING " and " CLOCK " both set the mode; keep one");

	if (has_timing) {
		if (!read_timing(np, &mode->vm))
			return auo_refuse(why, TIMING
					  " is incomplete; give its clock, size, porches and syncs");

		mode->source = TIMING;
		legal = auo_timing_check(model, &mode->vm, reason);
	} else if (has_clock) {
		if (of_property_read_variable_u32_array(np, CLOCK, &hz, 1, 1) < 0)
			return auo_refuse(why, CLOCK " is not one cell; write it as <HZ>");

		mode->source = CLOCK;
		legal = auo_timing_fit(model, hz, &mode->vm, reason);
	} else {
		videomode_from_timing(&model->timing, &mode->vm);
		mode->slow_khz = model->slow_khz;
		mode->source = of_device_is_compatible(np, AUO_LVDS_FAMILY) ? "edid" : "datasheet";
	}

	if (!legal)
		return auo_refuse(why, "%s does not suit the %s: %s",
				  mode->source, model->name, reason);

	return true;
}

/* An endpoint straight under "ports", with a reference. Hosts find the panel all the same. */
static struct device_node *get_stray_endpoint(struct device_node *np)
{
	struct device_node *ports = of_get_child_by_name(np, "ports"), *endpoint = NULL;

	if (!has_child(ports, "port"))
		endpoint = of_get_child_by_name(ports, "endpoint");
	of_node_put(ports);

	return endpoint;
}

/* The encoder or bridge at the other end of the panel's port, with a reference, or NULL. */
struct device_node *auo_of_get_host(struct device_node *np)
{
	struct device_node *endpoint = get_stray_endpoint(np), *host = NULL;

	if (endpoint) {
		host = of_graph_get_remote_port_parent(endpoint);
		of_node_put(endpoint);
	} else {
		for_each_endpoint_of_node(np, endpoint)
			if (!host)
				host = of_graph_get_remote_port_parent(endpoint);
	}

	/* An i.MX6 LVDS channel is a mere subnode of its device. */
	while (host && !of_property_present(host, "compatible"))
		host = of_get_next_parent(host);

	return host;
}

static int check_port(struct device *dev)
{
	struct device_node *np = dev->of_node, *host;

	if (!has_child(np, "port") && !has_child(np, "ports"))
		return dev_err_probe(dev, -EINVAL,
				     "there is no port node; add one, with the endpoint in it\n");

	host = auo_of_get_host(np);
	if (!host)
		return dev_err_probe(dev, -EINVAL,
				     "port leads nowhere; point its remote-endpoint at the host\n");

	of_node_put(host);

	return 0;
}

static int check_interface(struct device *dev, const struct auo_model *model)
{
	bool lvds = model->connector_type == DRM_MODE_CONNECTOR_LVDS;
	const char *name = auo_model_is_family(model) ? "panel" : model->name;
	struct device_node *np = dev->of_node;
	const char *mapping = "", *stray = NULL;

	if (!lvds)
		stray = of_property_present(np, "data-mapping") ? "data-mapping" : NULL;
	else if (of_property_present(np, "hpd-gpios"))
		stray = "hpd-gpios";
	else if (of_property_present(np, "no-hpd"))
		stray = "no-hpd";
	else if (of_node_name_eq(np->parent, "aux-bus"))
		stray = "aux-bus";

	if (stray)
		return dev_err_probe(dev, -EINVAL,
				     "the %s is %s: remove %s, or check the compatible\n",
				     name, lvds ? "LVDS" : "eDP", stray);

	if (of_property_read_string(np, "data-mapping", &mapping) != -EINVAL &&
	    strcmp(mapping, "jeida-18"))
		return dev_err_probe(dev, -EINVAL,
				     "data-mapping is \"%s\"; the %s takes only \"jeida-18\"\n",
				     mapping, name);

	return 0;
}

/* What does not depend on the panel's timing. */
int auo_of_check(struct device *dev, const struct auo_model *model,
		 enum drm_panel_orientation *orientation)
{
	u32 rotation = 0;
	int ret;

	if (of_drm_get_panel_orientation(dev->of_node, orientation)) {
		of_property_read_u32(dev->of_node, "rotation", &rotation);
		return dev_err_probe(dev, -EINVAL,
				     "rotation is %u; use <0>, <90>, <180> or <270>\n", rotation);
	}

	ret = check_interface(dev, model);
	if (ret)
		return ret;

	return check_port(dev);
}

/* What other panels' bindings and vendor kernels have, as a property or a node */
static const struct {
	const char *name;
	const char *mend;
} foreign[] = {
	{ "display-timings", "remove it, or give the timing as " TIMING },
	{ "prepare-delay-ms", "remove it, as the delays are built in" },
	{ "enable-delay-ms", "remove it, as the delays are built in" },
	{ "disable-delay-ms", "remove it, as the delays are built in" },
	{ "unprepare-delay-ms", "remove it, as the delays are built in" },
	{ "bus-format", "remove it, as the panel takes RGB666 alone" },
	{ "data-mirror", "remove it, as the panel has one bit order" },
	{ "reset-gpios", "the panel has no reset pin; a VDD switch is enable-gpios" },
	{ "vcc-supply", "name VDD as power-supply" },
	{ "vdd-supply", "name VDD as power-supply" },
};

/* None of this is refused, since the panel may light all the same. */
void auo_of_warn(struct device *dev, const struct auo_model *model)
{
	struct device_node *np = dev->of_node, *stray = get_stray_endpoint(np);
	unsigned int i;

	if (stray)
		dev_warn(dev, "a level is missing: put %pOF inside a port node\n", stray);
	of_node_put(stray);

	if (!of_property_present(np, "power-supply") &&
	    !of_property_present(np, "enable-gpios") && !of_property_present(np, "enable-gpio"))
		dev_warn(dev, "nothing switches VDD, so it may never rise: add power-supply or enable-gpios\n");

	if (!auo_model_is_family(model) && of_property_present(np, "edid"))
		dev_warn(dev, "edid is ignored: remove it, or use compatible %s\n",
			 AUO_LVDS_FAMILY);

	for (i = 0; i < ARRAY_SIZE(foreign); i++)
		if (of_property_present(np, foreign[i].name) || has_child(np, foreign[i].name))
			dev_warn(dev, "%s is ignored: %s\n", foreign[i].name, foreign[i].mend);
}
