// SPDX-License-Identifier: GPL-2.0-or-later
/* The compiled expressions of the policies in force, and what each said of each AS path. */
#ifndef EXT_RPD_ACTION_EXPRESSIONS_H
#define EXT_RPD_ACTION_EXPRESSIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define EXPRESSION_MEMORY_LIMIT ((size_t)64 * 1024 * 1024)

/* One for each distinct text. */
struct shared_expression;

/* NULL if it is too costly, or if compiling it would pass the limit on memory. */
struct shared_expression *shared_expression_hold(const char *text);
void shared_expression_drop(struct shared_expression **held);

/* The fingerprint is that of the path's text. */
bool shared_expression_matches(struct shared_expression *expression, const char *path,
			       size_t length, uint64_t path_fingerprint);

#endif
