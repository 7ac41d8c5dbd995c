// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of the paths of a membership count toward their neighbors' filters (RFC 4684 §3.1). */
#include <zebra.h>

#include "bgpd_ext/family/counting.h"
#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/link.h"
#include "bgpd_ext/targets/constraint.h"

static void set_counts(const struct table *table, struct path *path, bool counts)
{
	const struct family *family = families[table->family];

	if (!path->from || path->counts == counts)
		return;
	path->counts = counts;
	(counts ? family->entered : family->left)(path->from->peer, table->family,
						  path->entry->nlri);
}

static unsigned int rank_unpicked(const struct path *path, const void *arg)
{
	return path->external && !path->picked ? 0 : RANK_NEVER;
}

/* The default membership names no origin AS, so its paths need not lead to the same asker. */
static unsigned int limit_of(const struct table *table, const struct entry *entry)
{
	return entry == table->default_membership ? 0 : table->external_paths;
}

static void recount(const struct table *table, struct entry *entry)
{
	unsigned int limit = limit_of(table, entry);
	struct path *path;

	for (unsigned int i = 0;
	     i < limit && (path = (struct path *)decide(table, entry, rank_unpicked, NULL)); i++)
		path->picked = true;
	frr_each (entry_paths, &entry->paths, path) {
		set_counts(table, path,
			   path->attributes && (!limit || !path->external || path->picked));
		path->picked = false;
	}
}

void counting_follow(struct table *table, struct path *path)
{
	if (limit_of(table, path->entry))
		recount(table, path->entry);
	else
		set_counts(table, path, path->attributes);
}

void counting_set_limit(struct bgp *bgp, enum family_id family, unsigned int limit)
{
	struct table *table = limit ? table_get(bgp, family) : table_find(bgp, family);
	struct entry *entry;

	if (!table || table->external_paths == limit)
		return;
	table->external_paths = limit;
	constraint_batch_begin();
	frr_each (entries, &table->entries, entry)
		recount(table, entry);
	constraint_batch_end();
}
