// SPDX-License-Identifier: GPL-2.0-or-later
/* What can be told from the text of a "policy N" line that may have a slip in it. */
#ifndef EXT_RPD_SOURCE_LINE_TEXT_H
#define EXT_RPD_SOURCE_LINE_TEXT_H

#include <stdbool.h>
#include <stdint.h>

#define LINE_TEXT_SIZE 200

/* With single spaces, safe to show, and cut to fit. The others take a line in this form. */
const char *line_tidied(const char *line, char text[LINE_TEXT_SIZE]);

/* Whether its first word, after any "no", is "policy" or close to it. */
bool line_is_of_a_policy(const char *text);
bool line_distinguisher(const char *text, uint32_t *distinguisher);

/* Whether the two are about one field, or end in one value. */
bool line_corrects(const char *text, const char *refused);

#endif
