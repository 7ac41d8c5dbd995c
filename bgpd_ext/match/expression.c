// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Compiles an expression to a position automaton (Glushkov's), and runs that on bit sets.
 *
 * Each character of a path costs the same, known beforehand, so a costly expression can be turned
 * away before it has seen a route. The regex libraries can only give up in the middle of a match.
 *
 * The automaton has one state, or "position", for each symbol of the expression once its
 * repetitions are written out. A bit set holds the positions that can have matched the latest
 * character. For the next character, follow() computes the positions that may come after those,
 * and a mask keeps the ones whose symbol fits. The path matches once a last position is set.
 *
 * The edges are compiled to a short program of word operations. Edges that span the same distance
 * share one masked rotation (MOVE), so the copies of a repeated group cost little more than one.
 * Many-to-many edges become a TEST of the sources and a SET of the targets. The program's length
 * is the cost of a character, and COST_MAX bounds it.
 */
#include <zebra.h>

#include "bgpd_ext/match/backtracker.h"
#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/match/expression_syntax.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, EXPRESSION, "AS path expression");

#define WORD_BITS 64
#define WORDS_MAX 32
#define POSITIONS_MAX (WORDS_MAX * WORD_BITS)
/* Operations on a word, for each character of a path. */
#define COST_MAX 100
/* These two bound the compiler, which a repetition of nothing would keep busy for ever. */
#define TERMS_MAX (4 * POSITIONS_MAX)
#define DEPTH_MAX 400
/* Up to so many edges at once become moves, which all copies of a repeated group can share. */
#define FEW_EDGES 4

struct positions {
	uint64_t words[WORDS_MAX];
};

struct operation {
	enum {
		MOVE, /* each position of the mask leads to the one so many bits on */
		TEST, /* one of the mask's positions leads to all those of the next SETs */
		SET,
	} kind;
	uint8_t from, to, rotation;
	bool continues; /* a TEST of a further word */
	uint64_t mask;
};

struct expression {
	size_t word_count, operation_count;
	bool matches_empty;
	bool anchored; /* no match starts after the path's start */
	/* These point into the same block. */
	const uint64_t *first, *last, *by_symbol;
	struct operation operations[];
};

/* Where the matches of a term start and end. */
struct fragment {
	struct positions first, last;
	bool may_be_empty;
};

struct compiler {
	size_t position_count, term_count, depth, operation_count;
	struct positions by_symbol[SYMBOL_COUNT];
	struct operation operations[COST_MAX];
};

static void add_position(struct positions *set, size_t position)
{
	set->words[position / WORD_BITS] |= UINT64_C(1) << position % WORD_BITS;
}

static void add_positions(struct positions *set, const struct positions *more)
{
	for (size_t i = 0; i < WORDS_MAX; i++)
		set->words[i] |= more->words[i];
}

/* Lists the positions of a set. Returns their number, or FEW_EDGES + 1 if there are more. */
static size_t list_few(const struct positions *set, size_t list[FEW_EDGES + 1])
{
	size_t count = 0;

	for (size_t i = 0; i < WORDS_MAX; i++)
		for (uint64_t rest = set->words[i]; rest && count <= FEW_EDGES; rest &= rest - 1)
			list[count++] = i * WORD_BITS + __builtin_ctzll(rest);
	return count;
}

static bool emit(struct compiler *c, struct operation operation)
{
	if (c->operation_count == COST_MAX)
		return false;
	c->operations[c->operation_count++] = operation;
	return true;
}

static bool add_edge(struct compiler *c, size_t from, size_t to)
{
	struct operation move = { .kind = MOVE,
				  .from = from / WORD_BITS,
				  .to = to / WORD_BITS,
				  .rotation = (to - from) % WORD_BITS,
				  .mask = UINT64_C(1) << from % WORD_BITS };

	for (size_t i = c->operation_count; i--;) {
		struct operation *known = &c->operations[i];

		if (known->kind == MOVE && known->from == move.from && known->to == move.to &&
		    known->rotation == move.rotation) {
			known->mask |= move.mask;
			return true;
		}
	}
	return emit(c, move);
}

/* Adds an edge from each position of one set to each position of the other. */
static bool join(struct compiler *c, const struct positions *from, const struct positions *to)
{
	size_t sources[FEW_EDGES + 1], targets[FEW_EDGES + 1], start = c->operation_count;
	size_t source_count = list_few(from, sources), target_count = list_few(to, targets);
	bool fits = true;

	if (source_count * target_count <= FEW_EDGES) {
		for (size_t i = 0; i < source_count; i++)
			for (size_t k = 0; k < target_count; k++)
				fits = fits && add_edge(c, sources[i], targets[k]);
		return fits;
	}
	for (size_t i = 0; fits && i < WORDS_MAX; i++)
		fits = !from->words[i] ||
		       emit(c, (struct operation){ .kind = TEST,
						   .from = i,
						   .continues = c->operation_count > start,
						   .mask = from->words[i] });
	for (size_t i = 0; fits && i < WORDS_MAX; i++)
		fits = !to->words[i] ||
		       emit(c, (struct operation){ .kind = SET, .to = i, .mask = to->words[i] });
	return fits;
}

