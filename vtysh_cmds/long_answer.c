// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs a long answer as a job, and sends its output when that ends. */
#include <zebra.h>

#include <poll.h>

#include "lib/buffer.h"
#include "lib/command.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/host/release.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/start.h"

#define POLL_MSEC 20

/* The owner of the answers about every instance. */
static struct owned_jobs_head about_all = INIT_DLIST(about_all);

static bool has_hung_up(const struct vty *vty)
{
	struct pollfd socket = { .fd = vty->fd };

	return poll(&socket, 1, 0) > 0;
}

/*
 * vty_out() writes to the socket once enough has gathered, and a failed write may free the vty. So
 * the step prints into memory, which then joins the vty's buffer without being written.
 */
static bool step_quietly(struct long_answer *answer, const struct slice *slice)
{
	char *text = NULL;
	size_t length = 0;
	struct vty out = { .type = VTY_SHELL, .of = open_memstream(&text, &length) };
	bool finished;

	assert(out.of);
	finished = answer->step(answer, &out, slice);
	fclose(out.of);
	buffer_put(answer->vty->obuf, text, length);
	free(text);
	return finished;
}

static bool take_step(struct job *job, const struct slice *slice)
{
	struct long_answer *answer = container_of(job, struct long_answer, job);

	if (!answer->is_late)
		return answer->step(answer, answer->vty, slice);
	return has_hung_up(answer->vty) || step_quietly(answer, slice);
}

static void send_late(struct job *job, bool finished)
{
	struct long_answer *answer = container_of(job, struct long_answer, job);
	struct vty *vty = answer->vty;

	if (!answer->is_late)
		return;
	if (has_hung_up(vty)) {
		buffer_reset(vty->obuf);
		vty_close(vty);
	} else if (finished) {
		vty_answer_late(vty, answer->status);
	} else {
		buffer_reset(vty->obuf);
		show_warning(vty, answer->json, "%s", answer->interrupted);
		vty_answer_late(vty, answer->status ?: CMD_WARNING);
	}
	answer->release(answer);
}

DEFINE_JOB_TYPE(ext_long_answer, .step = take_step, .end = send_late);
DEFINE_JOB_TYPE(ext_waiting_answer, .step = take_step, .end = send_late, .delay = POLL_MSEC,
		.polls = true);

int long_answer_serve(struct long_answer *answer)
{
	struct vty *vty = answer->vty;
	int status;

	job_schedule(&answer->job, answer->polls ? &ext_waiting_answer : &ext_long_answer,
		     answer->bgp ? &ext_instance_of(answer->bgp)->jobs : &about_all);
	answer->is_late = vty->type == VTY_SHELL_SERV && !vty->filter && !vty->t_write;
	if (answer->is_late) {
		/* This is how libfrr waits for mgmtd. */
		vty->mgmt_req_pending_cmd = "show";
		return CMD_SUCCESS;
	}
	job_finish(&answer->job);
	status = answer->status;
	answer->release(answer);
	return status;
}

void long_answers_instance_deleted(struct bgp *bgp)
{
	jobs_cancel(&about_all);
}
