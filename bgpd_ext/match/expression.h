// SPDX-License-Identifier: GPL-2.0-or-later
/* AS path expressions: POSIX extended with FRR's "_", matched in one pass over the path. */
#ifndef EXT_MATCH_EXPRESSION_H
#define EXT_MATCH_EXPRESSION_H

#include <stdbool.h>
#include <stddef.h>

#define EXPRESSION_TOO_COSTLY "the expression could be too costly; use fewer or smaller repetitions"
#define EXPRESSION_MATCHES_NO_PATH "no AS path can match its expression"

struct expression;

/* NULL, or a static phrase for what is wrong with the expression's syntax. */
const char *expression_fault(const char *text);
/* Such an expression is for backtracker.h. */
bool expression_has_references(const char *text);
bool expression_is_too_costly(const char *text);

/* True of a list's name, for one. False if the expression has a fault, or is too costly. */
bool expression_matches_no_path(const char *text);

/* NULL, or a static phrase for why an expression without a fault is unlikely to do what is meant.
 */
const char *expression_warning(const char *text);

/* Returns NULL if the expression has a fault or a back-reference, or is too costly. */
struct expression *expression_compile(const char *text);
void expression_free(struct expression **expression);

/* The octets of memory that the automaton takes. */
size_t expression_size(const struct expression *expression);

/* Searches the text of an AS path, as bgpd prints it. */
bool expression_match(const struct expression *expression, const char *path, size_t length);

#endif
