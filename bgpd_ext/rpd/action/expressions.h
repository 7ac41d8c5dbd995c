// SPDX-License-Identifier: GPL-2.0-or-later
/* The compiled expressions of the policies in force, and what each said of each AS path. */
#ifndef EXT_RPD_ACTION_EXPRESSIONS_H
#define EXT_RPD_ACTION_EXPRESSIONS_H

#include "lib/hook.h"

#define EXPRESSION_MEMORY_LIMIT ((size_t)64 * 1024 * 1024)

/* One for each distinct text. */
struct shared_expression;

/* NULL if compiling it would pass the limit on memory. */
struct shared_expression *shared_expression_hold(const char *text);
void shared_expression_drop(struct shared_expression **held);

/* The fingerprint is that of the path's text. A trial that hits a limit leaves no trace. */
bool shared_expression_matches(struct shared_expression *expression, const char *path,
			       size_t length, uint64_t path_fingerprint, bool trial);

/* The number of AS paths on which it hit a limit, and whether those have switched it off. */
uint64_t shared_expression_limit_hits(const struct shared_expression *expression);
bool shared_expression_is_off(const struct shared_expression *expression);

/* It matches nothing from now on. Called in the middle of the export pipeline. */
DECLARE_HOOK(shared_expression_switched_off, (const struct shared_expression *expression),
	     (expression));

#endif
