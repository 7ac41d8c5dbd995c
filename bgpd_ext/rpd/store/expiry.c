// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the time of day for the policies that expire. */
#include <zebra.h>

#include "bgpd_ext/rpd/store/expiry.h"

#define CLOCK_CHECK_SECONDS 10

static int expiry_compare(const struct expiry *a, const struct expiry *b)
{
	return numcmp(a->time, b->time);
}

DECLARE_RBTREE_NONUNIQ(expiries, struct expiry, item, expiry_compare);

/* Until the time, or the next look at the clock. time() would lag behind by a tick. */
static long milliseconds_until(uint64_t time)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	if (time <= (uint64_t)now.tv_sec)
		return 0;
	return (long)MIN(time - now.tv_sec, (uint64_t)CLOCK_CHECK_SECONDS) * 1000 -
	       now.tv_usec / 1000;
}

bool expiry_has_passed(uint64_t time)
{
	return time && !milliseconds_until(time);
}

static void set_timer(struct expiry_queue *queue);

static bool end_due_entries(struct job *job, const struct slice *slice)
{
	struct expiry_queue *queue = container_of(job, struct expiry_queue, job);
	struct expiry *first;

	while ((first = expiries_first(&queue->entries)) && expiry_has_passed(first->time)) {
		expiries_del(&queue->entries, first);
		first->time = 0;
		queue->expired(first);
		if (slice_is_over(slice))
			return false;
	}
	set_timer(queue);
	return true;
}

DEFINE_JOB_TYPE(ext_expire_policies, .step = end_due_entries);

static void check_clock(struct event *event)
{
	struct expiry_queue *queue = EVENT_ARG(event);

	job_schedule(&queue->job, &ext_expire_policies, queue->owner);
}

static void set_timer(struct expiry_queue *queue)
{
	const struct expiry *first = expiries_first(&queue->entries);

	event_cancel(&queue->timer);
	if (first)
		event_add_timer_msec(jobs_loop, check_clock, queue, milliseconds_until(first->time),
				     &queue->timer);
	else
		job_cancel(&queue->job);
}

void expiry_queue_init(struct expiry_queue *queue, struct owned_jobs_head *owner,
		       void (*expired)(struct expiry *entry))
{
	*queue = (struct expiry_queue){ .owner = owner, .expired = expired };
	expiries_init(&queue->entries);
}

void expiry_set(struct expiry_queue *queue, struct expiry *entry, uint64_t time)
{
	const struct expiry *first;

	if (entry->time == time)
		return;
	first = expiries_first(&queue->entries);
	if (entry->time)
		expiries_del(&queue->entries, entry);
	entry->time = time;
	if (time)
		expiries_add(&queue->entries, entry);
	if (first == entry || expiries_first(&queue->entries) == entry)
		set_timer(queue);
}
