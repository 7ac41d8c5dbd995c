// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Answers a command whose work grows with a table, as a job.
 *
 * A vtysh session can wait: libfrr leaves it alone until the answer is sent, and bgpd goes on with
 * its other work. Any other vty, or one with an output filter, gets its answer in one piece.
 */
#ifndef EXT_VTYSH_CMDS_LONG_ANSWER_H
#define EXT_VTYSH_CMDS_LONG_ANSWER_H

#include "bgpd_ext/core/jobs.h"

struct bgp;
struct vty;

/* Embedded in the command's own state. */
struct long_answer {
	struct vty *vty;
	struct bgp *bgp; /* NULL if the answer depends on every instance */
	bool json;
	/* Works for one slice, and prints to out, never to vty. Returns true after the last output.
	 */
	bool (*step)(struct long_answer *answer, struct vty *out, const struct slice *slice);
	/* Frees the command's state, at the end of the answer. */
	void (*release)(struct long_answer *answer);
	char interrupted[80]; /* the warning that replaces the answer if an instance is deleted */
	int status;	      /* the command's, which a step may set */
	/* The step waits for something, and must finish at once unless is_late is set. */
	bool polls;

	struct job job;
	bool is_late;
};

/* Returns the status for the command to return. */
int long_answer_serve(struct long_answer *answer);

#endif
