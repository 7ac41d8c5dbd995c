// SPDX-License-Identifier: GPL-2.0-or-later
/* Records why a route is or is not sent, in bgpd's families and the module's alike. */
#ifndef EXT_TARGETS_PROBE_H
#define EXT_TARGETS_PROBE_H

#include "lib/printfrr.h"

#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/membership.h"

struct json_object;
struct peer;

/* A run of the pipeline that sends nothing. */
struct export_probe {
	struct peer *to;
	struct json_object *steps; /* an array that gets each decision, or NULL */
	/* Optional. Records what the settings have made of the memberships for these targets. */
	void (*explain_memberships)(struct export_probe *probe, struct reader ext_communities);
	bool stop_before_policies;
	bool asks_memberships; /* the result is what the peer gets, and not what its subgroup has */
	bool ignores_memberships; /* also where they are part of the pipeline */
	bool afresh;		  /* the traits below stand for the update group's */
	unsigned int traits;
	bool selected, passed_bgpd; /* how far it got */
};

enum step_result {
	STEP_PASSED,
	STEP_CHANGED,
	STEP_WITHHELD,
};

static inline bool probe_is_recording(const struct export_probe *probe)
{
	return probe && probe->steps;
}

/* Does nothing unless the probe is recording. */
void probe_record(struct export_probe *probe, const char *stage, enum step_result result,
		  const char *format, ...) PRINTFRR(4, 5);

/* Says which path the steps from this one on are about. */
void probe_name_steps(struct export_probe *probe, size_t first, const char *path);

void probe_record_no_session(struct export_probe *probe);

/* communities is the value of the path's extended communities attribute. */
void probe_record_node_targets(struct export_probe *probe, struct reader communities,
			       enum target_fit fit, bool passed);
void probe_record_constraint(struct export_probe *probe, const struct route_targets *route,
			     bool passed);

/* Appends an item, unless it is NULL, to a list for a step's detail. */
#define LIST_TEXT_SIZE 1024
void probe_list_add(char list[LIST_TEXT_SIZE], const char *kind, const char *item);

#endif
