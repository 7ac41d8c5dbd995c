// SPDX-License-Identifier: GPL-2.0-or-later
/* Splits a subgroup when Node Targets give its members different routes for a prefix. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/ledger.h"
#include "bgpd_ext/export/parting.h"
#include "bgpd_ext/export/rehearsal.h"
#include "bgpd_ext/host/fingerprint.h"

/* Members that the same paths name get the same routes. */
struct named_member {
	struct peer_af *member;
	uint64_t paths; /* a digest of those that name it */
};

struct party {
	struct rehearsed_route *routes;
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

/* Returns a darr, sorted by member, that has each of them once. */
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
		members_named_by(path, SUBGRP_AFI(subgroup), SUBGRP_SAFI(subgroup), &members);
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

/* The number of the party that gets what this member gets. */
static uint party_for(struct party **parties, struct peer_af *member, struct bgp_dest *dest)
{
	struct export_probe probe = { .to = member->peer };
	struct party party = {};

	rehearse(member->subgroup, dest, &probe, &party.routes);
	for (uint i = 0; i < darr_len(*parties); i++) {
		if (rehearsals_agree((*parties)[i].routes, party.routes)) {
			rehearsal_free(&party.routes);
			return i;
		}
	}
	darr_push(*parties, party);
	return darr_len(*parties) - 1;
}

/* The first party stays. It has the members that no path names, and need not list them. */
static struct party *form_parties(struct update_subgroup *subgroup, struct bgp_dest *dest,
				  struct named_member *named)
{
	struct party *parties = NULL;
	struct peer_af *member;
	uint party = 0;

	SUBGRP_FOREACH_PEER (subgroup, member) {
		if (!is_named(member, named)) {
			party_for(&parties, member, dest);
			break;
		}
	}
	qsort(named, darr_len(named), sizeof(*named), by_paths);
	for (uint i = 0; i < darr_len(named); i++) {
		if (!i || named[i].paths != named[i - 1].paths)
			party = party_for(&parties, named[i].member, dest);
		darr_push(parties[party].members, named[i].member);
	}
	return parties;
}

void part(struct update_subgroup *subgroup, struct bgp_dest *dest, struct update_subgroup ***forks)
{
	struct named_member *named = subgroup->peer_count > 1 ? find_named(subgroup, dest) : NULL;
	struct party *parties, *party;

	if (!named)
		return;
	parties = form_parties(subgroup, dest, named);
	darr_foreach_p (parties, party) {
		if (party != parties) {
			struct update_subgroup *fork = update_subgroup_fork(
				subgroup->update_group, party->members, darr_len(party->members));

			ledger_stay_apart(ledger_of(fork));
			darr_push(*forks, fork);
		}
		rehearsal_free(&party->routes);
		darr_free(party->members);
	}
	darr_free(parties);
	darr_free(named);
}
