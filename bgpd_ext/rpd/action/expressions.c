// SPDX-License-Identifier: GPL-2.0-or-later
/* The compiled expressions of the policies in force, and what each said of each AS path. */
#include <zebra.h>

#include "lib/typesafe.h"

#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/rpd/action/expressions.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, SHARED_EXPRESSION, "Expression in force");
DEFINE_MTYPE_STATIC(EXT, EXPRESSION_RESULTS, "Expression results");

/* Each result is a digest of the expression and the path, with the answer in its lowest bit. */
#define RESULT_ROWS (1U << 18)
#define RESULTS_IN_ROW 4
#define RESULT_MATCHES UINT64_C(1)

PREDECL_HASH(shared_expressions);

struct shared_expression {
	struct shared_expressions_item item;
	const char *text;
	uint32_t hash;
	uint64_t serial; /* never used again, so that old results cannot be mistaken for its own */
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
static uint64_t (*results)[RESULTS_IN_ROW];

struct shared_expression *shared_expression_hold(const char *text)
{
	static uint64_t last_serial;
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
		expression->serial = ++last_serial;
		expression->text = memcpy(expression + 1, text, length + 1);
		shared_expressions_add(&expressions, expression);
		memory_in_use += expression_size(expression->compiled);
	}
	expression->users++;
	return expression;
}

void shared_expression_drop(struct shared_expression **held)
{
	struct shared_expression *expression = *held;

	*held = NULL;
	if (!expression || --expression->users)
		return;
	shared_expressions_del(&expressions, expression);
	memory_in_use -= expression_size(expression->compiled);
	expression_free(&expression->compiled);
	XFREE(MTYPE_SHARED_EXPRESSION, expression);
	if (!shared_expressions_count(&expressions))
		XFREE(MTYPE_EXPRESSION_RESULTS, results);
}

bool shared_expression_matches(struct shared_expression *expression, const char *path,
			       size_t length, uint64_t path_fingerprint)
{
	uint64_t digest, *row;
	bool answer;

	if (!results)
		results = XCALLOC(MTYPE_EXPRESSION_RESULTS, RESULT_ROWS * sizeof(*results));

	digest = fingerprint(path_fingerprint, &expression->serial, sizeof(expression->serial));
	row = results[(digest >> 32) % RESULT_ROWS];
	for (int i = 0; i < RESULTS_IN_ROW; i++)
		if ((row[i] | RESULT_MATCHES) == (digest | RESULT_MATCHES))
			return row[i] & RESULT_MATCHES;

	answer = expression_match(expression->compiled, path, length);
	memmove(&row[1], &row[0], (RESULTS_IN_ROW - 1) * sizeof(*row));
	row[0] = (digest & ~RESULT_MATCHES) | answer;
	return answer;
}
