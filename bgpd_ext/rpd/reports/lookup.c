// SPDX-License-Identifier: GPL-2.0-or-later
/* Searches the tables of policies, reports and requests. */
#include <zebra.h>

#include "bgpd_ext/rpd/reports/lookup.h"

struct report_key report_key_of(struct reader nlri)
{
	struct report_key key;

	read_report_key(&nlri, &key);
	return key;
}

struct ext_dest *report_subject_dest(const struct bgp *bgp, const struct policy_key *key,
				     bool trial)
{
	struct ext_table *table = ext_table_find(bgp, trial ? FAMILY_REPORTS : FAMILY_RPD);
	uint8_t bytes[REPORT_KEY_SIZE_MAX];
	struct writer nlri = writer_of(bytes, sizeof(bytes));

	if (trial)
		write_report_key(&nlri, &(struct report_key){ .kind = KIND_TRIAL, .policy = *key });
	else
		write_policy_key(&nlri, key);
	return table ? ext_dest_find(table, written(&nlri)) : NULL;
}

struct ext_path *report_subject_own_path(const struct bgp *bgp, const struct policy_key *key,
					 bool trial)
{
	struct ext_dest *dest = report_subject_dest(bgp, key, trial);
	struct ext_path *path;

	if (dest)
		frr_each (dest_paths, &dest->paths, path)
			if (!path->from)
				return path;
	return NULL;
}

/* The router ID comes last in an NLRI. */
static struct ext_dest *if_same_but_for_router(struct ext_dest *dest, struct reader nlri)
{
	return dest && dest->nlri.left == nlri.left &&
			       !memcmp(dest->nlri.at, nlri.at, nlri.left - sizeof(struct in_addr))
		       ? dest
		       : NULL;
}

struct ext_dest *report_dest_from(const struct bgp *bgp, enum family_id family,
				  const struct report_key *key)
{
	struct ext_table *table = ext_table_find(bgp, family);
	uint8_t bytes[REPORT_KEY_SIZE_MAX];
	struct ext_dest wanted;

	assert(key->kind != KIND_TRIAL);
	if (!table || !dests_count(&table->dests))
		return NULL;
	wanted.nlri = report_key_nlri(key, bytes);
	return if_same_but_for_router(dests_find_gteq(&table->dests, &wanted), wanted.nlri);
}

struct ext_dest *report_dest_first(const struct bgp *bgp, enum family_id family,
				   const struct report_key *key)
{
	return report_dest_from(bgp, family,
				&(struct report_key){ .kind = key->kind, .policy = key->policy });
}

struct ext_dest *report_dest_next(const struct bgp *bgp, enum family_id family,
				  const struct ext_dest *dest)
{
	struct dests_head *dests = &ext_table_find(bgp, family)->dests;

	return if_same_but_for_router(dests_next(dests, (struct ext_dest *)dest), dest->nlri);
}
