// SPDX-License-Identifier: GPL-2.0-or-later
/* Compiles and runs AS path expressions with PCRE2, within limits. */
#include <zebra.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/match/translation.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, EXPRESSION, "AS path expression");

/* The work of one match, in simple operations, and what a backtracking step costs in those. */
#define WORK_LIMIT 500000
#define STEP_WORK 8
#define DEPTH_LIMIT 5000
#define HEAP_LIMIT_KIB 2048

/* A possessive repetition would scan the path without taking a step that counts. */
#define OPTIONS (PCRE2_ANCHORED | PCRE2_DOTALL | PCRE2_NO_AUTO_POSSESS | PCRE2_NEVER_UTF)

struct expression {
	pcre2_code *code;
	uint32_t step_limit;
};

/* Exists while any expression does. */
static struct {
	size_t users;
	pcre2_general_context *memory;
	pcre2_compile_context *compiling;
	pcre2_match_context *limits;
	pcre2_match_data *frames;
} shared;

static void *allocate(size_t size, void *arg)
{
	return XMALLOC(MTYPE_EXPRESSION, size);
}

static void release(void *block, void *arg)
{
	XFREE(MTYPE_EXPRESSION, block);
}

static void shared_hold(void)
{
	if (shared.users++)
		return;
	shared.memory = pcre2_general_context_create(allocate, release, NULL);
	shared.compiling = pcre2_compile_context_create(shared.memory);
	shared.limits = pcre2_match_context_create(shared.memory);
	shared.frames = pcre2_match_data_create(1, shared.memory);
	pcre2_set_depth_limit(shared.limits, DEPTH_LIMIT);
	pcre2_set_heap_limit(shared.limits, HEAP_LIMIT_KIB);
}

static void shared_drop(void)
{
	if (--shared.users)
		return;
	pcre2_match_data_free(shared.frames);
	pcre2_match_context_free(shared.limits);
	pcre2_compile_context_free(shared.compiling);
	pcre2_general_context_free(shared.memory);
}

static const char *compile(struct expression *expression, const char *text)
{
	struct writer pattern = writer_of(NULL, 0);
	size_t stride, offset;
	const char *error;
	int code;

	error = translate_expression(text, &pattern, &stride);
	if (error)
		return error;
	pattern = writer_of(XMALLOC(MTYPE_EXPRESSION, pattern.length), pattern.length);
	translate_expression(text, &pattern, &stride);
	expression->code = pcre2_compile(pattern.bytes, pattern.length, OPTIONS, &code, &offset,
					 shared.compiling);
	XFREE(MTYPE_EXPRESSION, pattern.bytes);

	/* The syntax is ours by now, so only PCRE2's limits on size and nesting are left. */
	if (!expression->code || expression_size(expression) > EXPRESSION_COMPILED_MAX)
		return "it is too large once compiled; use fewer or smaller repetitions";
	expression->step_limit = (uint32_t)(WORK_LIMIT / (STEP_WORK + stride));
	return NULL;
}

struct expression *expression_compile(const char *text, char error[EXPRESSION_ERROR_SIZE])
{
	struct expression *expression = XCALLOC(MTYPE_EXPRESSION, sizeof(*expression));
	const char *phrase;

	shared_hold();
	phrase = compile(expression, text);
	if (phrase && error)
		strlcpy(error, phrase, EXPRESSION_ERROR_SIZE);
	if (phrase)
		expression_free(&expression);
	return expression;
}

bool expression_check(const char *text, char error[EXPRESSION_ERROR_SIZE])
{
	struct expression *expression = expression_compile(text, error);
	bool compiles = expression != NULL;

	expression_free(&expression);
	return compiles;
}

void expression_free(struct expression **expression)
{
	if (!*expression)
		return;
	pcre2_code_free((*expression)->code);
	XFREE(MTYPE_EXPRESSION, *expression);
	shared_drop();
}

size_t expression_size(const struct expression *expression)
{
	size_t size = 0;

	pcre2_pattern_info(expression->code, PCRE2_INFO_SIZE, &size);
	return sizeof(*expression) + size;
}

enum expression_result expression_match(const struct expression *expression, const char *path,
					size_t length)
{
	int result;

	pcre2_set_match_limit(shared.limits, expression->step_limit);
	result = pcre2_match(expression->code, (PCRE2_SPTR)(length ? path : ""), length, 0, 0,
			     shared.frames, shared.limits);
	if (result >= 0)
		return EXPRESSION_YES;
	return result == PCRE2_ERROR_NOMATCH ? EXPRESSION_NO : EXPRESSION_LIMIT;
}
