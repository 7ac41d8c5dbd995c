// SPDX-License-Identifier: GPL-2.0-or-later
/* Splits a subgroup when Node Targets give its members different routes for a prefix. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/dry_run.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/split.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/host/fingerprint.h"

/* Members that are named by the same paths get the same routes, and so share one dry run. */
struct named_member {
	struct peer_af *member;
	uint64_t paths; /* a digest of the paths that name the member */
};

/* Members that get the same routes for the prefix. */
struct member_class {
	struct dry_run_route *routes;
	struct peer_af **members;
};

static int by_member(const void *a, const void *b)
{
	const struct named_member *one = a, *other = b;

	return numcmp((uintptr_t)one->member, (uintptr_t)other->member);
}

static int by_paths(const void *a, const void *b)
{
	const struct named_member *one = a, *other = b;

	return numcmp(one->paths, other->paths);
}

/* Returns a darr, sorted by member, that has each named member once. */
static struct named_member *find_named(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	struct peer_af **members = NULL, **member;
	struct named_member *named = NULL;
	uint last = 0;

	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
	     path = path->next) {
		uintptr_t address = (uintptr_t)path;
		struct named_member entry = { .paths = fingerprint(0, &address, sizeof(address)) };

		darr_reset(members);
		interests_named_members(path, SUBGRP_AFI(subgroup), SUBGRP_SAFI(subgroup),
					&members);
		darr_foreach_p (members, member) {
			entry.member = *member;
			if (entry.member->subgroup == subgroup)
				darr_push(named, entry);
		}
	}
	darr_free(members);
	if (!named)
		return NULL;

	qsort(named, darr_len(named), sizeof(*named), by_member);
	for (uint i = 1; i < darr_len(named); i++) {
		if (named[i].member == named[last].member)
			named[last].paths += named[i].paths;
		else
			named[++last] = named[i];
	}
	darr_setlen(named, last + 1);
	return named;
}

static bool is_named(struct peer_af *member, const struct named_member *named)
{
	struct named_member key = { .member = member };

	return bsearch(&key, named, darr_len(named), sizeof(key), by_member);
}

/* Returns the index of the class whose routes equal this member's, which may be a new class. */
static uint class_for(struct member_class **classes, struct peer_af *member, struct bgp_dest *dest)
{
	struct export_probe probe = { .to = member->peer };
	struct member_class class = {};

	dry_run_announce(member->subgroup, dest, &probe, &class.routes);
	for (uint i = 0; i < darr_len(*classes); i++) {
		if (dry_runs_agree((*classes)[i].routes, class.routes)) {
			dry_run_free(&class.routes);
			return i;
		}
	}
	darr_push(*classes, class);
	return darr_len(*classes) - 1;
}

/* The first class stays in the subgroup. Members that no path names belong to it, unlisted. */
static struct member_class *form_classes(struct update_subgroup *subgroup, struct bgp_dest *dest,
					 struct named_member *named)
{
	struct member_class *classes = NULL;
	struct peer_af *member;
	uint class = 0;

	SUBGRP_FOREACH_PEER (subgroup, member) {
		if (!is_named(member, named)) {
			class_for(&classes, member, dest);
			break;
		}
	}
	qsort(named, darr_len(named), sizeof(*named), by_paths);
	for (uint i = 0; i < darr_len(named); i++) {
		if (!i || named[i].paths != named[i - 1].paths)
			class = class_for(&classes, named[i].member, dest);
		darr_push(classes[class].members, named[i].member);
	}
	return classes;
}

void split_by_node_targets(struct update_subgroup *subgroup, struct bgp_dest *dest,
			   struct update_subgroup ***forks)
{
	struct named_member *named = subgroup->peer_count > 1 ? find_named(subgroup, dest) : NULL;
	struct member_class *classes, *class;

	if (!named)
		return;
	classes = form_classes(subgroup, dest, named);
	darr_foreach_p (classes, class) {
		if (class != classes) {
			struct update_subgroup *fork = update_subgroup_fork(
				subgroup->update_group, class->members, darr_len(class->members));

			ext_subgroup_delay_merge(ext_subgroup_of(fork));
			darr_push(*forks, fork);
		}
		dry_run_free(&class->routes);
		darr_free(class->members);
	}
	darr_free(classes);
	darr_free(named);
}
