// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's settings for each BGP instance, in a side table. */
#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, INSTANCE_SETTINGS, "Instance settings");
DEFINE_HOOK(instance_settings_changed, (struct bgp * bgp), (bgp));

PREDECL_HASH(records);

struct record {
	struct records_item item;
	const struct bgp *bgp;
	struct instance_settings values;
};

static int record_compare(const struct record *a, const struct record *b)
{
	return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp);
}

static uint32_t record_hash(const struct record *record)
{
	return jhash_1word((uint32_t)(uintptr_t)record->bgp, 0);
}

DECLARE_HASH(records, struct record, item, record_compare, record_hash);

static struct records_head records = INIT_HASH(records);

static struct record *record_find(const struct bgp *bgp)
{
	struct record key = { .bgp = bgp };

	return records_count(&records) ? records_find(&records, &key) : NULL;
}

const struct instance_settings *instance_settings(const struct bgp *bgp)
{
	static const struct instance_settings defaults;
	const struct record *record = record_find(bgp);

	return record ? &record->values : &defaults;
}

static bool same_settings(const struct instance_settings *a, const struct instance_settings *b)
{
	for (enum guard_list list = 0; list < GUARD_LIST_COUNT; list++)
		if (!strmatch(a->lists[list] ?: "", b->lists[list] ?: ""))
			return false;
	return a->reflect_targeted == b->reflect_targeted && a->rpd_suspend == b->rpd_suspend &&
	       a->rpd_restrict_prepend == b->rpd_restrict_prepend;
}

static void free_names(struct instance_settings *values)
{
	for (enum guard_list list = 0; list < GUARD_LIST_COUNT; list++)
		XFREE(MTYPE_INSTANCE_SETTINGS, values->lists[list]);
}

void instance_settings_set(struct bgp *bgp, const struct instance_settings *values)
{
	struct record *record = record_find(bgp);
	struct instance_settings copy = *values;

	if (same_settings(instance_settings(bgp), values))
		return;
	if (!record) {
		record = XCALLOC(MTYPE_INSTANCE_SETTINGS, sizeof(*record));
		record->bgp = bgp;
		records_add(&records, record);
	}
	for (enum guard_list list = 0; list < GUARD_LIST_COUNT; list++)
		if (copy.lists[list])
			copy.lists[list] = XSTRDUP(MTYPE_INSTANCE_SETTINGS, copy.lists[list]);
	free_names(&record->values);
	record->values = copy;
	hook_call(instance_settings_changed, bgp);
}

static int instance_deleted(struct bgp *bgp)
{
	struct record *record = record_find(bgp);

	if (record) {
		records_del(&records, record);
		free_names(&record->values);
		XFREE(MTYPE_INSTANCE_SETTINGS, record);
	}
	return 0;
}

void instance_settings_start(void)
{
	/* Last, so that the other subscribers still see the settings. */
	hook_register_prio(bgp_inst_delete, HOOK_DEFAULT_PRIORITY + 100, instance_deleted);
}
