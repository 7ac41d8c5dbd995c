// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The advertisement interval of a constrained subgroup, whose UPDATEs bgpd does not time.
 *
 * The members share one interval, which begins when the queued changes have all been sent. Only its
 * beginning is stored, so a new "advertisement-interval" applies at once. As in bgpd, a session's
 * first routes do not wait, and so no interval begins until each member has had End-of-RIB.
 */
#ifndef EXT_EXPORT_INTERVAL_H
#define EXT_EXPORT_INTERVAL_H

#include <stdbool.h>
#include <sys/time.h>

struct event;
struct ext_subgroup;

struct interval {
	struct timeval began; /* zero if none is running */
	struct event *timer;
};

void interval_begin(struct ext_subgroup *state);
/* Lets the queued changes go at once. */
void interval_end(struct ext_subgroup *state);
/* If the interval is running, delivery_schedule() will be called when it has passed. */
bool interval_holds_changes(struct ext_subgroup *state);

#endif
