// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's settings for each BGP instance. */
#include <zebra.h>

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, INSTANCE_SETTINGS, "Instance settings");
DEFINE_HOOK(instance_settings_changed, (struct bgp * bgp), (bgp));

const struct instance_settings *instance_settings(const struct bgp *bgp)
{
	static const struct instance_settings defaults;

	return EXT_INSTANCE_PART(bgp, settings) ?: &defaults;
}

void instance_settings_free(struct bgp *bgp)
{
	if (ext_instance_find(bgp))
		XFREE(MTYPE_INSTANCE_SETTINGS, ext_instance_find(bgp)->settings);
}

void instance_settings_set(struct bgp *bgp, const struct instance_settings *values)
{
	struct ext_instance *instance = ext_instance_of(bgp);

	if (instance_settings(bgp)->reflect_targeted == values->reflect_targeted)
		return;
	if (!instance->settings)
		instance->settings = XMALLOC(MTYPE_INSTANCE_SETTINGS, sizeof(*values));
	*instance->settings = *values;
	hook_call(instance_settings_changed, bgp);
}
