// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs bgpd's announcement of a prefix for one peer, and records the routes instead of sending. */
#ifndef EXT_EXPORT_DRY_RUN_H
#define EXT_EXPORT_DRY_RUN_H

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/targets/probe.h"

struct dry_run_route {
	uint32_t id;
	struct bgp_path_info *path; /* NULL, like attr, for a route that would be withdrawn */
	struct attr *attr;	    /* interned */
};

/*
 * Fills an empty darr for the probe's peer, whatever its maximum-prefix-out. A route that bgpd
 * would leave as it is, such as one that waits for the FIB, is not in the darr.
 */
void dry_run_announce(struct update_subgroup *subgroup, struct bgp_dest *dest,
		      struct export_probe *probe, struct dry_run_route **routes);
void dry_run_free(struct dry_run_route **routes);

/* Whether both results leave the peer with the same routes. */
bool dry_runs_agree(const struct dry_run_route *a, const struct dry_run_route *b);

/* An operation of struct bgp_announce_ops. */
void dry_run_record(struct bgp_announce_ctx *ctx, uint32_t id, struct bgp_path_info *path,
		    struct attr *attr);

#endif
