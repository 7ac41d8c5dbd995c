// SPDX-License-Identifier: GPL-2.0-or-later
/* What can be told from the text of a "policy N" line that may have a slip in it. */
#include <zebra.h>

#include "lib/frrstr.h"

#include "bgpd_ext/rpd/source/line_text.h"
#include "bgpd_ext/wire/text.h"

/* Letters that may be wrong, missing or too many in a keyword. Two in the wrong order are two. */
#define SLIPS_MAX 2
#define SHORTEST_VALUE 3

const char *line_tidied(const char *line, char text[LINE_TEXT_SIZE])
{
	char plain[LINE_TEXT_SIZE + 1];
	size_t length = 0;

	for (; *line && length < sizeof(plain); line++) {
		if (!isspace((unsigned char)*line))
			plain[length++] = *line;
		else if (length && plain[length - 1] != ' ')
			plain[length++] = ' ';
	}
	length -= length && plain[length - 1] == ' ';
	return text_escape(reader_of(plain, length), text, LINE_TEXT_SIZE);
}

static const char *next_word(const char *text)
{
	text += strcspn(text, " ");
	return text + (*text == ' ');
}

static const char *without_no(const char *text)
{
	return frrstr_startswith(text, "no ") ? next_word(text) : text;
}

/* Of the first word of each: one abbreviates the other, or Levenshtein's distance is small. */
static bool words_are_close(const char *a, const char *b)
{
	size_t a_length = strcspn(a, " "), b_length = strcspn(b, " "), row[LINE_TEXT_SIZE];

	if (!a_length || !b_length || !strncmp(a, b, MIN(a_length, b_length)))
		return a_length && b_length;
	for (size_t k = 0; k <= b_length; k++)
		row[k] = k;
	for (size_t i = 0; i < a_length; i++) {
		size_t diagonal = row[0]++;

		for (size_t k = 0; k < b_length; k++) {
			size_t replacing = diagonal + (tolower(a[i]) != tolower(b[k]));

			diagonal = row[k + 1];
			row[k + 1] = MIN(row[k], diagonal) + 1;
			row[k + 1] = MIN(row[k + 1], replacing);
		}
	}
	return row[b_length] <= SLIPS_MAX;
}

bool line_is_of_a_policy(const char *text)
{
	text = without_no(text);
	return !frrstr_startswith(text, "policy-") && words_are_close(text, "policy");
}

bool line_distinguisher(const char *text, uint32_t *distinguisher)
{
	text = next_word(without_no(text));
	return scan_number(&text, UINT32_MAX, distinguisher) && (!*text || *text == ' ');
}

bool line_corrects(const char *text, const char *refused)
{
	const char *value = strrchr(text, ' '), *refused_value = strrchr(refused, ' ');

	if ((without_no(text) == text) != (without_no(refused) == refused))
		return false;
	if (value && refused_value && strlen(value) > SHORTEST_VALUE &&
	    strmatch(value, refused_value))
		return true;
	text = next_word(next_word(without_no(text)));
	refused = next_word(next_word(without_no(refused)));
	if (!words_are_close(text, refused))
		return false;
	return !(words_are_close(text, "match") || words_are_close(text, "set")) ||
	       words_are_close(next_word(text), next_word(refused));
}
