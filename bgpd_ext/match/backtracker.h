// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs an expression with back-references, which no automaton can, on PCRE2.
 *
 * PCRE2 never sees a neighbor's text. The pattern is written afresh from the parsed expression, so
 * both matchers read the same syntax, and nothing in an expression can lift a limit.
 *
 * Backtracking may take exponential time. A match gets a number of steps that depends on the
 * path's length alone, so whether it gives up does not depend on the router's load.
 */
#ifndef EXT_MATCH_BACKTRACKER_H
#define EXT_MATCH_BACKTRACKER_H

#include <stddef.h>

struct backtracker;

enum match_result {
	MATCH_NO,
	MATCH_YES,
	MATCH_GAVE_UP,
};

/* Returns NULL if the expression has a fault, or is too large for PCRE2. */
struct backtracker *backtracker_compile(const char *text);
void backtracker_free(struct backtracker **backtracker);
size_t backtracker_size(const struct backtracker *backtracker);

enum match_result backtracker_match(const struct backtracker *backtracker, const char *path,
				    size_t length);

#endif
