// SPDX-License-Identifier: GPL-2.0-only
/* Name the supplier that is missing or has failed, by the property that points at it. */

#include <linux/device.h>
#include <linux/of.h>

#include "auo_supplier.h"

/* Fail or defer a probe. */
int auo_supplier_missing(struct device *dev, int error, const char *property)
{
	struct device_node *np;

	if (error != -EPROBE_DEFER)
		return dev_err_probe(dev, error,
				     "cannot get %s: check it, and that nothing else uses it\n",
				     property);

	np = of_parse_phandle(dev->of_node, property, 0);
	dev_err_probe(dev, error, "%s: waiting for %pOF: %s\n", property, np,
		      of_device_is_available(np) ? "load its driver" :
						   "set its status to \"okay\"");
	of_node_put(np);

	return error;
}

/* Return @error, and report it unless @fault has one already. */
int auo_supplier_check(struct device *dev, struct auo_fault *fault, int error,
		       const char *property)
{
	if (error && !fault->error) {
		fault->property = property;
		fault->error = error;
		dev_err(dev, AUO_FAULT_FORMAT "\n", property, ERR_PTR(error));
	}

	return error;
}
