// SPDX-License-Identifier: GPL-2.0-or-later
/* FRR's own way with an AS path expression: the C library's, after replacing each "_". */
#ifndef EXT_TESTS_POSIX_MODEL_H
#define EXT_TESTS_POSIX_MODEL_H

#include <regex.h>
#include <stdbool.h>
#include <string.h>

#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/writer.h"

/* On success the caller frees the result with regfree(). */
static inline bool posix_compile(regex_t *compiled, const char *text)
{
	char expanded[4096];
	struct writer out = writer_of(expanded, sizeof(expanded));

	for (; *text; text++)
		write_rest(&out,
			   *text == '_' ? reader_of_string("(^|[,{}() ]|$)") : reader_of(text, 1));
	write_u8(&out, 0);
	return writer_fits(&out) && !regcomp(compiled, expanded, REG_EXTENDED | REG_NOSUB);
}

/* glibc lets an anchor match anywhere in the copies that it makes of a repeated group. */
static inline bool posix_repeats_an_anchor(const char *text)
{
	const char *anchor = strpbrk(text, "_^$");

	return anchor && strpbrk(anchor, "+{") && (strchr(anchor, ')') || strchr(text, '_'));
}

#endif
