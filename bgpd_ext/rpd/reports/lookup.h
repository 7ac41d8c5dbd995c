// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds a policy's dest, and the dests of the reports and requests that are about that policy. */
#ifndef EXT_RPD_REPORTS_LOOKUP_H
#define EXT_RPD_REPORTS_LOOKUP_H

#include "bgpd_ext/family/table.h"
#include "bgpd_ext/wire/report.h"

/* The key of an NLRI that the engine has accepted. */
struct report_key report_key_of(struct reader nlri);

/* The dest of a policy or a trial, or NULL. */
struct ext_dest *report_subject_dest(const struct bgp *bgp, const struct policy_key *key,
				     bool trial);
/* This router's own path of a policy or a trial, usable or not, or NULL. */
struct ext_path *report_subject_own_path(const struct bgp *bgp, const struct policy_key *key,
					 bool trial);

/*
 * These go through the dests that have one kind and policy, in the order of their router IDs, and
 * return NULL at the end. The first starts at the lowest ID, and the second at the key's.
 */
struct ext_dest *report_dest_first(const struct bgp *bgp, enum family_id family,
				   const struct report_key *key);
struct ext_dest *report_dest_from(const struct bgp *bgp, enum family_id family,
				  const struct report_key *key);
struct ext_dest *report_dest_next(const struct bgp *bgp, enum family_id family,
				  const struct ext_dest *dest);

#endif
