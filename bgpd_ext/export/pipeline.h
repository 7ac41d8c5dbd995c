// SPDX-License-Identifier: GPL-2.0-or-later
/* The one outbound pipeline: Node Target, RT Constraint, bgpd's own policy, then RPD. */
#ifndef EXT_EXPORT_PIPELINE_H
#define EXT_EXPORT_PIPELINE_H

#include "lib/hook.h"
#include "lib/printfrr.h"

struct attr;
struct bgp_path_info;
struct json_object;
struct peer;
struct prefix;
struct update_subgroup;

/* A run of the pipeline that sends nothing. */
struct export_probe {
	struct peer *to;
	struct json_object *steps; /* an array that gets each decision, or NULL */
	bool stop_before_policies;
	bool selected, reached_policies; /* how far it got */
};

/* One route on its way to the peers of a subgroup. */
struct export
{
	struct update_subgroup *subgroup;
	struct peer *to; /* one of them */
	const struct peer *from;
	const struct prefix *prefix;
	struct attr *attr; /* not interned */
	struct export_probe *probe;
};

enum step_result {
	STEP_PASSED,
	STEP_CHANGED,
	STEP_WITHHELD,
};

/* The two halves, before and after bgpd's own policy. Each returns whether the route goes on. */
bool export_select(struct update_subgroup *subgroup, struct bgp_path_info *path, bool selected);
bool export_finish(struct update_subgroup *subgroup, struct bgp_path_info *path, struct attr *attr);

/* The second half, for the route that "default-originate" makes. */
bool export_finish_default(struct update_subgroup *subgroup, struct attr *attr,
			   struct export_probe *probe);

/* The stage of RPD, for unicast routes. Nonzero withholds the route. */
DECLARE_HOOK(export_policies, (struct export *export), (export));

/* Whether the route fits into an UPDATE for the peer. Logs one that does not. */
bool export_fits(const struct export *export);

/* Whether the condition of an advertise-map holds, so that export_path() applies that map. */
bool has_advertise_map(const struct update_subgroup *subgroup);

/* All of the pipeline, bgpd's part too. The caller flushes the attr, whatever the result. */
bool export_path(struct update_subgroup *subgroup, struct bgp_path_info *path, struct attr *attr);
bool export_probe(struct update_subgroup *subgroup, struct bgp_path_info *path,
		  struct export_probe *probe, struct attr *attr);

static inline bool is_recording(const struct export_probe *probe)
{
	return probe && probe->steps;
}

/* Does nothing unless the probe is recording. */
void record_step(struct export_probe *probe, const char *stage, enum step_result result,
		 const char *format, ...) PRINTFRR(4, 5);

/* Says which path the steps from this one on are about. */
void name_steps(struct export_probe *probe, size_t first, const char *path);

#endif
