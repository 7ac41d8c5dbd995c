// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a route is or is not sent to a neighbor: the pipeline, run with a recorder. */
#ifndef EXT_EXPORT_EXPLAIN_H
#define EXT_EXPORT_EXPLAIN_H

#include "lib/prefix.h"

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/host/cursor.h"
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

/* An EVPN route or a flowspec rule is found by a walk over its table, which takes many slices. */
struct explanation {
	const struct explain_question *question;
	struct prefix prefix; /* AF_UNSPEC if the question's route is not a prefix */
	struct export_probe probe;
	struct cursor cursor;
	bool advertised; /* the neighbor is sent such a route */
};

/* The steps are appended to the array. The question and its peer must last until explain_end(). */
void explain_begin(struct explanation *run, const struct explain_question *question,
		   struct json_object *steps);
/* Returns true when the explanation is complete. */
bool explain_continue(struct explanation *run, const struct slice *slice);
void explain_end(struct explanation *run);

#endif
