// SPDX-License-Identifier: GPL-2.0-or-later
/* AS path expressions: POSIX extended with FRR's "_", run by PCRE2 with bounded work. */
#ifndef EXT_MATCH_EXPRESSION_H
#define EXT_MATCH_EXPRESSION_H

#include <stdbool.h>
#include <stddef.h>

#define EXPRESSION_ERROR_SIZE 128
#define EXPRESSION_COMPILED_MAX 65536

enum expression_result {
	EXPRESSION_NO,
	EXPRESSION_YES,
	EXPRESSION_LIMIT,
};

/* All expressions share their working memory, so they belong to one thread. */
struct expression;

/* On failure each leaves a phrase in error, unless that is NULL. The phrase is safe to show. */
struct expression *expression_compile(const char *text, char error[EXPRESSION_ERROR_SIZE]);
bool expression_check(const char *text, char error[EXPRESSION_ERROR_SIZE]);
void expression_free(struct expression **expression);

/* The octets of memory that it holds. */
size_t expression_size(const struct expression *expression);

/* Searches the text of an AS path, as bgpd prints it. */
enum expression_result expression_match(const struct expression *expression, const char *path,
					size_t length);

#endif
