// SPDX-License-Identifier: GPL-2.0-or-later
/* The job queue: turns, cancelling, and requests that come during a step. */
#include <zebra.h>

#include "bgpd_ext/core/jobs.h"
#include "tests/daemon.h"
#include "tests/support.h"

/* Each step writes the letter. A finished job adds "." and a cancelled one "!". */
struct work {
	struct job job;
	char letter;
	int steps_left;
	void (*during_step)(struct work *work);
};

static char trace[64];
static struct owned_jobs_head owner, other_owner;

static void note(char letter)
{
	trace[strlen(trace)] = letter;
}

static bool step(struct job *job, const struct slice *slice)
{
	struct work *work = container_of(job, struct work, job);
	void (*action)(struct work * work) = work->during_step;

	note(work->letter);
	work->during_step = NULL;
	if (action)
		action(work);
	return --work->steps_left <= 0;
}

static void end(struct job *job, bool finished)
{
	note(finished ? '.' : '!');
}

DEFINE_JOB_TYPE(sweep, .step = step, .end = end);
DEFINE_JOB_TYPE(walk, .step = step, .end = end);

static void begin(void)
{
	memset(trace, 0, sizeof(trace));
	jobs_own(&owner);
	jobs_own(&other_owner);
}

static void run_all(void)
{
	while (sweep.event || walk.event)
		daemon_run_event();
}

static void jobs_of_one_type_take_turns(void **state)
{
	struct work a = { .letter = 'a', .steps_left = 3 }, b = { .letter = 'b', .steps_left = 2 };

	begin();
	job_schedule(&a.job, &sweep, &owner);
	job_schedule(&b.job, &sweep, &owner);
	job_schedule(&a.job, &sweep, &owner);
	assert_string_equal(trace, "");
	run_all();
	assert_string_equal(trace, "abab.a.");
	assert_false(job_is_pending(&a.job));
}

static void each_type_has_an_event_with_its_name(void **state)
{
	struct work a = { .letter = 'a', .steps_left = 2 }, b = { .letter = 'b', .steps_left = 2 },
		    x = { .letter = 'x', .steps_left = 2 };

	begin();
	job_schedule(&a.job, &sweep, &owner);
	job_schedule(&b.job, &sweep, &owner);
	job_schedule(&x.job, &walk, &owner);
	assert_string_equal(daemon_run_event(), "sweep_job");
	assert_string_equal(daemon_run_event(), "walk_job");
	assert_string_equal(trace, "ax");
	jobs_cancel(&owner);
}

static void deleting_an_owner_cancels_its_jobs_and_no_others(void **state)
{
	struct work a = { .letter = 'a', .steps_left = 9 }, b = { .letter = 'b', .steps_left = 2 },
		    x = { .letter = 'x', .steps_left = 9 };

	begin();
	job_schedule(&a.job, &sweep, &owner);
	job_schedule(&b.job, &sweep, &other_owner);
	job_schedule(&x.job, &walk, &owner);
	daemon_run_event();
	jobs_cancel(&owner);
	assert_null(walk.event);
	run_all();
	assert_string_equal(trace, "a!!bb.");
}

static void schedule_again(struct work *work)
{
	job_schedule(&work->job, &sweep, &owner);
}

static void a_request_during_the_last_step_is_not_lost(void **state)
{
	struct work a = { .letter = 'a', .steps_left = 1, .during_step = schedule_again };

	begin();
	job_schedule(&a.job, &sweep, &owner);
	run_all();
	assert_string_equal(trace, "aa.");
}

static void delete_owner(struct work *work)
{
	jobs_cancel(&owner);
}

static void a_step_may_delete_its_own_owner(void **state)
{
	struct work a = { .letter = 'a', .steps_left = 9, .during_step = delete_owner },
		    b = { .letter = 'b', .steps_left = 1 };

	begin();
	job_schedule(&a.job, &sweep, &owner);
	job_schedule(&b.job, &sweep, &other_owner);
	run_all();
	assert_string_equal(trace, "a!b.");
}

static void finishing_a_job_leaves_the_others_queued(void **state)
{
	struct work a = { .letter = 'a', .steps_left = 1 }, b = { .letter = 'b', .steps_left = 3 };

	begin();
	job_schedule(&a.job, &sweep, &owner);
	job_schedule(&b.job, &sweep, &owner);
	job_finish(&b.job);
	assert_string_equal(trace, "bbb.");
	run_all();
	assert_string_equal(trace, "bbb.a.");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(jobs_of_one_type_take_turns),
		TEST(each_type_has_an_event_with_its_name),
		TEST(deleting_an_owner_cancels_its_jobs_and_no_others),
		TEST(a_request_during_the_last_step_is_not_lost),
		TEST(a_step_may_delete_its_own_owner),
		TEST(finishing_a_job_leaves_the_others_queued),
	};

	return cmocka_run_group_tests(tests, daemon_setup, daemon_teardown);
}
