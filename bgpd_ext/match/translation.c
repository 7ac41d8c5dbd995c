// SPDX-License-Identifier: GPL-2.0-or-later
/* Parses POSIX extended syntax (IEEE 1003.1 §9.4) and writes each part afresh for PCRE2. */
#include <zebra.h>

#include "bgpd_ext/match/translation.h"
#include "bgpd_ext/wire/text.h"

#define DEPTH_MAX 100
#define REPEAT_MAX 32767
#define STRIDE_MAX 100000
#define HOPS 4 /* over branches, for the cost of one operation */
#define OCTET_COUNT 256

/* What "_" stands for, beside the two ends of the path. */
#define SEPARATORS ",{}() "
#define BOUNDARY "(?:[" SEPARATORS "]|\\A|\\z)"
#define BOUNDARY_STRIDE 4

#define SEARCH ".*?"
/* The same as SEARCH BOUNDARY, in one step for each AS instead of three for each character. */
#define SEARCH_BOUNDARY "(?:(?:[^" SEPARATORS "]*+[" SEPARATORS "])*?|.*+)"

struct group {
	size_t start;	/* in the pattern */
	size_t longest; /* the stride of the worst branch so far */
	size_t branch;	/* that of the current one, without its last piece */
	size_t branches;
};

/* What a repetition would apply to. */
struct piece {
	enum {
		PIECE_NONE,
		PIECE_ATOM,
		PIECE_REPEATED
	} kind;
	size_t start, stride;
};

struct translation {
	const char *at;
	struct writer *out;
	struct group groups[DEPTH_MAX + 1];
	size_t depth;
	struct piece last;
};

static const struct {
	const char *name;
	int (*has)(int octet);
} classes[] = {
	{ "[:alnum:]", isalnum }, { "[:alpha:]", isalpha }, { "[:blank:]", isblank },
	{ "[:cntrl:]", iscntrl }, { "[:digit:]", isdigit }, { "[:graph:]", isgraph },
	{ "[:lower:]", islower }, { "[:print:]", isprint }, { "[:punct:]", ispunct },
	{ "[:space:]", isspace }, { "[:upper:]", isupper }, { "[:xdigit:]", isxdigit },
};

static void emit(struct translation *t, const char *text)
{
	write_rest(t->out, reader_of_string(text));
}

/* In hexadecimal, so that nothing from the expression is ever read as syntax. */
static void emit_octet(struct translation *t, uint8_t octet)
{
	char digits[3];

	emit(t, "\\x");
	emit(t, text_hex(reader_of(&octet, 1), digits, sizeof(digits)));
}

static void end_piece(struct translation *t)
{
	t->groups[t->depth].branch += t->last.stride;
	t->last = (struct piece){ .kind = PIECE_NONE };
}

static void start_atom(struct translation *t, size_t stride)
{
	end_piece(t);
	t->last = (struct piece){ .kind = PIECE_ATOM, .start = t->out->length, .stride = stride };
}

static void anchor(struct translation *t, const char *text)
{
	start_atom(t, 1);
	emit(t, text);
	end_piece(t);
}

static bool starts_repetition(char octet)
{
	return octet && strchr("*+?{", octet);
}

static bool skip_anything(struct translation *t, const char *spelling)
{
	size_t length = strlen(spelling);

	if (strncmp(t->at, spelling, length) != 0 || starts_repetition(t->at[length]))
		return false;
	t->at += length;
	return true;
}

/* A branch of the whole expression may match anywhere, so a ".*" in front says nothing more. */
static void start_search(struct translation *t)
{
	if (!skip_anything(t, "^.*") && !skip_anything(t, ".*") && t->at[0] == '^')
		return;
	if (t->at[0] == '_' && !starts_repetition(t->at[1])) {
		t->at++;
		t->groups[0].branch = BOUNDARY_STRIDE;
		emit(t, SEARCH_BOUNDARY);
	} else {
		emit(t, SEARCH);
	}
}

static void end_branch(struct translation *t)
{
	struct group *group = &t->groups[t->depth];

	end_piece(t);
	group->longest = MAX(group->longest, group->branch);
	group->branch = 0;
	group->branches++;
}

static const char *open_group(struct translation *t)
{
	if (t->depth == DEPTH_MAX)
		return "parentheses are nested too deeply";
	end_piece(t);
	t->groups[++t->depth] = (struct group){ .start = t->out->length };
	emit(t, "(?:");
	return NULL;
}

/* A branch that matches must hop over those after it. */
static void close_group(struct translation *t)
{
	const struct group *group = &t->groups[t->depth];

	end_branch(t);
	emit(t, ")");
	t->depth--;
	t->last = (struct piece){ .kind = PIECE_ATOM,
				  .start = group->start,
				  .stride = group->longest + group->branches / HOPS + 2 };
}

/* "a+?" and "a++" repeat a repetition, as in FRR. To PCRE2 they would be lazy and possessive. */
static void enclose_last(struct translation *t)
{
	static const char open[] = { '(', '?', ':' };
	size_t length = t->out->length - t->last.start;

	write_bytes(t->out, open, sizeof(open));
	if (writer_fits(t->out)) {
		uint8_t *start = &t->out->bytes[t->last.start];

		memmove(start + sizeof(open), start, length);
		memcpy(start, open, sizeof(open));
	}
	emit(t, ")");
	t->last.stride += 2;
}

static const char *repeat(struct translation *t, const char *quantifier, size_t times)
{
	if (t->last.kind == PIECE_NONE)
		return "\"*\", \"+\", \"?\" or \"{\" has nothing before it to repeat";
	if (t->last.kind == PIECE_REPEATED)
		enclose_last(t);
	emit(t, quantifier);
	t->last.kind = PIECE_REPEATED;
	t->last.stride = MIN(t->last.stride * MAX(times, 1U), STRIDE_MAX);
	return NULL;
}

