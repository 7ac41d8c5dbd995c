// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The AS path of a membership.
 *
 * A membership follows the rules that the constrained families have on each session: allowas-in,
 * as-override and the like. That is not enough, since a membership travels against its routes.
 * Where a rule lets routes pass an AS twice, the membership meets that AS again at the far end,
 * which may have no such rule. So the membership carries a mark, the large community AS:4684:N,
 * by which its path may contain that AS N times. The convention is this module's own.
 */
#ifndef EXT_RTC_AS_MARKS_H
#define EXT_RTC_AS_MARKS_H

#include "bgpd_ext/family/attr.h"

struct peer;

bool as_marks_looped(const struct peer *from, const struct ext_attr *received);

/* Each adds the marks that the session calls for. */
void as_marks_enter(struct attribute_set *set, const struct peer *from);
void as_marks_leave(struct attribute_set *set, const struct peer *to);

/* The flags for as_rules_leave(). */
uint64_t as_marks_flags(const struct peer *to);

/* What a router in this AS will make of a path. Better outlooks come first. */
enum loop_outlook {
	LOOP_NONE,
	LOOP_TOLERATED,
	LOOP_DROPPED,
};

enum loop_outlook as_marks_outlook(const struct ext_attr *attributes, uint32_t as);

#endif
