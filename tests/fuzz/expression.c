// SPDX-License-Identifier: GPL-2.0-or-later
/* Fuzzes AS path expressions. An input is an expression, an octet of zero and a path. */
#include <zebra.h>

#include "bgpd_ext/match/backtracker.h"
#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/match/expression_syntax.h"
#include "bgpd_ext/wire/policy.h"
#include "bgpd_ext/wire/text.h"
#include "tests/fuzz/harness.h"
#include "tests/posix_model.h"

/* The C library has no limit on its work, so it gets only what is short. */
#define MODEL_TEXT_MAX 16
#define MODEL_PATH_MAX 32
#define MODEL_REPETITIONS_MAX 3

void fuzz_seeds(void)
{
	static const char *const expressions[] = {
		"^$",
		"_65001_",
		"^65001(_[0-9]+)*$",
		"(1|2) 3?",
		"\\{.*\\}",
		"[^ ]{2,5}_",
		"[[:digit:]]+|_2",
		"[[.-.]-9[=1=]]",
		"_([0-9]+)_\\2_",
		"^(.+)+\\1$",
	};

	for (size_t i = 0; i < array_size(expressions); i++) {
		struct writer out = scratch();

		write_bytes(&out, expressions[i], strlen(expressions[i]) + 1);
		write_rest(&out, reader_of_string("65001 2 {3,4}"));
		seed(written(&out));
	}
}

/* Replacing each "_" as FRR does breaks a bracket expression or an escape that holds one. */
static bool model_applies(const char *text, const char *path)
{
	const char *brace = strchr(text, '{');
	size_t repetitions = 0;

	for (const char *at = text; (at = strpbrk(at, "*+?{")); at++)
		if (++repetitions > MODEL_REPETITIONS_MAX)
			return false;
	if (strlen(text) > MODEL_TEXT_MAX || strlen(path) > MODEL_PATH_MAX ||
	    path[strspn(path, PATH_CHARACTERS)])
		return false;
	if (strchr(text, '_') && strpbrk(text, "[\\"))
		return false;
	if (brace && (strchr(brace + 1, '{') || strcspn(brace, "}") > strlen("{1,2") ||
		      strspn(brace + 1 + (brace[1] == ','), "0123456789") > 1))
		return false;
	return !posix_repeats_an_anchor(text);
}

/* For any expression, so that the automaton can check the pattern that PCRE2 is given. */
static enum match_result backtrack(const char *text, const char *path)
{
	struct backtracker *backtracker = backtracker_compile(text);
	enum match_result result = MATCH_GAVE_UP;

	if (backtracker && !path[strspn(path, PATH_CHARACTERS)])
		result = backtracker_match(backtracker, path, strlen(path));
	backtracker_free(&backtracker);
	return result;
}

void fuzz_one(struct reader input)
{
	char text[2 * POLICY_EXPRESSION_MAX + 2] = {};
	struct expression *expression;
	enum match_result backtracked;
	bool result;
	const char *path;
	regex_t model;

	if (!read_bytes(&input, text, MIN(input.left, sizeof(text) - 2)) ||
	    strlen(text) > POLICY_EXPRESSION_MAX)
		return;
	path = &text[strlen(text) + 1];
	backtracked = backtrack(text, path);
	expression = expression_compile(text);
	if (!expression)
		return;
	require(!expression_fault(text));
	result = expression_match(expression, path, strlen(path));
	expression_free(&expression);
	require(backtracked == MATCH_GAVE_UP || (backtracked == MATCH_YES) == result);

	if (!model_applies(text, path) || !posix_compile(&model, text))
		return;
	require(result == !regexec(&model, path, 0, NULL, 0));
	regfree(&model);
}
