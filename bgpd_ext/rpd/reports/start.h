// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts trials and reports. */
#ifndef EXT_RPD_REPORTS_START_H
#define EXT_RPD_REPORTS_START_H

#include <stdbool.h>

struct bgp;
struct ext_path;
struct ext_table;
struct peer;
struct policy_key;

void reports_family_start(void);
void reporter_start(void);

/* The policy store's observer. */
void reporter_policy_changed(struct bgp *bgp, const struct policy_key *key, bool trial,
			     bool for_this_router);

/* Call when the instance's range walks have ended, which counting waits for. */
void reporter_resume(struct bgp *bgp);

/* Call when a neighbor may get other unicast routes than before, whatever the policies do. */
void reporter_output_changed(struct bgp *bgp);

/* Call when a path of a policy or a trial has changed, since its reports may retrace its paths. */
void reports_subject_changed(struct ext_table *table, struct ext_path *path);

/* For lifecycle.c. */
void reporter_instance_deleted(struct bgp *bgp);
void reporter_peer_changed(struct peer *peer);

#endif
