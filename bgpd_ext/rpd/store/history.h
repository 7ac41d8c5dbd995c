// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The history of an instance's policies: the latest changes of the versions that it has selected.
 *
 * An event has a copy of the policy's bytes, and refers to nothing else. A trial changes nothing,
 * and makes no event. Nor does a copy that takes the place of an equal one from another source.
 *
 * Invariant: the ring holds the events with the latest HISTORY_LENGTH positions. An event is no
 * larger than an UPDATE and a description, so that also bounds the memory.
 */
#ifndef EXT_RPD_STORE_HISTORY_H
#define EXT_RPD_STORE_HISTORY_H

#include "bgpd_ext/rpd/store/policy_store.h"

#define HISTORY_LENGTH 1000

enum history_kind {
	HISTORY_ADDED,
	HISTORY_CHANGED,
	HISTORY_WITHDRAWN,
	HISTORY_EXPIRED,
};

struct history_event {
	uint64_t time; /* in seconds since 1970 */
	enum history_kind kind;
	/* The version that came or went. It has no decoded policy and no reason. */
	struct policy_view view;
};

/* Copies the view, whose "from" must be set. */
void history_add(struct bgp *bgp, enum history_kind kind, const struct policy_view *view);

/*
 * Returns the oldest event from a position on, and moves the position past that event. Positions
 * start at 0. The event lasts until the next change of a policy. NULL is the end.
 */
const struct history_event *history_next(const struct bgp *bgp, uint64_t *position);
/* The position that the next event will have. */
uint64_t history_end(const struct bgp *bgp);

const char *history_kind_name(enum history_kind kind);

void history_free(struct bgp *bgp);

#endif
