// SPDX-License-Identifier: GPL-2.0-or-later
/* The one outbound pipeline: Node Target, RT Constraint, bgpd's own policy, then RPD. */
#ifndef EXT_EXPORT_PIPELINE_H
#define EXT_EXPORT_PIPELINE_H

#include "lib/hook.h"

#include "bgpd_ext/targets/probe.h"

struct attr;
struct bgp_path_info;
struct peer;
struct prefix;
struct update_subgroup;

/* One route on its way to the peers of a subgroup. */
struct export
{
	struct update_subgroup *subgroup;
	struct peer *to; /* one of them */
	const struct peer *from;
	const struct prefix *prefix;
	struct attr *attr; /* not interned */
	struct export_probe *probe;
	struct bgp_path_info *path; /* NULL for the route of default-originate */
};

/* The two halves, before and after bgpd's own policy: operations of struct bgp_announce_ops. */
void export_select(struct update_subgroup *subgroup, struct bgp_path_info *path, bool *verdict);
bool export_withholds(struct update_subgroup *subgroup, struct bgp_path_info *path,
		      struct attr *attr);

/* The second half, for the route that "default-originate" makes. False withholds the route. */
bool export_finish_default(struct update_subgroup *subgroup, struct attr *attr,
			   struct export_probe *probe);

/* The stage of RPD, for unicast routes. Nonzero withholds the route. */
DECLARE_HOOK(export_policies, (struct export *export), (export));

/* Whether the route fits into an UPDATE for the peer. Logs one that does not. */
bool export_fits(const struct export *export);

/* If the subgroup's advertise-map takes the path, returns true with its result in attr. */
bool export_map_conditionally(struct update_subgroup *subgroup, struct bgp_path_info *path,
			      struct attr *attr);

/* What bgpd announces from now on, until NULL is attached, is for the probe's peer. */
void export_attach_probe(struct export_probe *probe);
bool export_probe(struct update_subgroup *subgroup, struct bgp_path_info *path,
		  struct export_probe *probe, struct attr *attr);

#endif
