// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's settings for a BGP instance as a whole. */
#ifndef EXT_SETTINGS_INSTANCE_H
#define EXT_SETTINGS_INSTANCE_H

#include <stdbool.h>

#include "lib/hook.h"

struct bgp;

struct instance_settings {
	bool reflect_targeted;
};

/* Never NULL. Valid until the next change of the configuration. */
const struct instance_settings *instance_settings(const struct bgp *bgp);

DECLARE_HOOK(instance_settings_changed, (struct bgp * bgp), (bgp));

/* Copies the values and, if any differs, calls the hook. */
void instance_settings_set(struct bgp *bgp, const struct instance_settings *values);

void instance_settings_free(struct bgp *bgp);

#endif
