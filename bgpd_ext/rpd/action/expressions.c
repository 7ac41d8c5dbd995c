// SPDX-License-Identifier: GPL-2.0-or-later
/* Interns compiled expressions. */
#include <zebra.h>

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
	struct expression *compiled;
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

struct shared_expression *shared_expression_intern(const char *text)
{
	size_t length = strlen(text);
	struct shared_expression key = { .text = text, .hash = fingerprint(0, text, length) };
	struct shared_expression *expression = shared_expressions_find(&expressions, &key);

	if (!expression) {
		key.compiled = expression_compile(text);
		if (!key.compiled ||
		    expression_size(key.compiled) > EXPRESSION_MEMORY_LIMIT - memory_in_use) {
			expression_free(&key.compiled);
			return NULL;
		}
		expression = XMALLOC(MTYPE_SHARED_EXPRESSION, sizeof(*expression) + length + 1);
		*expression = key;
		expression->text = memcpy(expression + 1, text, length + 1);
		shared_expressions_add(&expressions, expression);
		memory_in_use += expression_size(expression->compiled);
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
	memory_in_use -= expression_size(expression->compiled);
	expression_free(&expression->compiled);
	XFREE(MTYPE_SHARED_EXPRESSION, expression);
}

bool shared_expression_matches(const struct shared_expression *expression, const char *path,
			       size_t length)
{
	return expression_match(expression->compiled, path, length);
}