static const char *interval(struct translation *t)
{
	uint32_t least = 0, most;
	bool has_least = scan_number(&t->at, REPEAT_MAX, &least);
	bool has_comma = scan_char(&t->at, ',');
	bool has_most = has_comma && scan_number(&t->at, REPEAT_MAX, &most);
	char quantifier[32];

	if (!(has_least || has_comma) || !scan_char(&t->at, '}') || (has_most && most < least))
		return "an interval must be {M}, {M,} or {M,N}, with M <= N <= 32767";
	if (has_comma && !has_most)
		snprintf(quantifier, sizeof(quantifier), "{%u,}", least);
	else
		snprintf(quantifier, sizeof(quantifier), "{%u,%u}", least, has_most ? most : least);
	return repeat(t, quantifier, least);
}

static bool scan_class(struct translation *t, bool set[OCTET_COUNT])
{
	for (size_t i = 0; i < array_size(classes); i++) {
		if (strncmp(t->at, classes[i].name, strlen(classes[i].name)) != 0)
			continue;
		t->at += strlen(classes[i].name);
		for (int octet = 0; octet <= SCHAR_MAX; octet++)
			set[octet] |= classes[i].has(octet) != 0;
		return true;
	}
	return false;
}

/* One character of a bracket expression: itself, [.c.] or [=c=]. */
static bool scan_element(struct translation *t, uint8_t *octet)
{
	const char *at = t->at;

	if (at[0] == '[' && (at[1] == '.' || at[1] == '=' || at[1] == ':')) {
		if (at[1] == ':' || !at[2] || at[3] != at[1] || at[4] != ']')
			return false;
		*octet = (uint8_t)at[2];
		t->at += strlen("[.c.]");
		return true;
	}
	if (!at[0])
		return false;
	*octet = (uint8_t)*t->at++;
	return true;
}

static bool at_range_dash(const struct translation *t)
{
	return t->at[0] == '-' && t->at[1] != ']';
}

static bool scan_bracket_term(struct translation *t, bool set[OCTET_COUNT])
{
	uint8_t first, last;

	if (scan_class(t, set))
		return !at_range_dash(t);
	if (!scan_element(t, &first))
		return false;
	last = first;
	if (at_range_dash(t)) {
		t->at++;
		if (!scan_element(t, &last) || last < first || at_range_dash(t))
			return false;
	} else if (first == '_') {
		for (const char *separator = SEPARATORS; *separator; separator++)
			set[(uint8_t)*separator] = true;
	}
	for (unsigned int octet = first; octet <= last; octet++)
		set[octet] = true;
	return true;
}

/* §9.3.5 */
static const char *bracket(struct translation *t)
{
	bool set[OCTET_COUNT + 1] = {}, negated = scan_char(&t->at, '^');

	do {
		if (!scan_bracket_term(t, set))
			return *t->at ? "a bracket expression has a bad range or class"
				      : "\"[\" has no \"]\"";
	} while (!scan_char(&t->at, ']'));

	start_atom(t, 1);
	emit(t, negated ? "[^" : "[");
	for (unsigned int octet = 1; octet < OCTET_COUNT; octet++) {
		if (set[octet] && !set[octet - 1]) {
			emit_octet(t, (uint8_t)octet);
		} else if (set[octet] && !set[octet + 1]) {
			emit(t, "-");
			emit_octet(t, (uint8_t)octet);
		}
	}
	emit(t, "]");
	return NULL;
}

static void literal(struct translation *t, char octet)
{
	start_atom(t, 1);
	emit_octet(t, (uint8_t)octet);
}

/* POSIX leaves "\d", "\1" and "\<" undefined, and libraries differ on them. */
static const char *escape(struct translation *t)
{
	if (!*t->at)
		return "it ends in a backslash";
	if (isalnum((unsigned char)*t->at) || strchr("<>`'", *t->at))
		return "a backslash may only quote a special character; write [0-9] for a digit";
	literal(t, *t->at++);
	return NULL;
}

static const char *translate_next(struct translation *t)
{
	const char token[] = { *t->at++, '\0' };

	switch (token[0]) {
	case '*':
	case '+':
	case '?':
		return repeat(t, token, 1);
	case '{':
		return interval(t);
	case '[':
		return bracket(t);
	case '\\':
		return escape(t);
	case '(':
		return open_group(t);
	case ')':
		/* §9.4.3: it is special only after a "(". */
		if (t->depth)
			close_group(t);
		else
			literal(t, ')');
		break;
	case '|':
		end_branch(t);
		emit(t, token);
		if (!t->depth)
			start_search(t);
		break;
	case '^':
		anchor(t, "\\A");
		break;
	case '$':
		anchor(t, "\\z");
		break;
	case '.':
		start_atom(t, 1);
		emit(t, token);
		break;
	case '_':
		start_atom(t, BOUNDARY_STRIDE);
		emit(t, BOUNDARY);
		break;
	default:
		literal(t, token[0]);
		break;
	}
	return NULL;
}

const char *translate_expression(const char *text, struct writer *pattern, size_t *stride)
{
	struct translation t = { .at = text, .out = pattern };
	const char *error = NULL;

	start_search(&t);
	while (!error && *t.at)
		error = translate_next(&t);
	if (error)
		return error;
	if (t.depth)
		return "\"(\" has no \")\"";
	end_branch(&t);
	*stride = t.groups[0].longest;
	return NULL;
}
