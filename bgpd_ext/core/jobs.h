// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The job queue: the one way in which the module does work that grows with a table.
 *
 * bgpd handles every session on one thread, so no event of ours may take long. Such work is a job.
 * The queue gives a job a slice of 5 ms, returns to the event loop, and comes back later. Each type
 * of job has an event of its own, so that "show event cpu" and a backtrace name the work, and so
 * that a thousand jobs of one type do not starve a job of another. Jobs of one type take turns.
 *
 * A struct job is embedded in the state that it works on, and starts as all zero:
 *
 *	DEFINE_JOB_TYPE(ext_sweep_stale_paths, .step = sweep);
 *	job_schedule(&paf->sweep, &ext_sweep_stale_paths, &ext_peer_of(peer)->jobs);
 *
 * Invariants:
 * - A pending job is in its type's queue and in its owner's list. Any other job is in neither.
 * - job_schedule() never runs the job. At least one more step follows, unless the job is cancelled.
 * - A step may schedule or cancel any job. To free its own job it must cancel that first.
 * - The teardown of an instance, a peer or a subgroup cancels its jobs. A job therefore never meets
 *   a deleted owner. Everything else may change between two slices: see host/cursor.h.
 */
#ifndef EXT_CORE_JOBS_H
#define EXT_CORE_JOBS_H

#include "lib/frrevent.h"
#include "lib/typesafe.h"

PREDECL_DLIST(queued_jobs);
PREDECL_DLIST(owned_jobs);

/* The time that a step may use. */
struct slice {
	struct timeval start;
};

/* A step asks this after each piece of work, and returns when the answer is true. */
bool slice_is_over(const struct slice *slice);

struct job {
	struct queued_jobs_item in_queue;
	struct owned_jobs_item in_owner;
	struct job_type *type;	       /* NULL unless the job is pending */
	struct owned_jobs_head *owner; /* likewise */
	bool again;		       /* it was scheduled since its latest step began */
};

struct job_type {
	/* Works until the slice is over or the job is finished. Returns true if it is finished. */
	bool (*step)(struct job *job, const struct slice *slice);
	/* Optional. Called once the job has left the queue, finished or cancelled. May free it. */
	void (*end)(struct job *job, bool finished);
	/* How long the first slice waits, in milliseconds, so that more urgent work goes ahead. */
	long delay;
	/* Every slice waits that long, for jobs that only look whether something has happened. */
	bool polls;

	/* For the queue alone. */
	void (*wake)(long delay);
	struct queued_jobs_head queue;
	struct event *event;
	struct job *running;
};

/* libfrr accounts for events by their function, so each type needs a function with its name. */
#define DEFINE_JOB_TYPE(name, ...)                                                                 \
	static struct job_type name;                                                               \
	static void name##_job(struct event *event)                                                \
	{                                                                                          \
		job_type_run(&(name));                                                             \
	}                                                                                          \
	static void name##_wake(long delay)                                                        \
	{                                                                                          \
		if (delay)                                                                         \
			event_add_timer_msec(jobs_loop, name##_job, NULL, delay, &(name).event);   \
		else                                                                               \
			event_add_event(jobs_loop, name##_job, NULL, 0, &(name).event);            \
	}                                                                                          \
	static struct job_type name = { .wake = name##_wake,                                       \
					.queue = INIT_DLIST((name).queue),                         \
					__VA_ARGS__ }

extern struct event_loop *jobs_loop;
void job_type_run(struct job_type *type);

/* Queues the job, unless it is pending already. */
void job_schedule(struct job *job, struct job_type *type, struct owned_jobs_head *owner);

static inline bool job_is_pending(const struct job *job)
{
	return job->type;
}

/* Both do nothing for a job that is not pending. */
void job_cancel(struct job *job);
/* Runs the job to its end without yielding, for a caller that cannot wait. */
void job_finish(struct job *job);

/* For an owner's record: when it is made, and at its teardown. */
void jobs_own(struct owned_jobs_head *owner);
void jobs_cancel(struct owned_jobs_head *owner);

/* With crawl, for tests, a slice ends after a few pieces of work, so jobs meet other events. */
void jobs_start(struct event_loop *loop, bool crawl);

#endif
