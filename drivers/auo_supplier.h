/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_SUPPLIER_H
#define AUO_SUPPLIER_H

struct device;

#define AUO_FAULT_FORMAT	"%s does not respond (%pe): check it, then set the mode again"

/* A supplier that has failed. Its user clears @error once it works again. */
struct auo_fault {
	const char *property;
	int error;
};

int auo_supplier_missing(struct device *dev, int error, const char *property);
int auo_supplier_check(struct device *dev, struct auo_fault *fault, int error,
		       const char *property);

#endif
