// SPDX-License-Identifier: GPL-2.0-or-later
/* Escapes a peer's bytes, and scans the fields of an operator's text. */
#include <zebra.h>

#include "bgpd_ext/wire/text.h"

#define ELLIPSIS "..."

static const char hex_digits[] = "0123456789abcdef";

static size_t escaped_width(uint8_t octet)
{
	return octet >= ' ' && octet <= '~' ? 1 : 4;
}

const char *text_escape(struct reader text, char *buffer, size_t size)
{
	size_t needed = 1, used = 0, room;
	uint8_t octet;

	for (struct reader rest = text; read_u8(&rest, &octet);)
		needed += escaped_width(octet);
	room = needed <= size ? size - 1 : size - sizeof(ELLIPSIS);

	while (read_u8(&text, &octet) && used + escaped_width(octet) <= room) {
		if (escaped_width(octet) == 1)
			buffer[used] = (char)octet;
		else
			snprintf(&buffer[used], size - used, "\\x%02x", octet);
		used += escaped_width(octet);
	}
	strlcpy(&buffer[used], needed <= size ? "" : ELLIPSIS, size - used);
	return buffer;
}

const char *text_hex(struct reader bytes, char *buffer, size_t size)
{
	size_t used = 0;
	uint8_t octet;

	while (used + 2 < size && read_u8(&bytes, &octet)) {
		buffer[used++] = hex_digits[octet >> 4];
		buffer[used++] = hex_digits[octet & 0x0f];
	}
	buffer[used] = '\0';
	return buffer;
}

bool scan_char(const char **text, char wanted)
{
	if (**text != wanted)
		return false;
	(*text)++;
	return true;
}

bool scan_number(const char **text, uint32_t highest, uint32_t *number)
{
	const char *at = *text;
	uint64_t value = 0;

	for (; *at >= '0' && *at <= '9'; at++) {
		value = value * 10 + (uint64_t)(*at - '0');
		if (value > highest)
			return false;
	}
	if (at == *text)
		return false;
	*text = at;
	*number = (uint32_t)value;
	return true;
}

bool scan_as(const char **text, uint32_t *as)
{
	const char *at = *text;
	uint32_t high, low;

	if (scan_number(&at, UINT16_MAX, &high) && scan_char(&at, '.') &&
	    scan_number(&at, UINT16_MAX, &low)) {
		*text = at;
		*as = high << 16 | low;
		return true;
	}
	return scan_number(text, UINT32_MAX, as);
}

bool scan_address(const char **text, int family, void *address)
{
	size_t length = strspn(*text,
			       family == AF_INET ? "0123456789." : "0123456789abcdefABCDEF:.");
	char field[INET6_ADDRSTRLEN];

	if (length >= sizeof(field))
		return false;
	strlcpy(field, *text, length + 1);
	if (inet_pton(family, field, address) != 1)
		return false;
	*text += length;
	return true;
}

bool scan_hex_octet(const char **text, uint8_t *octet)
{
	char digits[3] = {};

	if (!isxdigit((unsigned char)(*text)[0]) || !isxdigit((unsigned char)(*text)[1]))
		return false;
	memcpy(digits, *text, 2);
	*octet = (uint8_t)strtoul(digits, NULL, 16);
	*text += 2;
	return true;
}
