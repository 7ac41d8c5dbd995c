// SPDX-License-Identifier: GPL-2.0-or-later
/* Times as RFC 3339 writes them, and as seconds since 1970. */
#include <zebra.h>

#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"

#define END_OF_9999 UINT64_C(253402300799)

const char *text_time(uint64_t seconds, char text[TIME_TEXT_SIZE])
{
	time_t when = (time_t)MIN(seconds, END_OF_9999);
	struct tm parts;

	strftime(text, TIME_TEXT_SIZE, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&when, &parts));
	return text;
}

/* So many digits, and then one of the separators, if there are any. */
static bool scan_field(const char **text, int digits, uint32_t highest, const char *separators,
		       int *field)
{
	const char *start = *text;
	uint32_t number;

	if (!scan_number(text, highest, &number) || *text - start != digits)
		return false;
	*field = (int)number;
	return !separators || (**text && strchr(separators, *(*text)++));
}

static bool scan_offset(const char **text, int *seconds)
{
	int sign = **text == '-' ? -1 : 1, hours = 0, minutes = 0;

	if (!scan_char(text, 'Z') && !scan_char(text, 'z') &&
	    !((scan_char(text, '+') || scan_char(text, '-')) &&
	      scan_field(text, 2, 23, ":", &hours) && scan_field(text, 2, 59, NULL, &minutes)))
		return false;
	*seconds = sign * (hours * 60 + minutes) * 60;
	return true;
}

bool time_from_text(const char *text, uint64_t *seconds)
{
	int year, month, second, offset;
	struct tm parts = {};
	time_t when;

	if (!scan_field(&text, 4, 9999, "-", &year) || !scan_field(&text, 2, 12, "-", &month) ||
	    !scan_field(&text, 2, 31, "Tt", &parts.tm_mday) ||
	    !scan_field(&text, 2, 23, ":", &parts.tm_hour) ||
	    !scan_field(&text, 2, 59, ":", &parts.tm_min) ||
	    !scan_field(&text, 2, 60, NULL, &second))
		return false;
	if (*text == '.' && isdigit((unsigned char)text[1]))
		text += 1 + strspn(text + 1, "0123456789");
	if (!scan_offset(&text, &offset) || *text)
		return false;
	parts.tm_year = year - 1900;
	parts.tm_mon = month - 1;
	when = timegm(&parts) + second - offset;
	*seconds = when > 0 ? when : 1;
	/* A day that does not exist has moved into another month. */
	return parts.tm_mon == month - 1;
}
