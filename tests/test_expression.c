// SPDX-License-Identifier: GPL-2.0-or-later
/* AS path expressions: examples, limits, and agreement with the C library. */
#include <zebra.h>

#include "bgpd_ext/match/expression.h"
#include "tests/posix_model.h"
#include "tests/support.h"

#define PATH_SIZE 4096

static enum expression_result run(const char *text, const char *path)
{
	struct expression *expression = expression_compile(text, NULL);
	enum expression_result result;

	assert_non_null(expression);
	result = expression_match(expression, path, strlen(path));
	expression_free(&expression);
	return result;
}

/* The ASes count up from 4200000001. */
static const char *long_path(int count)
{
	static char path[PATH_SIZE];
	size_t used = 0;

	for (int i = 1; i <= count; i++)
		used += snprintf(&path[used], sizeof(path) - used, "%s%u", i > 1 ? " " : "",
				 4200000000U + i);
	return path;
}

static void expressions_match_as_in_frr(void **state)
{
	static const struct {
		const char *text, *path;
		bool matches;
	} cases[] = {
		{ "^$", "", true },
		{ "^$", "1", false },
		{ "", "1", true },
		{ "12345$", "1 12345", true },
		{ "12345$", "12345 1", false },
		{ "_100_", "100", true },
		{ "_100_", "1 {2,100}", true },
		{ "_100_", "(100 2) 3", true },
		{ "_100_", "1100 1001", false },
		{ "^1_2$", "1 2", true },
		{ "^1|2$", "3 2", true },
		{ "\\{.*\\}", "1 {2,3}", true },
		{ "^[[:digit:]]+$", "12", true },
		{ "^[^ ]+$", "1 2", false },
		{ "^1[_0-9]2$", "1 2", true },
		{ "^(1_){2,3}2", "1 1 2", true },
		{ "2)", "(1 2)", true },
		{ "^1++1$", "11", true },
		{ "^1+?$", "", true },
		{ "[\\d]", "1", false },
		{ "1#2", "1", false },
		{ ".*{0}2", "12", true },
		{ "^.*_2$", "1 2", true },
		{ ".*^2", "1 2", false },
		{ "$.+***++*+", "1", true }, /* takes glibc over a minute to compile */
	};

	for (size_t i = 0; i < array_size(cases); i++)
		if (run(cases[i].text, cases[i].path) !=
		    (cases[i].matches ? EXPRESSION_YES : EXPRESSION_NO))
			fail_msg("\"%s\" on \"%s\"", cases[i].text, cases[i].path);
}

static void what_is_not_posix_does_not_compile(void **state)
{
	static const char *const cases[] = {
		"(?i)1",
		"(?:1)",
		"(?=1)",
		"(?R)",
		"(*UTF)1",
		"(*LIMIT_MATCH=9)1",
		"\\d+",
		"(1)\\1",
		"\\Q1",
		"\\b1",
		"\\<1",
		"*1",
		"^*",
		"1|+",
		"(1",
		"[1",
		"[9-0]",
		"[[:word:]]",
		"[[:<:]]",
		"1\\",
		"1{",
		"1{}",
		"1{2,1}",
		"1{32768}",
		"((1{255}){255}){255}",
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		char error[EXPRESSION_ERROR_SIZE] = "";

		if (expression_check(cases[i], error) || !error[0])
			fail_msg("\"%s\"", cases[i]);
	}
}

static void deep_nesting_is_refused(void **state)
{
	char text[1025] = {}, error[EXPRESSION_ERROR_SIZE];

	memset(text, '(', 512);
	memset(&text[512], ')', 512);
	assert_false(expression_check(text, error));
	assert_string_equal(error, "parentheses are nested too deeply");
}

static void runaway_expressions_hit_the_limit(void **state)
{
	assert_int_equal(run("^([0-9 ]+)+[a-z]", long_path(4)), EXPRESSION_LIMIT);
	assert_int_equal(run("(.*)*(.*)*[a-z]", long_path(4)), EXPRESSION_LIMIT);
}

/* From any one start, these take few steps. */
static void the_limit_covers_all_start_positions(void **state)
{
	assert_int_equal(run("[0-9 ]*[a-z]", long_path(255)), EXPRESSION_LIMIT);
	assert_int_equal(run(".{1000}[a-z]", long_path(255)), EXPRESSION_LIMIT);
}

