// SPDX-License-Identifier: GPL-2.0-or-later
/* Answers a show command after work that takes several slices. */
#include <zebra.h>

#include <poll.h>

#include "lib/command.h"

#include "bgpd/bgpd.h"

#include "vtysh_cmds/start.h"
#include "bgpd_ext/host/release.h"
#include "vtysh_cmds/long_answer.h"

DECLARE_DLIST(long_answers, struct long_answer, item);

static struct long_answers_head answers = INIT_DLIST(answers);

static bool has_hung_up(const struct vty *vty)
{
	struct pollfd socket = { .fd = vty->fd };

	return poll(&socket, 1, 0) > 0;
}

static void answer_late(struct long_answer *answer, bool done)
{
	long_answers_del(&answers, answer);
	event_cancel(&answer->slice);
	if (has_hung_up(answer->vty))
		vty_close(answer->vty);
	else
		vty_answer_late(answer->vty, answer->print(answer, done));
	answer->release(answer);
}

static void run_slice(struct event *event)
{
	struct long_answer *answer = EVENT_ARG(event);

	if (answer->advance(answer) || has_hung_up(answer->vty))
		answer_late(answer, true);
	else
		event_add_event(bm->master, run_slice, answer, 0, &answer->slice);
}

/* libfrr leaves a vtysh session alone while it awaits an answer, as it does for mgmtd's. */
static bool can_wait(const struct vty *vty)
{
	return vty->type == VTY_SHELL_SERV && !vty->filter && !vty->t_write;
}

int long_answer_serve(struct long_answer *answer)
{
	int status;

	while (!answer->advance(answer)) {
		if (can_wait(answer->vty)) {
			answer->vty->mgmt_req_pending_cmd = "show";
			long_answers_add_tail(&answers, answer);
			event_add_event(bm->master, run_slice, answer, 0, &answer->slice);
			return CMD_SUCCESS;
		}
	}
	status = answer->print(answer, true);
	answer->release(answer);
	return status;
}

void long_answers_instance_deleted(struct bgp *bgp)
{
	struct long_answer *answer;

	frr_each_safe (long_answers, &answers, answer)
		if (!answer->bgp || answer->bgp == bgp)
			answer_late(answer, false);
}
