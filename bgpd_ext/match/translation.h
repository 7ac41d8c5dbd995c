// SPDX-License-Identifier: GPL-2.0-or-later
/* Rewrites a POSIX extended expression, with FRR's "_", as a PCRE2 pattern. */
#ifndef EXT_MATCH_TRANSLATION_H
#define EXT_MATCH_TRANSLATION_H

#include "bgpd_ext/wire/writer.h"

/*
 * Writes a pattern to be run anchored, with "." matching every octet: it does its own search, so
 * that one match limit covers all start positions. The stride is about the most operations that
 * PCRE2 can do between two of the steps that it counts.
 *
 * Returns NULL, or a static phrase that says what is wrong.
 */
const char *translate_expression(const char *text, struct writer *pattern, size_t *stride);

#endif