static void everyday_expressions_stay_within_the_limit_on_a_long_path(void **state)
{
	static const char *const matching[] = {
		"_4200000255$",
		"4200000255$",
		"_4200000254_",
		".*_4200000002_.*",
		"^4200000001_.*_4200000003_",
		"^[0-9]+(_[0-9]+)*$",
		"_(1|2|3|4200000255)_",
		"_4200000001_.*_4200000255_",
	};
	static const char *const missing[] = { "_7_", ".*_7_.*",     "^$",
					       "^7_", "_7_|_8_|_9_", "_6451[2-9]_" };

	for (size_t i = 0; i < array_size(matching); i++)
		if (run(matching[i], long_path(255)) != EXPRESSION_YES)
			fail_msg("\"%s\"", matching[i]);
	for (size_t i = 0; i < array_size(missing); i++)
		if (run(missing[i], long_path(255)) != EXPRESSION_NO)
			fail_msg("\"%s\"", missing[i]);
}

static void the_longest_list_of_ases_stays_within_the_limit(void **state)
{
	char grouped[1025] = "_(1", separate[1025] = "_1_", item[16];

	for (int as = 60000; as < 60169; as++) {
		snprintf(item, sizeof(item), "|%d", as);
		strlcat(grouped, item, sizeof(grouped));
		snprintf(item, sizeof(item), "|_%d_", as);
		if (as < 60127)
			strlcat(separate, item, sizeof(separate));
	}
	strlcat(grouped, ")_", sizeof(grouped));
	assert_int_equal(run(grouped, long_path(20)), EXPRESSION_NO);
	assert_int_equal(run(separate, long_path(20)), EXPRESSION_NO);
}

static void random_text(char *text, size_t size, const char *const *parts, size_t count,
			uint32_t most)
{
	text[0] = '\0';
	for (uint32_t left = random_below(most + 1); left; left--)
		strlcat(text, parts[random_below(count)], size);
}

static void expressions_agree_with_the_c_library(void **state)
{
	static const char *const tokens[] = {
		"1",	 "2",		"12",  " ",	"_",	 "_",	 ".",	 ".*",
		"^",	 "$",		"|",   "(",	")",	 "(",	 ")",	 "*",
		"+",	 "?",		"{2}", "{0,1}", "{1,}",	 "[12]", "[^1]", "[0-9]",
		"[]1-]", "[[:space:]]", "\\{", "\\(",	"(1|2)", "(1 )", "}"
	};
	static const char *const segments[] = {
		"1", "2", "12", "21", " ", " ", ",", "{", "}", "("
	};
	size_t counts[EXPRESSION_LIMIT + 1] = {};

	for (int round = 0; round < 20000; round++) {
		struct expression *expression;
		char text[128], path[32];
		regex_t model;

		random_text(text, sizeof(text), tokens, array_size(tokens), 7);
		if (posix_repeats_an_anchor(text))
			continue;
		expression = expression_compile(text, NULL);
		if (posix_compile(&model, text) != (expression != NULL))
			fail_msg("only one compiles \"%s\"", text);
		if (!expression)
			continue;
		for (int i = 0; i < 10; i++) {
			enum expression_result result;

			random_text(path, sizeof(path), segments, array_size(segments), 6);
			result = expression_match(expression, path, strlen(path));
			counts[result]++;
			if (result != EXPRESSION_LIMIT &&
			    (result == EXPRESSION_YES) != !regexec(&model, path, 0, NULL, 0))
				fail_msg("\"%s\" on \"%s\" gives %d", text, path, result);
		}
		regfree(&model);
		expression_free(&expression);
	}
	assert_true(counts[EXPRESSION_YES] > 10000 && counts[EXPRESSION_NO] > 10000);
	assert_true(counts[EXPRESSION_LIMIT] < 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(expressions_match_as_in_frr),
		TEST(what_is_not_posix_does_not_compile),
		TEST(deep_nesting_is_refused),
		TEST(runaway_expressions_hit_the_limit),
		TEST(the_limit_covers_all_start_positions),
		TEST(everyday_expressions_stay_within_the_limit_on_a_long_path),
		TEST(the_longest_list_of_ases_stays_within_the_limit),
		TEST(expressions_agree_with_the_c_library),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
