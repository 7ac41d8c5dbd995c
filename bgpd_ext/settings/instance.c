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

static bool same_settings(const struct instance_settings *a, const struct instance_settings *b)
{
	for (enum guard_list list = 0; list < GUARD_LIST_COUNT; list++)
		if (!strmatch(a->lists[list] ?: "", b->lists[list] ?: ""))
			return false;
	return a->reflect_targeted == b->reflect_targeted && a->rpd_suspend == b->rpd_suspend &&
	       a->rpd_restrict_prepend == b->rpd_restrict_prepend;
}

void instance_settings_free(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_find(bgp);

	if (!instance || !instance->settings)
		return;
	for (enum guard_list list = 0; list < GUARD_LIST_COUNT; list++)
		XFREE(MTYPE_INSTANCE_SETTINGS, instance->settings->lists[list]);
	XFREE(MTYPE_INSTANCE_SETTINGS, instance->settings);
}

void instance_settings_set(struct bgp *bgp, const struct instance_settings *values)
{
	struct instance_settings *copy;

	if (same_settings(instance_settings(bgp), values))
		return;
	copy = XMALLOC(MTYPE_INSTANCE_SETTINGS, sizeof(*copy));
	*copy = *values;
	for (enum guard_list list = 0; list < GUARD_LIST_COUNT; list++)
		if (copy->lists[list])
			copy->lists[list] = XSTRDUP(MTYPE_INSTANCE_SETTINGS, copy->lists[list]);
	instance_settings_free(bgp);
	ext_instance_of(bgp)->settings = copy;
	hook_call(instance_settings_changed, bgp);
}