/* NOLINTBEGIN(misc-no-recursion): DEPTH_MAX bounds it. */
static bool build(struct compiler *c, const struct term *term, struct fragment *whole);

static bool build_symbol(struct compiler *c, const struct term *term, struct fragment *whole)
{
	if (c->position_count == (size_t)POSITIONS_MAX)
		return false;
	for (int symbol = 0; symbol < SYMBOL_COUNT; symbol++)
		if (term->symbols & 1U << symbol)
			add_position(&c->by_symbol[symbol], c->position_count);
	add_position(&whole->first, c->position_count);
	add_position(&whole->last, c->position_count++);
	return true;
}

static bool build_sequence(struct compiler *c, const struct term *term, struct fragment *whole)
{
	struct fragment part;

	whole->may_be_empty = true;
	for (term = term->parts; term; term = term->next) {
		if (!build(c, term, &part) || !join(c, &whole->last, &part.first))
			return false;
		if (whole->may_be_empty)
			add_positions(&whole->first, &part.first);
		if (part.may_be_empty)
			add_positions(&part.last, &whole->last);
		whole->last = part.last;
		whole->may_be_empty &= part.may_be_empty;
	}
	return true;
}

static bool build_choice(struct compiler *c, const struct term *term, struct fragment *whole)
{
	struct fragment part;

	for (term = term->parts; term; term = term->next) {
		if (!build(c, term, &part))
			return false;
		add_positions(&whole->first, &part.first);
		add_positions(&whole->last, &part.last);
		whole->may_be_empty |= part.may_be_empty;
	}
	return true;
}

/* Copies that match nothing can be taken to be the last, so each leads only to the next. */
static bool build_repetition(struct compiler *c, const struct term *term, struct fragment *whole)
{
	uint32_t copies = term->most == UNBOUNDED ? MAX(term->least, 1U) : term->most;
	struct positions before = {};
	struct fragment copy = {};

	for (uint32_t count = 1; count <= copies; count++) {
		if (!build(c, term->parts, &copy) || !join(c, &before, &copy.first))
			return false;
		if (count == 1)
			whole->first = copy.first;
		if (count >= term->least || copy.may_be_empty)
			add_positions(&whole->last, &copy.last);
		before = copy.last;
	}
	whole->may_be_empty = !term->least || copy.may_be_empty;
	return term->most != UNBOUNDED || join(c, &copy.last, &copy.first);
}

static bool build(struct compiler *c, const struct term *term, struct fragment *whole)
{
	static bool (*const builders[])(struct compiler *, const struct term *,
					struct fragment *) = {
		[TERM_SYMBOL] = build_symbol,	     [TERM_SEQUENCE] = build_sequence,
		[TERM_CHOICE] = build_choice,	     [TERM_REPETITION] = build_repetition,
		[TERM_REFERENCE] = build_repetition,
	};
	bool fits;

	if (++c->term_count > (size_t)TERMS_MAX || ++c->depth > DEPTH_MAX)
		return false;
	*whole = (struct fragment){};
	fits = builders[term->kind](c, term, whole);
	c->depth--;
	return fits;
}
/* NOLINTEND(misc-no-recursion) */

static size_t size_for(size_t operation_count, size_t word_count)
{
	return sizeof(struct expression) + operation_count * sizeof(struct operation) +
	       (2 + SYMBOL_COUNT) * word_count * sizeof(uint64_t);
}

static struct expression *pack(const struct compiler *c, const struct fragment *whole, size_t words)
{
	struct expression *e = XCALLOC(MTYPE_EXPRESSION, size_for(c->operation_count, words));
	uint64_t *sets = (uint64_t *)&e->operations[c->operation_count];
	size_t set_size = words * sizeof(*sets);

	e->word_count = words;
	e->operation_count = c->operation_count;
	e->matches_empty = whole->may_be_empty;
	memcpy(e->operations, c->operations, c->operation_count * sizeof(*c->operations));
	e->first = memcpy(sets, whole->first.words, set_size);
	e->last = memcpy(sets + words, whole->last.words, set_size);
	e->by_symbol = sets + 2 * words;
	e->anchored = true;
	for (size_t symbol = 0; symbol < SYMBOL_COUNT; symbol++) {
		memcpy(sets + (2 + symbol) * words, c->by_symbol[symbol].words, set_size);
		for (size_t i = 0; i < words && symbol != SYMBOL_START; i++)
			e->anchored &= !(e->first[i] & c->by_symbol[symbol].words[i]);
	}
	return e;
}

