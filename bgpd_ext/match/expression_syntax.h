// SPDX-License-Identifier: GPL-2.0-or-later
/* Parses a POSIX extended expression, with FRR's "_" and back-references, into a tree. */
#ifndef EXT_MATCH_EXPRESSION_SYNTAX_H
#define EXT_MATCH_EXPRESSION_SYNTAX_H

#include <stdint.h>

/* A symbol is a place in this text, which has every character of an AS path, or one of its ends. */
#define PATH_CHARACTERS "0123456789 ,{}()[]"
enum {
	SYMBOL_START = sizeof(PATH_CHARACTERS) - 1,
	SYMBOL_END,
	SYMBOL_COUNT,
};

#define UNBOUNDED UINT32_MAX

struct term {
	enum {
		TERM_SYMBOL,
		TERM_SEQUENCE,
		TERM_CHOICE,
		TERM_REPETITION,
		TERM_REFERENCE, /* its other members make it a repetition of any character */
	} kind;
	uint32_t symbols; /* a bit for each that it matches */
	uint32_t least, most;
	uint8_t group;	     /* the number of this group, or of the one referred to; else 0 */
	uint16_t references; /* in the root: a bit for each group that is referred to */
	struct term *parts, *next;
};

/*
 * Returns NULL, or a static phrase that says what is wrong. The tree is a single block that starts
 * with its root, and is there only on success.
 */
const char *syntax_parse(const char *text, struct term **tree);
void syntax_free(struct term **tree);

#endif
