// SPDX-License-Identifier: GPL-2.0-or-later
/* AS path expressions: examples, limits, and agreement with the C library. */
#include <zebra.h>

#include "bgpd_ext/match/backtracker.h"
#include "bgpd_ext/match/expression.h"
#include "tests/posix_model.h"
#include "tests/support.h"

#define LONGEST_PATH 16000
#define PATH_SIZE (LONGEST_PATH * sizeof("4200000001"))

static bool run(const char *text, const char *path)
{
	struct expression *expression = expression_compile(text);
	bool result;

	if (!expression)
		fail_msg("\"%s\" does not compile", text);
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
		if (run(cases[i].text, cases[i].path) != cases[i].matches)
			fail_msg("\"%s\" on \"%s\"", cases[i].text, cases[i].path);
}

static void what_is_not_posix_does_not_compile(void **state)
{
	static const char *const cases[] = {
		"(?i)1",   "(?:1)",  "(?=1)", "(?R)", "(*UTF)1", "(*LIMIT_MATCH=9)1",
		"\\d+",	   "(1\\1)", "\\Q1",  "\\b1", "\\<1",	 "*1",
		"^*",	   "1|+",    "(1",    "[1",   "[9-0]",	 "[[:word:]]",
		"[[:<:]]", "1\\",    "1{",    "1{}",  "1{2,1}",	 "1{32768}",

	};

	for (size_t i = 0; i < array_size(cases); i++)
		if (!expression_fault(cases[i]))
			fail_msg("\"%s\"", cases[i]);
}

static void deep_nesting_is_refused(void **state)
{
	char text[1025] = {};

	memset(text, '(', 512);
	memset(&text[512], ')', 512);
	assert_string_equal(expression_fault(text), "parentheses are nested too deeply");
}

static void what_would_backtrack_is_answered_on_the_longest_path(void **state)
{
	const char *path = long_path(LONGEST_PATH);

	assert_false(run("^([0-9 ]+)+[a-z]", path));
	assert_false(run(".{1000}[a-z]", path));
	assert_true(run("(.*)*(.*)*[a-z]|_4200016000$", path));
	assert_true(run("_4200015980(_[0-9]+){0,20}$", path));
	assert_false(run("_4200015979(_[0-9]+){0,20}$", path));
}

static void ases_are_counted_exactly(void **state)
{
	static const char *const counters[] = { "([0-9]+_){%d}", "(_[0-9]+){%d,}",
						"^([0-9]+( |$)){%d}" };
	char text[32];

	for (size_t i = 0; i < array_size(counters); i++) {
		for (int count = 2; count <= 255; count++) {
			snprintf(text, sizeof(text), counters[i], count);
			assert_false(run(text, long_path(count - 1)));
			assert_true(run(text, long_path(count)));
		}
	}
}

static void a_costly_expression_is_known_before_any_match(void **state)
{
	static const char *const cases[] = { "((1{255}){255}){255}", "(((){32767}){32767}){32767}",
					     ".{2049}", "((1|2|3|4|5)[0-9]?){100}" };

	for (size_t i = 0; i < array_size(cases); i++)
		if (expression_fault(cases[i]) || !expression_is_too_costly(cases[i]))
			fail_msg("\"%s\"", cases[i]);
}

static void everyday_expressions_are_right_on_a_long_path(void **state)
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
		if (!run(matching[i], long_path(255)))
			fail_msg("\"%s\"", matching[i]);
	for (size_t i = 0; i < array_size(missing); i++)
		if (run(missing[i], long_path(255)))
			fail_msg("\"%s\"", missing[i]);
}

static void the_longest_list_of_ases_is_not_too_costly(void **state)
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
	assert_false(run(grouped, long_path(20)));
	assert_false(run(separate, long_path(20)));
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
		"[]1-]", "[[:space:]]", "\\{", "\\(",	"(1|2)", "(1 )", "}",	 "(1|2| |12|21)"
	};
	static const char *const segments[] = {
		"1", "2", "12", "21", " ", " ", ",", "{", "}", "("
	};
	size_t counts[2] = {};

	for (int round = 0; round < 40000; round++) {
		struct expression *expression;
		char text[128], path[32];
		regex_t model;

		random_text(text, sizeof(text), tokens, array_size(tokens), 7);
		if (posix_repeats_an_anchor(text))
			continue;
		expression = expression_compile(text);
		if (posix_compile(&model, text) != (expression != NULL))
			fail_msg("only one compiles \"%s\"", text);
		if (!expression)
			continue;
		for (int i = 0; i < 10; i++) {
			bool result;

			random_text(path, sizeof(path), segments, array_size(segments), 6);
			result = expression_match(expression, path, strlen(path));
			counts[result]++;
			if (result != !regexec(&model, path, 0, NULL, 0))
				fail_msg("\"%s\" on \"%s\" gives %d", text, path, result);
		}
		regfree(&model);
		expression_free(&expression);
	}
	assert_true(counts[true] > 10000 && counts[false] > 10000);
}

