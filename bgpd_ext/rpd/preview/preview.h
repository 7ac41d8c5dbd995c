// SPDX-License-Identifier: GPL-2.0-or-later
/* What a policy changes on this router, or as a draft would change. Nothing is sent. */
#ifndef EXT_RPD_PREVIEW_PREVIEW_H
#define EXT_RPD_PREVIEW_PREVIEW_H

#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/wire/report.h"

struct json_object;
struct preview;

enum preview_state {
	PREVIEW_UNFINISHED,
	PREVIEW_FINISHED,
	PREVIEW_OUTDATED, /* the policy has changed since the first slice */
};

/*
 * Of the configured policy with the distinguisher or, without one, of those in force that have it.
 * It holds a place in the instance's tables, and so must end before they do.
 */
struct preview *preview_begin(struct bgp *bgp, uint32_t distinguisher);
/* Of one policy or trial that is held. */
struct preview *preview_begin_counts(struct bgp *bgp, const struct policy_key *key, bool trial);
void preview_end(struct preview **ended);

/* Works for one slice of time. Anything may change between two slices. */
enum preview_state preview_advance(struct preview *preview);

/* The preview's own object, with a member for each neighbor that is sent routes. */
struct json_object *preview_neighbors(const struct preview *preview);
struct route_counts preview_counts(const struct preview *preview);

#endif
