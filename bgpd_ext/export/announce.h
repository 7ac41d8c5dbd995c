// SPDX-License-Identifier: GPL-2.0-or-later
/* Steers bgpd's announcement of one prefix to one subgroup. */
#ifndef EXT_EXPORT_ANNOUNCE_H
#define EXT_EXPORT_ANNOUNCE_H

#include "bgpd_ext/export/group_key.h"

/* Which of the routes that the peers hold already are sent again. */
enum repeat {
	REPEAT_NOTHING,
	REPEAT_AS_BGPD, /* what "bgp suppress-duplicates" lets through */
	REPEAT_ALL,
	/* Send no UPDATE. Only count routes against maximum-prefix-out, and withdraw the excess. */
	REPEAT_COUNTING,
};

/* The module's arguments for one run of bgpd's announcing step. */
struct announce_ctx {
	struct bgp_announce_ctx bgpd;
	enum repeat repeat;
	struct export_probe *probe;    /* in a dry run, which is for the probe's peer alone */
	struct dry_run_route **routes; /* the darr that takes a dry run's results */
};

/* Both return NULL for a run that bgpd began. */
static inline struct announce_ctx *announce_ctx_of(struct bgp_announce_ctx *bgpd)
{
	return container_of_null(bgpd, struct announce_ctx, bgpd);
}

static inline struct export_probe *announce_probe(struct bgp_announce_ctx *bgpd)
{
	return bgpd ? announce_ctx_of(bgpd)->probe : NULL;
}

/* The subgroup may split. Its forks are then given the prefix too. */
void announce_in_walk(struct update_subgroup *subgroup, struct bgp_dest *dest, enum repeat repeat);

/* "default-originate" takes the place of any default route in the table. */
bool announce_is_default_originated(const struct update_subgroup *subgroup,
				    const struct prefix *prefix);

/* Whether the subgroup's Adj-RIB-Out has the prefix or, with a path and add-path, that path. */
bool announce_is_in_adj_out(struct update_subgroup *subgroup, struct bgp_dest *dest,
			    struct bgp_path_info *path);

/* The subgroup's entry with this path identifier, or NULL. */
struct bgp_adj_out *announce_find_adj_out(struct update_subgroup *subgroup, struct bgp_dest *dest,
					  uint32_t id);

/* Operations of struct bgp_announce_ops. */
bool announce_change(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest);
void announce_choose_best(struct bgp_announce_ctx *ctx, struct update_subgroup *subgroup,
			  struct bgp_dest *dest, struct bgp_path_info **best);
bool announce_excludes(struct bgp_announce_ctx *ctx, struct update_subgroup *subgroup,
		       struct bgp_path_info *path);
void announce_choose_action(struct bgp_announce_ctx *bgpd, struct update_subgroup *subgroup,
			    struct bgp_path_info *path, enum bgp_adj_out_action *action);

#endif
