// SPDX-License-Identifier: GPL-2.0-or-later
/* The job queue. */
#include <zebra.h>

#include "bgpd_ext/core/jobs.h"

DECLARE_DLIST(queued_jobs, struct job, in_queue);
DECLARE_DLIST(owned_jobs, struct job, in_owner);

#define SLICE_MICROSECONDS 5000
#define CRAWL_PIECES 3

struct event_loop *jobs_loop;
static bool crawling;

static struct slice slice_begin(void)
{
	struct slice slice;

	monotime(&slice.start);
	return slice;
}

/* event_should_yield() would take a lock for each question, and job_finish() has no event. */
bool slice_is_over(const struct slice *slice)
{
	static unsigned int questions;

	if (crawling)
		return ++questions % CRAWL_PIECES == 0;
	return monotime_since(&slice->start, NULL) >= SLICE_MICROSECONDS;
}

void job_schedule(struct job *job, struct job_type *type, struct owned_jobs_head *owner)
{
	job->again = true;
	if (job_is_pending(job)) {
		assert(job->type == type && job->owner == owner);
		return;
	}
	job->type = type;
	job->owner = owner;
	queued_jobs_add_tail(&type->queue, job);
	owned_jobs_add_tail(owner, job);
	if (!type->running)
		type->wake(type->delay);
}

static void leave_queue(struct job *job, bool finished)
{
	struct job_type *type = job->type;

	queued_jobs_del(&type->queue, job);
	owned_jobs_del(job->owner, job);
	*job = (struct job){};
	if (type->running == job)
		type->running = NULL;
	if (!queued_jobs_count(&type->queue))
		event_cancel(&type->event);
	if (type->end)
		type->end(job, finished);
}

/* Returns false if the job is still pending, and has then moved to the end of the queue. */
static bool take_step(struct job *job, const struct slice *slice)
{
	struct job_type *type = job->type;
	bool finished;

	assertf(!type->running, "a step may not finish a job of its own type");
	type->running = job;
	job->again = false;
	finished = type->step(job, slice);
	/* The step has cancelled its job, which may be freed by now. */
	if (!type->running)
		return true;
	if (finished && !job->again) {
		leave_queue(job, true);
		return true;
	}
	type->running = NULL;
	queued_jobs_del(&type->queue, job);
	queued_jobs_add_tail(&type->queue, job);
	return false;
}

static void wake_if_queued(struct job_type *type)
{
	if (queued_jobs_count(&type->queue))
		type->wake(type->polls ? type->delay : 0);
}

void job_type_run(struct job_type *type)
{
	struct slice slice = slice_begin();
	struct job *job;

	while ((job = queued_jobs_first(&type->queue)) && take_step(job, &slice) &&
	       !slice_is_over(&slice))
		;
	wake_if_queued(type);
}

void job_cancel(struct job *job)
{
	if (job_is_pending(job))
		leave_queue(job, false);
}

void job_finish(struct job *job)
{
	struct job_type *type = job->type;
	struct slice slice;

	if (!type)
		return;
	do
		slice = slice_begin();
	while (!take_step(job, &slice));
	wake_if_queued(type);
}

void jobs_own(struct owned_jobs_head *owner)
{
	owned_jobs_init(owner);
}

void jobs_cancel(struct owned_jobs_head *owner)
{
	struct job *job;

	while ((job = owned_jobs_first(owner))) {
		assert(job->owner == owner);
		leave_queue(job, false);
	}
}

void jobs_start(struct event_loop *loop, bool crawl)
{
	jobs_loop = loop;
	crawling = crawl;
}
