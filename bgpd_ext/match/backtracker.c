// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes a parsed expression as a pattern for PCRE2, and runs that under limits. */
#include <zebra.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "lib/darr.h"

#include "bgpd_ext/match/backtracker.h"
#include "bgpd_ext/match/expression_syntax.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, BACKTRACKER, "AS path expression for PCRE2");

#define STEPS_BASE 5000
#define STEPS_FOR_A_CHARACTER 100
/* One step may read the whole path, so the steps times the length are bounded too. */
#define READS_MAX 30000000
#define HEAP_KIB_MAX 2048

struct backtracker {
	pcre2_code *code;
};

static void write_symbols(char **pattern, uint32_t symbols)
{
	bool has_ends = symbols >> SYMBOL_START;

	/* No path has an "x", which keeps the class from being empty. */
	darr_in_strcat(*pattern, has_ends ? "(?:[x" : "[x");
	for (int i = 0; i < SYMBOL_START; i++)
		if (symbols & 1U << i)
			darr_in_strcatf(*pattern, "\\x%02x", PATH_CHARACTERS[i]);
	darr_in_strcatf(*pattern, "]%s%s%s", symbols & 1U << SYMBOL_START ? "|\\A" : "",
			symbols & 1U << SYMBOL_END ? "|\\z" : "", has_ends ? ")" : "");
}

/* NOLINTBEGIN(misc-no-recursion): the length of an expression bounds it. */
static void write_term(char **pattern, const struct term *term, uint16_t references);

static void write_parts(char **pattern, const struct term *term, uint16_t references)
{
	for (const struct term *part = term->parts; part; part = part->next) {
		write_term(pattern, part, references);
		if (term->kind == TERM_CHOICE && part->next)
			darr_in_strcat(*pattern, "|");
	}
}

/* Each step copies all captures, so only the groups that are referred to capture. */
static void write_term(char **pattern, const struct term *term, uint16_t references)
{
	bool captures = references & 1U << term->group;
	bool encloses = captures || term->kind == TERM_CHOICE;

	if (term->kind == TERM_REFERENCE) {
		darr_in_strcatf(*pattern, "\\k<g%u>", term->group);
		return;
	}
	if (captures)
		darr_in_strcatf(*pattern, "(?<g%u>", term->group);
	else if (encloses)
		darr_in_strcat(*pattern, "(?:");

	if (term->kind == TERM_SYMBOL) {
		write_symbols(pattern, term->symbols);
	} else if (term->kind == TERM_REPETITION) {
		bool is_nested = term->parts->kind == TERM_REPETITION;

		darr_in_strcat(*pattern, is_nested ? "(?:" : "");
		write_term(pattern, term->parts, references);
		darr_in_strcatf(*pattern, "%s{%u,", is_nested ? ")" : "", term->least);
		if (term->most != UNBOUNDED)
			darr_in_strcatf(*pattern, "%u", term->most);
		darr_in_strcat(*pattern, "}");
	} else {
		write_parts(pattern, term, references);
	}
	if (encloses)
		darr_in_strcat(*pattern, ")");
}
/* NOLINTEND(misc-no-recursion) */

/*
 * PCRE2 counts its steps anew at each place where a match may start, so the pattern is anchored and
 * does the searching itself. A possessive repetition would read characters without a step.
 */
struct backtracker *backtracker_compile(const char *text)
{
	struct backtracker *backtracker;
	char *pattern = NULL;
	struct term *tree;
	PCRE2_SIZE offset;
	pcre2_code *code;
	int error;

	if (syntax_parse(text, &tree))
		return NULL;
	darr_in_strdup(pattern, ".*?");
	write_term(&pattern, tree, tree->references);
	syntax_free(&tree);
	code = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED,
			     PCRE2_ANCHORED | PCRE2_NO_AUTO_POSSESS | PCRE2_NO_START_OPTIMIZE,
			     &error, &offset, NULL);
	darr_free(pattern);
	if (!code)
		return NULL;
	backtracker = XMALLOC(MTYPE_BACKTRACKER, sizeof(*backtracker));
	backtracker->code = code;
	return backtracker;
}

void backtracker_free(struct backtracker **backtracker)
{
	if (*backtracker)
		pcre2_code_free((*backtracker)->code);
	XFREE(MTYPE_BACKTRACKER, *backtracker);
}

size_t backtracker_size(const struct backtracker *backtracker)
{
	size_t size = 0;

	pcre2_pattern_info(backtracker->code, PCRE2_INFO_SIZE, &size);
	return sizeof(*backtracker) + size;
}

enum match_result backtracker_match(const struct backtracker *backtracker, const char *path,
				    size_t length)
{
	pcre2_match_context *limits = pcre2_match_context_create(NULL);
	pcre2_match_data *data = pcre2_match_data_create(1, NULL);
	int result = PCRE2_ERROR_NOMEMORY;

	if (limits && data) {
		pcre2_set_match_limit(limits, MIN(STEPS_BASE + STEPS_FOR_A_CHARACTER * length,
						  READS_MAX / (length + 1)));
		pcre2_set_heap_limit(limits, HEAP_KIB_MAX);
		result = pcre2_match(backtracker->code, (PCRE2_SPTR)path, length, 0, 0, data,
				     limits);
	}
	pcre2_match_data_free(data);
	pcre2_match_context_free(limits);
	if (result >= 0)
		return MATCH_YES;
	return result == PCRE2_ERROR_NOMATCH ? MATCH_NO : MATCH_GAVE_UP;
}
