// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The export pipeline: what one subgroup is sent for one path, in bgpd's own families.
 *
 * bgpd announces, and the module steers. Every change and every walk ends in bgpd's
 * subgroup_announce_dest(), which calls the module through struct bgp_announce_ops:
 *
 *	Node Target	export_select()		Is this the path that these peers get?
 *	bgpd					Filters, route-maps, reflection, limits
 *	Borders		export_withholds()	Node Targets and containers that must stay behind
 *	RPD		export_withholds()	Policies change or deny the route
 *	Size		export_withholds()	Does the route still fit into an UPDATE?
 *
 * The result is the subgroup's Adj-RIB-Out. RT Constraint comes after that, for each member, and
 * judges the targets as they are sent: see delivery.h.
 *
 * "explain", "preview", the audit and the test for a split run this same code as a dry run, with a
 * probe in the context (announce.h).
 *
 * Invariants:
 * - The result depends on the path, the configuration, the policies and the peer, so any prefix can
 *   be announced again at any time. Only maximum-prefix-out and advertise-map add any history.
 * - All that the pipeline reads of a peer is in its group's key (group_key.h), but for its BGP
 *   Identifier. split.h deals with that. So one member stands for its whole subgroup.
 * - A dry run changes no route of the subgroup. It may advance a lazy copy (adj_out_cow.h), and
 *   libfrr counts it among the invocations of a route-map.
 */
#ifndef EXT_EXPORT_PIPELINE_H
#define EXT_EXPORT_PIPELINE_H

#include "bgpd_ext/targets/probe.h"

struct attr;
struct bgp;
struct bgp_announce_ctx;
struct bgp_dest;
struct bgp_path_info;
struct export_session;
struct peer;
struct prefix;
struct update_subgroup;

/* One route on its way to the peers of a subgroup. */
struct export
{
	struct update_subgroup *subgroup;
	struct peer *to; /* a member of the subgroup */
	const struct peer *from;
	const struct prefix *prefix;
	struct attr *attr; /* not interned */
	struct export_probe *probe;
	struct bgp_path_info *path; /* NULL for the route of default-originate */
};

/* The two halves, before and after bgpd's own policy: operations of struct bgp_announce_ops. */
void export_select(struct bgp_announce_ctx *ctx, struct update_subgroup *subgroup,
		   struct bgp_path_info *path, bool *verdict);
bool export_withholds(struct bgp_announce_ctx *ctx, struct update_subgroup *subgroup,
		      struct bgp_path_info *path, struct attr *attr);

/* The second half, for the route that "default-originate" makes. False withholds the route. */
bool export_finish_default(struct update_subgroup *subgroup, struct attr *attr,
			   struct export_probe *probe);

/* What the export side needs from RPD, which lies on a higher floor. */
struct policy_stage {
	/* Applies the policies to a unicast route. Returns true to withhold the route. */
	bool (*withholds)(struct export *export);
	/* Brings the prefix's paths up to date with the inbound policies. */
	void (*review_paths)(struct bgp_dest *dest);
	/* Records what the inbound policies do to the path. */
	void (*explain_inbound)(struct bgp_path_info *path, struct export_probe *probe);
	/* Sets the session's policy_signature. */
	void (*session_started)(struct export_session *session);
	/* Whether a change is known whose range walks are yet to be scheduled. */
	bool (*has_pending_changes)(void);
	/* The instance's last range walk has ended. */
	void (*walks_done)(struct bgp *bgp);
	/* bgpd announces a unicast table again, as after a change of its own outbound policy. */
	void (*output_changed)(struct bgp *bgp);
};

extern const struct policy_stage *policy_stage;

/* The probe's peer in a dry run, and otherwise any member of the subgroup. */
struct peer *export_recipient(const struct update_subgroup *subgroup,
			      const struct export_probe *probe);

/* Whether the route fits into an UPDATE for the peer. Logs one that does not. */
bool update_size_fits(const struct export *export);

/* If the subgroup's advertise-map takes the path, returns true with its result in attr. */
bool export_map_conditionally(struct update_subgroup *subgroup, struct bgp_path_info *path,
			      struct attr *attr);

/* Whether the probe's peer would get the path, by RT Constraint too. The caller flushes attr. */
bool export_dry_run(struct update_subgroup *subgroup, struct bgp_path_info *path,
		    struct export_probe *probe, struct attr *attr);

#endif