/* A back-reference becomes ".*", so the automaton matches all that the expression does, and more.
 */
static struct expression *compile_widened(const char *text)
{
	struct compiler c = {};
	struct fragment whole;
	struct term *tree;
	size_t words;
	bool fits;

	if (syntax_parse(text, &tree))
		return NULL;
	fits = build(&c, tree, &whole);
	syntax_free(&tree);
	words = (c.position_count + WORD_BITS - 1) / WORD_BITS;
	return fits && c.operation_count + words <= COST_MAX ? pack(&c, &whole, words) : NULL;
}

bool expression_has_references(const char *text)
{
	struct term *tree;
	bool has = strchr(text, '\\') && !syntax_parse(text, &tree);

	if (has) {
		has = tree->references;
		syntax_free(&tree);
	}
	return has;
}

struct expression *expression_compile(const char *text)
{
	return expression_has_references(text) ? NULL : compile_widened(text);
}

const char *expression_fault(const char *text)
{
	struct term *tree;
	const char *fault = syntax_parse(text, &tree);

	syntax_free(&tree);
	return fault;
}

bool expression_is_too_costly(const char *text)
{
	struct expression *expression = expression_compile(text);
	struct backtracker *backtracker = expression_has_references(text)
						  ? backtracker_compile(text)
						  : NULL;
	bool compiles = expression || backtracker;

	backtracker_free(&backtracker);
	expression_free(&expression);
	return !compiles;
}

void expression_free(struct expression **expression)
{
	XFREE(MTYPE_EXPRESSION, *expression);
}

size_t expression_size(const struct expression *expression)
{
	return size_for(expression->operation_count, expression->word_count);
}

/* Adds the positions that may follow the state. A match may also start anywhere. */
static void follow(const struct expression *e, const uint64_t *state, uint64_t *next)
{
	uint64_t found = 0;

	for (size_t i = 0; i < e->operation_count; i++) {
		const struct operation *op = &e->operations[i];
		uint64_t bits = state[op->from] & op->mask;

		if (op->kind == MOVE)
			next[op->to] |= bits << op->rotation |
					bits >> (-op->rotation & (WORD_BITS - 1));
		else if (op->kind == TEST)
			found = op->continues ? found | bits : bits;
		else if (found)
			next[op->to] |= op->mask;
	}
}

/* The ends of a path take no room, so any number of anchors can pass one. */
static bool pass_end(const struct expression *e, uint64_t *state, size_t symbol, size_t other)
{
	const uint64_t *one = &e->by_symbol[symbol * e->word_count];
	const uint64_t *two = &e->by_symbol[other * e->word_count];
	uint64_t next[WORDS_MAX], gained, matched;

	do {
		memcpy(next, e->first, e->word_count * sizeof(*next));
		follow(e, state, next);
		gained = matched = 0;
		for (size_t i = 0; i < e->word_count; i++) {
			next[i] &= one[i] | two[i];
			gained |= next[i] & ~state[i];
			state[i] |= next[i];
			matched |= state[i] & e->last[i];
		}
	} while (gained && !matched);
	return matched;
}

static size_t symbol_of(char character)
{
	const char *found;

	if (character >= '0' && character <= '9')
		return character - '0';
	found = memchr(PATH_CHARACTERS, character, SYMBOL_START);
	return found ? SYMBOL_START - strlen(found) : 0;
}

bool expression_match(const struct expression *e, const char *path, size_t length)
{
	uint64_t state[WORDS_MAX] = {}, next[WORDS_MAX];

	if (e->matches_empty ||
	    pass_end(e, state, SYMBOL_START, length ? SYMBOL_START : SYMBOL_END))
		return true;
	memcpy(next, e->first, e->word_count * sizeof(*next));
	for (size_t at = 0; at < length; at++) {
		const uint64_t *fitting = &e->by_symbol[symbol_of(path[at]) * e->word_count];
		uint64_t alive = 0, matched = 0;

		follow(e, state, next);
		for (size_t i = 0; i < e->word_count; i++) {
			state[i] = next[i] & fitting[i];
			next[i] = e->first[i];
			alive |= state[i];
			matched |= state[i] & e->last[i];
		}
		if (matched || (e->anchored && !alive))
			return matched;
	}
	return pass_end(e, state, SYMBOL_END, SYMBOL_END);
}

/*
 * The texts of AS paths, as a small automaton. A state is the kind of segment and the digits read
 * of an AS. With no digit read, a sequence is at the start of a segment.
 */
