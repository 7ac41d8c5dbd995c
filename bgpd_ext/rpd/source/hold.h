// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The hold of one configured policy: the state machine that keeps a refused line from widening it.
 * Knows no daemon. edit.h says which policies a refused line holds back.
 *
 * A policy is held while it has a refusal. Its accepted lines collect in a draft, and the version
 * in force stays in force. An event belongs to an edit, and edits are numbered in rising order.
 *
 *	Event					Result
 *	A line is refused			Adds a refusal, and forgets any "advertise"
 *	The edit is cut short			Adds a refusal, unless this edit has caused one
 *	A later edit has a line with the	Ends that refusal
 *	keywords of the policy's refused line
 *	"advertise"				Is remembered
 *	"advertise" again, in a later edit	Ends all refusals
 *	A clean edit ends that gave a prefix,	Ends all refusals
 *	an action and "advertise"
 *	A clean edit ends that repeated the	Ends the refusal of that cut
 *	lines of one that was cut short
 *	"no policy N"				Ends all refusals
 *	"no policy N advertise"			Withdraws the policy, held or not, unless this
 *						edit adds a refusal
 *
 * Invariants:
 * - No rule asks whether one text resembles another.
 * - Only "no policy N" ends a refusal within the edit that caused it.
 */
#ifndef EXT_RPD_SOURCE_HOLD_H
#define EXT_RPD_SOURCE_HOLD_H

#include "bgpd_ext/rpd/source/fields.h"

#define HOLD_TEXT_SIZE 200

typedef uint64_t edit_id; /* never zero */

/* A "policy N" line. */
struct policy_line {
	uint32_t distinguisher;
	bool no;
	enum field_id field; /* FIELD_COUNT for "no policy N", and for keywords that are unknown */
	uint32_t value_hash;
};

/* The line with single spaces, safe to show, and cut to fit. The functions below take this form. */
const char *hold_tidy(const char *line, char text[HOLD_TEXT_SIZE]);

/* Returns whether the text begins exactly "policy N" or "no policy N". */
bool hold_parse(const char *text, struct policy_line *line);

/* All zero is a policy that is not held. */
struct hold {
	char **texts;		  /* a darr of the refused lines, oldest first */
	struct refusal *refusals; /* a darr, in step with the texts */
	edit_id advertised_in;	  /* the first "advertise" since the latest refusal, or 0 */
	bool withdraws;

	/* What the latest edit has given. */
	edit_id edit;
	bool gave_prefix, gave_action, gave_advertise, was_refused;
	uint32_t lines_hash;
};

static inline bool hold_is_on(const struct hold *hold)
{
	return hold->texts;
}

void hold_accept(struct hold *hold, edit_id edit, const struct policy_line *line);
/* The line is NULL unless the refused line was this policy's own. */
void hold_refuse(struct hold *hold, edit_id edit, const char *text, const struct policy_line *line);

/* The two ways in which an edit's end matters. The text says where it stopped. */
void hold_end_cut(struct hold *hold, edit_id edit, const char *text);
void hold_end_clean(struct hold *hold, edit_id edit);

/* Ends all refusals. */
void hold_release(struct hold *hold);

#endif
