// SPDX-License-Identifier: GPL-2.0-or-later
/* The compiled expressions of installed policies: one for each distinct text, within a limit. */
#ifndef EXT_RPD_ACTION_EXPRESSIONS_H
#define EXT_RPD_ACTION_EXPRESSIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "bgpd_ext/match/backtracker.h"

#define EXPRESSION_MEMORY_LIMIT ((size_t)64 * 1024 * 1024)

struct shared_expression;

/* Returns NULL if the expression is too costly, or would pass the limit on memory. */
struct shared_expression *shared_expression_intern(const char *text);
void shared_expression_unintern(struct shared_expression **reference);

enum match_result shared_expression_match(struct shared_expression *expression, const char *path,
					  size_t length);

void shared_expressions_stop(void);

#endif
