// SPDX-License-Identifier: GPL-2.0-or-later
/* Answers a show command after work that takes several slices. */
#ifndef EXT_VTYSH_CMDS_LONG_ANSWER_H
#define EXT_VTYSH_CMDS_LONG_ANSWER_H

#include "lib/typesafe.h"

struct bgp;
struct event;
struct vty;

PREDECL_DLIST(long_answers);

/* The first member of a command's own state. */
struct long_answer {
	struct vty *vty;
	struct bgp *bgp;			     /* NULL if it depends on every instance */
	bool (*advance)(struct long_answer *answer); /* one slice; true when it is done */
	int (*print)(struct long_answer *answer, bool done); /* not done: the instance went */
	void (*release)(struct long_answer *answer);

	struct long_answers_item item;
	struct event *slice;
};

/* Returns the command's status. The answer is released, at once or later. */
int long_answer_serve(struct long_answer *answer);

#endif
