// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Edits: the unit in which policies, guards, their lists and the policy file change.
 *
 * An edit is one call of "vtysh -c", one file, one run of frr-reload.py, or what is typed up to a
 * pause. The vtysh plugin tells bgpd which it is (vtysh_cmds/editor.c). A slip is a refused line.
 * The start is the edit that makes the process's first BGP instance.
 *
 *	open --- ends -----------------> committed, in one event
 *	           \--> waiting ------/
 *
 * An edit waits, whole, while one of these is true. The edits that wait are committed together.
 *
 * - It has removed a field of an advertised policy, and 2 s have not passed with no further edit.
 * - An open edit has touched one of the same policies, or the same instance's guards.
 * - An earlier edit waits with one of the same policies, or one of the two has changed the guards.
 *
 * What a slip holds back (hold.h) follows from where it stands:
 *
 *	A line that begins "policy N"		policy N
 *	Any other line in the rpd block		the policies of the lines before and after it;
 *						at the start it also restricts every policy
 *	The early end of a call			every policy that the call touched
 *	Any slip, except at the start		whatever would loosen a guard (pending_guards.h),
 *and the edit's policies if a list was to become stricter
 *
 * Invariants:
 * - Between two commits, a route meets the same policies, guards and lists. So a commit is one
 *   event and no job, however many policies it has: routes are announced between a job's slices.
 * - Nothing that an open edit has touched is committed.
 * - "no policy N advertise" does not wait with the rest of its edit.
 */
#ifndef EXT_RPD_SOURCE_EDIT_H
#define EXT_RPD_SOURCE_EDIT_H

#include "bgpd_ext/rpd/action/guard_set.h"
#include "bgpd_ext/rpd/source/hold.h"

struct bgp;
struct vty;

enum edit_kind {
	EDIT_TYPED,	  /* ends at a pause, or when the vty leaves configuration mode */
	EDIT_SCRIPT,	  /* ends with edit_end(), and is cut short if its vty closes first */
	EDIT_RELOAD,	  /* likewise; its vty only stands for the run of frr-reload.py */
	EDIT_RELOAD_STEP, /* the vty's lines belong to the reload */
};

/*
 * A NULL vty stands for a change whose author is not known. A vty that has announced nothing is
 * taken for a terminal, unless bgpd is reading a file by it.
 */
void edit_begin(struct vty *vty, enum edit_kind kind);
/* Tells the vty what is held back. */
void edit_end(struct vty *vty, bool is_cut);

/* The vty has given a "policy N" line: the line after a stray one, or before the next. */
void edit_place_line(struct vty *vty, struct bgp *bgp, uint32_t distinguisher);

/* Call each before the change itself. The second is for all else in the rpd block. */
void edit_policy(struct vty *vty, struct bgp *bgp, const struct policy_line *line);
void edit_guards(struct vty *vty, struct bgp *bgp);

/* A line has named one of bgpd's lists, and may have changed it. A NULL name stands for all. */
void edit_list(enum guard_list_kind kind, const char *name);

/* The vty enters an instance's rpd block. */
void edit_enter_block(struct vty *vty, struct bgp *bgp);
/* For "restrict refused", which keeps a restriction when its block loads. The text may be NULL. */
void edit_restrict(struct vty *vty, struct bgp *bgp, const char *text);

/* Call the first for every refused line, and the second too if it is known to be a policy's. */
void edit_slip(struct vty *vty, const char *text, bool is_in_block);
void edit_slip_of_policy(struct vty *vty, struct bgp *bgp, const char *text,
			 const struct policy_line *line);

bool edit_is_reload(const struct vty *vty);
bool edit_is_failed_reload(const struct vty *vty);

/* "clear bgp rpd refused": forgets that the start had a slip. Policies stay held back. */
void edit_forgive_start(struct bgp *bgp);

/* The operation own_wait of the RPD family: what End-of-RIB still waits for, or NULL. */
const char *edit_own_wait(struct bgp *bgp);

/* For "rpd reload", which is an edit of its own: puts the staged policy file in force. */
void edit_commit_file(struct bgp *bgp);

void edit_start(void);
void edit_instance_deleted(struct bgp *bgp);
void edit_stop(void);

#endif
