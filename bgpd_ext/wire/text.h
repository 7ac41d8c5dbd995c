// SPDX-License-Identifier: GPL-2.0-or-later
/* Bytes from a peer as text that is safe to show, and numbers from an operator's text. */
#ifndef EXT_WIRE_TEXT_H
#define EXT_WIRE_TEXT_H

#include "bgpd_ext/wire/reader.h"

/* The buffer that holds any text of this length once it is escaped. */
#define ESCAPED_SIZE(length) (4 * (length) + 1)

static inline struct reader reader_of_string(const char *string)
{
	return reader_of(string, strlen(string));
}

/*
 * Writes each octet that is not printable ASCII as \xNN, and returns the buffer. Text that does
 * not fit ends in "...". The size is at least 4.
 */
const char *text_escape(struct reader text, char *buffer, size_t size);

/* Writes two digits an octet, as many octets as fit, and returns the buffer. */
const char *text_hex(struct reader bytes, char *buffer, size_t size);

/* A scanner consumes what it reads from the front of the text, and nothing if it returns false. */
bool scan_char(const char **text, char wanted);
bool scan_number(const char **text, uint32_t highest, uint32_t *number);
/* Plain or dotted. libfrr's asn_str2asn() would refuse AS 0, which a route target may have. */
bool scan_as(const char **text, uint32_t *as);
bool scan_address(const char **text, int family, void *address);
bool scan_hex_octet(const char **text, uint8_t *octet);

#endif
