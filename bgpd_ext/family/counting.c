// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of the paths of a membership count toward their neighbors' filters (RFC 4684 §3.1). */
#include <zebra.h>

#include "bgpd_ext/family/counting.h"
#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/targets/constraint.h"

static void set_counts(const struct ext_table *table, struct ext_path *path, bool counts)
{
	const struct family *family = families[table->family];

	if (!path->from || path->counts == counts)
		return;
	path->counts = counts;
	(counts ? family->entered : family->left)(path->from->peer, table->family,
						  path->dest->nlri);
}

static unsigned int rank_unpicked(const struct ext_path *path, const void *arg)
{
	return path->external && !path->picked ? 0 : RANK_NEVER;
}

/* The default membership names no origin AS, so its paths need not lead to the same asker. */
static unsigned int limit_of(const struct ext_table *table, const struct ext_dest *dest)
{
	return dest == table->default_membership ? 0 : table->external_paths;
}

static void recount(const struct ext_table *table, struct ext_dest *dest)
{
	unsigned int limit = limit_of(table, dest);
	struct ext_path *path;

	for (unsigned int i = 0;
	     i < limit && (path = (struct ext_path *)decide(table, dest, rank_unpicked, NULL)); i++)
		path->picked = true;
	frr_each (dest_paths, &dest->paths, path) {
		set_counts(table, path,
			   path->attributes && (!limit || !path->external || path->picked));
		path->picked = false;
	}
}

void counting_follow(struct ext_table *table, struct ext_path *path)
{
	if (limit_of(table, path->dest))
		recount(table, path->dest);
	else
		set_counts(table, path, path->attributes);
}

void counting_set_limit(struct bgp *bgp, enum family_id family, unsigned int limit)
{
	struct ext_table *table = limit ? ext_table_get(bgp, family) : ext_table_find(bgp, family);
	struct ext_dest *dest;

	if (!table || table->external_paths == limit)
		return;
	table->external_paths = limit;
	constraint_batch_begin();
	frr_each (dests, &table->dests, dest)
		recount(table, dest);
	constraint_batch_end();
}
