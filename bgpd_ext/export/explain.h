// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a route is or is not sent to a neighbor: the pipeline, run with a recorder. */
#ifndef EXT_EXPORT_EXPLAIN_H
#define EXT_EXPORT_EXPLAIN_H

#include "lib/prefix.h"

#include "bgpd_ext/targets/probe.h"

struct json_object;
struct peer;

struct explain_question {
	struct peer *to;
	afi_t afi;
	safi_t safi;
	const struct prefix_rd *rd; /* NULL for any */
	/* A prefix, which may be a flowspec rule's; or an EVPN route as bgpd prints it. */
	const char *route;
	void (*explain_memberships)(struct export_probe *probe, struct reader ext_communities);
};

/* Appends each step to the array, and returns whether the neighbor is sent any such route. */
bool explain_route(const struct explain_question *question, struct json_object *steps);

#endif