#define AS_DIGITS_MAX 10
#define SEGMENT_STATES (AS_DIGITS_MAX + 1)
static const struct {
	char open, separator, close;
} segments[] = { { 0, ' ', 0 }, { '{', ',', '}' }, { '(', ' ', ')' }, { '[', ',', ']' } };
#define SEGMENT_CLOSED (array_size(segments) * SEGMENT_STATES)

/* The positions of the expression that can be reached together with each state of a path. */
struct search {
	const struct expression *e;
	uint64_t positions[SEGMENT_CLOSED + 1][WORDS_MAX];
	uint64_t reached, pending; /* a bit for each state */
	uint64_t next[WORDS_MAX];
	bool matches;
};

/* Any text that has come this far can be completed to a path, so a match on the way counts. */
static void search_step(struct search *s, const char *characters, size_t state)
{
	uint64_t gained = ~s->reached & UINT64_C(1) << state;

	for (; *characters; characters++) {
		for (size_t i = 0; i < s->e->word_count; i++) {
			uint64_t fitting =
				s->next[i] &
				s->e->by_symbol[symbol_of(*characters) * s->e->word_count + i];

			gained |= fitting & ~s->positions[state][i];
			s->positions[state][i] |= fitting;
			s->matches |= (fitting & s->e->last[i]) != 0;
		}
	}
	s->reached |= UINT64_C(1) << state;
	s->pending |= (uint64_t)(gained != 0) << state;
}

static void search_from(struct search *s, size_t state)
{
	size_t kind = state / SEGMENT_STATES, digits = state % SEGMENT_STATES;
	uint64_t at_end[WORDS_MAX];

	memcpy(s->next, s->e->first, s->e->word_count * sizeof(*s->next));
	follow(s->e, s->positions[state], s->next);
	memcpy(at_end, s->positions[state], sizeof(at_end));
	if (state == SEGMENT_CLOSED || (!kind && digits))
		s->matches |= pass_end(s->e, at_end, SYMBOL_END, SYMBOL_END);
	if (state == SEGMENT_CLOSED) {
		search_step(s, " ", 0);
		return;
	}
	if (digits < AS_DIGITS_MAX)
		search_step(s, "0123456789", state + 1);
	if (digits)
		search_step(s, (const char[]){ segments[kind].separator, '\0' }, state - digits);
	if (digits && kind)
		search_step(s, (const char[]){ segments[kind].close, '\0' }, SEGMENT_CLOSED);
	for (size_t other = 1; !state && other < array_size(segments); other++)
		search_step(s, (const char[]){ segments[other].open, '\0' },
			    other * SEGMENT_STATES);
}

static bool matches_a_path_with_an_as(const struct expression *e)
{
	struct search s = { .e = e, .reached = 1, .pending = 1 };

	s.matches = e->matches_empty || pass_end(e, s.positions[0], SYMBOL_START, SYMBOL_START);
	while (!s.matches && s.pending) {
		for (size_t state = 0; !s.matches && state <= SEGMENT_CLOSED; state++) {
			if (s.pending & UINT64_C(1) << state) {
				s.pending &= ~(UINT64_C(1) << state);
				search_from(&s, state);
			}
		}
	}
	return s.matches;
}

bool expression_matches_no_path(const char *text)
{
	struct expression *e = compile_widened(text);
	bool matches_none = e && !expression_match(e, "", 0) && !matches_a_path_with_an_as(e);

	expression_free(&e);
	return matches_none;
}

/* "[64512-65534]" is one digit, of 6, 4, 5, 1, 2 to 6, 5, 5, 3 and 4. */
static bool has_range_of_numbers(const char *text)
{
	for (const char *at = strchr(text, '['); at; at = strchr(at + 1, '[')) {
		size_t low = strspn(at + 1, "0123456789");
		size_t high = low > 1 && at[1 + low] == '-' ? strspn(at + 2 + low, "0123456789")
							    : 0;

		if (high > 1 && at[2 + low + high] == ']')
			return true;
	}
	return false;
}

const char *expression_warning(const char *text)
{
	struct expression *e = compile_widened(text);
	const char *warning = NULL;

	if (expression_has_references(text) ? expression_is_too_costly(text) : !e)
		warning = "it will be restricted: " EXPRESSION_TOO_COSTLY;
	else if (e && !matches_a_path_with_an_as(e))
		warning =
			expression_match(e, "", 0)
				? "its expression matches only the empty AS path, but toward eBGP a path starts with the local AS"
				: EXPRESSION_MATCHES_NO_PATH ", so this version is not sent";
	else if (has_range_of_numbers(text))
		warning =
			"brackets in its expression match one digit, and not a range of AS numbers";
	expression_free(&e);
	return warning;
}
