// SPDX-License-Identifier: GPL-2.0-or-later
/* Interns compiled expressions. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/rpd/action/expressions.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, SHARED_EXPRESSION, "Shared expression");

PREDECL_HASH(shared_expressions);

struct shared_expression {
	struct shared_expressions_item item;
	const char *text;
	uint32_t hash;
	size_t users;
	size_t size;
	struct expression *automaton; /* NULL if the expression has a back-reference */
	struct backtracker *backtracker;
	enum match_result result; /* of the backtracker, on the path with this serial */
	uint64_t path_serial;
};

static int expression_compare(const struct shared_expression *a, const struct shared_expression *b)
{
	return strcmp(a->text, b->text);
}

static uint32_t expression_hash(const struct shared_expression *expression)
{
	return expression->hash;
}

DECLARE_HASH(shared_expressions, struct shared_expression, item, expression_compare,
	     expression_hash);

static struct shared_expressions_head expressions = INIT_HASH(expressions);
static size_t memory_in_use;

/* The routes of an UPDATE share their path, and bgpd takes them all in one event. */
static char *latest_path; /* a darr */
static uint64_t path_serial;

static bool compile(struct shared_expression *expression)
{
	if (expression_has_references(expression->text))
		expression->backtracker = backtracker_compile(expression->text);
	else
		expression->automaton = expression_compile(expression->text);
	if (!expression->backtracker && !expression->automaton)
		return false;
	expression->size = expression->automaton ? expression_size(expression->automaton)
						 : backtracker_size(expression->backtracker);
	return true;
}

static void free_compiled(struct shared_expression *expression)
{
	expression_free(&expression->automaton);
	backtracker_free(&expression->backtracker);
}

struct shared_expression *shared_expression_intern(const char *text)
{
	size_t length = strlen(text);
	struct shared_expression key = { .text = text, .hash = fingerprint(0, text, length) };
	struct shared_expression *expression = shared_expressions_find(&expressions, &key);

	if (!expression) {
		if (!compile(&key) || key.size > EXPRESSION_MEMORY_LIMIT - memory_in_use) {
			free_compiled(&key);
			return NULL;
		}
		expression = XMALLOC(MTYPE_SHARED_EXPRESSION, sizeof(*expression) + length + 1);
		*expression = key;
		expression->text = memcpy(expression + 1, text, length + 1);
		shared_expressions_add(&expressions, expression);
		memory_in_use += expression->size;
	}
	expression->users++;
	return expression;
}

void shared_expression_unintern(struct shared_expression **reference)
{
	struct shared_expression *expression = *reference;

	*reference = NULL;
	if (!expression || --expression->users)
		return;
	shared_expressions_del(&expressions, expression);
	memory_in_use -= expression->size;
	free_compiled(expression);
	XFREE(MTYPE_SHARED_EXPRESSION, expression);
}

enum match_result shared_expression_match(struct shared_expression *expression, const char *path,
					  size_t length)
{
	if (expression->automaton)
		return expression_match(expression->automaton, path, length) ? MATCH_YES : MATCH_NO;
	if (!latest_path || !strmatch(latest_path, path)) {
		darr_in_strdup(latest_path, path);
		path_serial++;
	}
	if (expression->path_serial != path_serial)
		expression->result = backtracker_match(expression->backtracker, path, length);
	expression->path_serial = path_serial;
	return expression->result;
}

void shared_expressions_stop(void)
{
	darr_free(latest_path);
}
