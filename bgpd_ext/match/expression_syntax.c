// SPDX-License-Identifier: GPL-2.0-or-later
/* Parses POSIX extended syntax (IEEE 1003.1 §9.4). */
#include <zebra.h>

#include "bgpd_ext/match/expression_syntax.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, SYNTAX, "Parsed AS path expression");

#define DEPTH_MAX 100
#define REPEAT_MAX 32767
#define OCTET_COUNT 256
#define LAST_NUMBERED_GROUP 9

/* What "_" stands for, beside the two ends of the path. */
#define SEPARATORS ",{}() "
#define ANY_CHARACTER ((1U << SYMBOL_START) - 1)

/* A choice that is still open, with the branch and the piece that are being read. */
struct group {
	struct term *branch, *piece;
	bool repeatable;
};

struct parser {
	const char *at;
	struct term *unused;
	struct group groups[DEPTH_MAX + 1], *group;
	uint8_t numbered;	     /* the groups that have begun */
	uint16_t closed, references; /* a bit for each group's number */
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

static uint32_t symbols_of(const char *characters)
{
	uint32_t symbols = 0;

	for (int i = 0; i < SYMBOL_START; i++)
		if (strchr(characters, PATH_CHARACTERS[i]))
			symbols |= 1U << i;
	return symbols;
}

static struct term *new_term(struct parser *p, struct term term)
{
	*p->unused = term;
	return p->unused++;
}

static void add_piece(struct parser *p, struct term term, bool repeatable)
{
	struct group *group = p->group;
	struct term **place = group->piece ? &group->piece->next : &group->branch->parts;

	group->piece = *place = new_term(p, term);
	group->repeatable = repeatable;
}

static void add_symbols(struct parser *p, uint32_t symbols)
{
	add_piece(p, (struct term){ .kind = TERM_SYMBOL, .symbols = symbols }, true);
}

static void start_branch(struct parser *p, struct term **place)
{
	*place = new_term(p, (struct term){ .kind = TERM_SEQUENCE });
	*p->group = (struct group){ .branch = *place };
}

static void number_piece(struct parser *p)
{
	if (p->numbered < LAST_NUMBERED_GROUP)
		p->group->piece->group = ++p->numbered;
}

static void close_piece(struct parser *p)
{
	p->closed |= 1U << p->group->piece->group;
}

static const char *open_group(struct parser *p)
{
	if (p->group == &p->groups[DEPTH_MAX])
		return "parentheses are nested too deeply";
	add_piece(p, (struct term){ .kind = TERM_CHOICE }, true);
	number_piece(p);
	p->group++;
	start_branch(p, &p->group[-1].piece->parts);
	return NULL;
}

/* "a+?" and "a++" repeat a repetition, as in FRR. */
static const char *repeat(struct parser *p, uint32_t least, uint32_t most)
{
	struct term *piece = p->group->piece;

	if (!p->group->repeatable)
		return "\"*\", \"+\", \"?\" or \"{\" has nothing before it to repeat";
	*piece = (struct term){
		.kind = TERM_REPETITION, .least = least, .most = most, .parts = new_term(p, *piece)
	};
	return NULL;
}

static const char *interval(struct parser *p)
{
	uint32_t least = 0, most = UNBOUNDED;
	bool has_least = scan_number(&p->at, REPEAT_MAX, &least);
	bool has_comma = scan_char(&p->at, ',');

	if (has_comma)
		scan_number(&p->at, REPEAT_MAX, &most);
	if (!(has_least || has_comma) || !scan_char(&p->at, '}') || most < least)
		return "an interval must be {M}, {M,} or {M,N}, with M <= N <= 32767";
	return repeat(p, least, has_comma ? most : least);
}

static bool scan_class(struct parser *p, bool set[OCTET_COUNT])
{
	for (size_t i = 0; i < array_size(classes); i++) {
		if (strncmp(p->at, classes[i].name, strlen(classes[i].name)) != 0)
			continue;
		p->at += strlen(classes[i].name);
		for (int octet = 0; octet <= SCHAR_MAX; octet++)
			set[octet] |= classes[i].has(octet) != 0;
		return true;
	}
	return false;
}

/* One character of a bracket expression: itself, [.c.] or [=c=]. */
static bool scan_element(struct parser *p, uint8_t *octet)
{
	const char *at = p->at;

	if (at[0] == '[' && (at[1] == '.' || at[1] == '=' || at[1] == ':')) {
		if (at[1] == ':' || !at[2] || at[3] != at[1] || at[4] != ']')
			return false;
		*octet = (uint8_t)at[2];
		p->at += strlen("[.c.]");
		return true;
	}
	if (!at[0])
		return false;
	*octet = (uint8_t)*p->at++;
	return true;
}

static bool at_range_dash(const struct parser *p)
{
	return p->at[0] == '-' && p->at[1] != ']';
}

static bool scan_bracket_term(struct parser *p, bool set[OCTET_COUNT])
{
	uint8_t first, last;

	if (scan_class(p, set))
		return !at_range_dash(p);
	if (!scan_element(p, &first))
		return false;
	last = first;
	if (at_range_dash(p)) {
		p->at++;
		if (!scan_element(p, &last) || last < first || at_range_dash(p))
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
static const char *bracket(struct parser *p)
{
	bool set[OCTET_COUNT] = {}, negated = scan_char(&p->at, '^');
	uint32_t symbols = 0;

	do {
		if (!scan_bracket_term(p, set))
			return *p->at ? "a bracket expression has a bad range or class"
				      : "\"[\" has no \"]\"";
	} while (!scan_char(&p->at, ']'));

	for (int i = 0; i < SYMBOL_START; i++)
		if (set[(uint8_t)PATH_CHARACTERS[i]] != negated)
			symbols |= 1U << i;
	add_symbols(p, symbols);
	return NULL;
}

static const char *reference(struct parser *p, uint8_t number)
{
	struct term any = { .kind = TERM_SYMBOL, .symbols = ANY_CHARACTER };

	if (!(p->closed & 1U << number))
		return "a back-reference names no group that has ended before it; each \"_\" is a group";
	p->references |= 1U << number;
	add_piece(p,
		  (struct term){ .kind = TERM_REFERENCE,
				 .group = number,
				 .most = UNBOUNDED,
				 .parts = new_term(p, any) },
		  true);
	return NULL;
}

/* POSIX leaves "\d" and "\<" undefined, and FRR's lists take neither. */
static const char *escape(struct parser *p)
{
	if (!*p->at)
		return "it ends in a backslash";
	if (*p->at >= '1' && *p->at <= '9')
		return reference(p, *p->at++ - '0');
	if (isalnum((unsigned char)*p->at) || strchr("<>`'", *p->at))
		return "a backslash may only quote a special character; write [0-9] for a digit";
	add_symbols(p, symbols_of((const char[]){ *p->at++, '\0' }));
	return NULL;
}

static const char *parse_next(struct parser *p)
{
	const char token[] = { *p->at++, '\0' };

	switch (token[0]) {
	case '*':
		return repeat(p, 0, UNBOUNDED);
	case '+':
		return repeat(p, 1, UNBOUNDED);
	case '?':
		return repeat(p, 0, 1);
	case '{':
		return interval(p);
	case '[':
		return bracket(p);
	case '\\':
		return escape(p);
	case '(':
		return open_group(p);
	case ')':
		/* §9.4.3: ")" is special only after a "(". */
		if (p->group == p->groups) {
			add_symbols(p, symbols_of(token));
			break;
		}
		p->group--;
		close_piece(p);
		break;
	case '|':
		start_branch(p, &p->group->branch->next);
		break;
	case '^':
	case '$':
		add_symbols(p, 1U << (token[0] == '^' ? SYMBOL_START : SYMBOL_END));
		p->group->repeatable = false;
		break;
	case '.':
		add_symbols(p, ANY_CHARACTER);
		break;
	case '_':
		add_symbols(p, symbols_of(SEPARATORS) | 1U << SYMBOL_START | 1U << SYMBOL_END);
		number_piece(p);
		close_piece(p);
		break;
	default:
		add_symbols(p, symbols_of(token));
		break;
	}
	return NULL;
}

const char *syntax_parse(const char *text, struct term **tree)
{
	/* No character makes more terms than "(", which makes two, as does the whole. */
	struct parser p = { .at = text,
			    .unused = XMALLOC(MTYPE_SYNTAX,
					      2 * (strlen(text) + 1) * sizeof(struct term)) };
	const char *error = NULL;

	p.group = p.groups;
	*tree = new_term(&p, (struct term){ .kind = TERM_CHOICE });
	start_branch(&p, &(*tree)->parts);
	while (!error && *p.at)
		error = parse_next(&p);
	if (!error && p.group != p.groups)
		error = "\"(\" has no \")\"";
	(*tree)->references = p.references;
	if (error)
		syntax_free(tree);
	return error;
}

void syntax_free(struct term **tree)
{
	XFREE(MTYPE_SYNTAX, *tree);
}
