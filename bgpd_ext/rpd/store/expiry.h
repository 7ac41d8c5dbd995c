// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A queue of times of day at which policies end, with one timer for them all.
 *
 * libfrr's timers do not follow the clock when it is set, so the clock is read at least every ten
 * seconds. Many policies may end in the same second, so a job hands them to their owner.
 *
 * Invariant: while the queue has an entry, its timer runs or its job is pending.
 */
#ifndef EXT_RPD_STORE_EXPIRY_H
#define EXT_RPD_STORE_EXPIRY_H

#include "bgpd_ext/core/jobs.h"

PREDECL_RBTREE_NONUNIQ(expiries);

/* Embedded in what ends, and starts as all zero. */
struct expiry {
	struct expiries_item item;
	uint64_t time; /* in seconds since 1970; 0 while the entry is in no queue */
};

struct expiry_queue {
	struct expiries_head entries;
	struct owned_jobs_head *owner;
	void (*expired)(struct expiry *entry); /* the entry has left the queue */
	struct event *timer;
	struct job job;
};

void expiry_queue_init(struct expiry_queue *queue, struct owned_jobs_head *owner,
		       void (*expired)(struct expiry *entry));

/* Moves the entry to its place. A time of 0 takes it out. An empty queue needs no teardown. */
void expiry_set(struct expiry_queue *queue, struct expiry *entry, uint64_t time);

/* False for 0, which stands for never. */
bool expiry_has_passed(uint64_t time);

#endif