static void an_expression_that_no_path_can_match_is_known(void **state)
{
	static const char *const none[] = { "LEAKS", "'_1_'",	"_1_ any",   "1:2",
					    "1  2",  "^ 1",	"1 $",	     "1^",
					    "$1",    "^1$ ^2$", "[0-9]{11}", "\\{1 2",
					    "^1,2",  "\\(1\\}", "\\{\\}",    "(a|b)+" };
	static const char *const some[] = {
		"^$",	     "$^",  "a*",	  "1|a",	  "^1$",     " 1 ",
		"[0-9]{10}", "1,2", "\\{1,2\\}$", "^\\(1 2\\) 3", "\\] \\{", "^.{1500}$"
	};

	for (size_t i = 0; i < array_size(none); i++)
		if (!expression_matches_no_path(none[i]) || !expression_warning(none[i]))
			fail_msg("\"%s\"", none[i]);
	for (size_t i = 0; i < array_size(some); i++)
		if (expression_fault(some[i]) || expression_matches_no_path(some[i]))
			fail_msg("\"%s\"", some[i]);
	assert_non_null(strstr(expression_warning("^$"), "only the empty"));
	assert_non_null(strstr(expression_warning("_[64512-65534]_"), "one digit"));
	assert_null(expression_warning("^$|_6451[2-9]_[0-35-9]"));
}

/* To call a good expression dead would switch its policy off. */
static void an_expression_that_matches_some_path_is_never_called_dead(void **state)
{
	static const char *const tokens[] = { "1",   "2",   " ",   "_",	  ".", "^", "$",
					      "|",   "(",   ")",   "*",	  "?", ",", "\\{",
					      "\\}", "\\(", "\\)", "\\[", "]", "a" };
	static const char *const segments[] = { "1 ", "21 ", "{1} ", "{2,1} ", "(1 2) ", "[1,2] " };
	size_t dead = 0;

	for (int round = 0; round < 5000; round++) {
		struct expression *expression;
		char text[64], path[64];

		random_text(text, sizeof(text), tokens, array_size(tokens), 5);
		if (!expression_matches_no_path(text))
			continue;
		dead++;
		expression = expression_compile(text);
		for (int i = 0; i < 100; i++) {
			random_text(path, sizeof(path), segments, array_size(segments), 4);
			if (expression_match(expression, path, MAX(strlen(path), (size_t)1) - 1))
				fail_msg("\"%s\" matches \"%s\"", text, path);
		}
		expression_free(&expression);
	}
	assert_true(dead > 500);
}

static enum match_result backtrack(const char *text, const char *path)
{
	struct backtracker *backtracker = backtracker_compile(text);
	enum match_result result;

	assert_non_null(backtracker);
	result = backtracker_match(backtracker, path, strlen(path));
	backtracker_free(&backtracker);
	return result;
}

static void back_references_count_groups_as_frr_does(void **state)
{
	static const struct {
		const char *text, *path;
		enum match_result result;
	} cases[] = {
		{ "_([0-9]+)_\\2_", "1 20 20 3", MATCH_YES },
		{ "_([0-9]+)_\\2_", "1 20 200 3", MATCH_NO },
		{ "^([0-9]+)(_\\1)+$", "7 7 7", MATCH_YES },
		{ "^([0-9]+)(_\\1)+$", "7 7 8", MATCH_NO },
		{ "^(1)\\10$", "110", MATCH_YES },
		{ "^(1)[_]\\1++1$", "1 111", MATCH_YES },
		{ "^(1|(2))\\2{,2}$", "222", MATCH_YES },
		{ "^([0-9 ]+)+\\1\\{", "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15", MATCH_GAVE_UP },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		assert_true(expression_has_references(cases[i].text));
		assert_null(expression_compile(cases[i].text));
		if (backtrack(cases[i].text, cases[i].path) != cases[i].result)
			fail_msg("\"%s\" on \"%s\"", cases[i].text, cases[i].path);
	}
	assert_false(expression_has_references("[\\1]"));
	assert_non_null(expression_fault("(1)\\2"));
	assert_true(expression_matches_no_path("(a)\\1"));
	assert_true(expression_is_too_costly("(1)((\\1 2){3000}){3000}"));
}

static void the_two_matchers_agree(void **state)
{
	static const char *const pieces[] = { "1", "2", " ", "_", ".", "^",    "$",   "|",   "(",
					      ")", "*", "+", "?", "a", "{,2}", "\\{", "[^1]" };
	static const char *const segments[] = { "1", "2", " ", "{", "12" };
	char text[64], path[32];

	for (int round = 0; round < 5000; round++) {
		struct expression *automaton;
		enum match_result result;

		random_text(text, sizeof(text), pieces, array_size(pieces), 7);
		random_text(path, sizeof(path), segments, array_size(segments), 6);
		automaton = expression_compile(text);
		result = automaton ? backtrack(text, path) : MATCH_GAVE_UP;
		if (result != MATCH_GAVE_UP &&
		    (result == MATCH_YES) != expression_match(automaton, path, strlen(path)))
			fail_msg("\"%s\" on \"%s\"", text, path);
		expression_free(&automaton);
	}
}

static void backtracking_is_bounded_on_the_longest_path(void **state)
{
	assert_int_equal(backtrack("_([0-9]+)_.*_\\2_\\{", long_path(LONGEST_PATH)), MATCH_GAVE_UP);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(expressions_match_as_in_frr),
		TEST(what_is_not_posix_does_not_compile),
		TEST(deep_nesting_is_refused),
		TEST(what_would_backtrack_is_answered_on_the_longest_path),
		TEST(ases_are_counted_exactly),
		TEST(a_costly_expression_is_known_before_any_match),
		TEST(everyday_expressions_are_right_on_a_long_path),
		TEST(the_longest_list_of_ases_is_not_too_costly),
		TEST(expressions_agree_with_the_c_library),
		TEST(back_references_count_groups_as_frr_does),
		TEST(the_two_matchers_agree),
		TEST(backtracking_is_bounded_on_the_longest_path),
		TEST(an_expression_that_no_path_can_match_is_known),
		TEST(an_expression_that_matches_some_path_is_never_called_dead),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
