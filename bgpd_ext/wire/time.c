// SPDX-License-Identifier: GPL-2.0-or-later
/* Times as RFC 3339 writes them, and as seconds since 1970. */
#include <zebra.h>

#include "bgpd_ext/wire/time.h"

#define END_OF_9999 UINT64_C(253402300799)
#define SECONDS_IN_DAY (24L * 60 * 60)

const char *text_time(uint64_t seconds, char text[TIME_TEXT_SIZE])
{
	time_t when = (time_t)MIN(seconds, END_OF_9999);
	struct tm parts;

	strftime(text, TIME_TEXT_SIZE, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&when, &parts));
	return text;
}

/* strptime() alone would take fields that lack their leading zero, and spaces between them. */
static bool has_shape(const char *text, const char *shape)
{
	for (; *shape; shape++, text++)
		if (*shape == '0' ? !isdigit((unsigned char)*text) : !*text)
			return false;
	return true;
}

bool time_from_text(const char *text, uint64_t *seconds)
{
	struct tm parts = {}, zone = {};
	int month, second;
	time_t when;

	if (!has_shape(text, "0000-00-00T00:00:00"))
		return false;
	text = strptime(text, "%Y-%m-%d", &parts);
	text = text && strchr("Tt ", *text) ? strptime(text + 1, "%H:%M:%S", &parts) : NULL;
	if (text && *text == '.' && isdigit((unsigned char)text[1]))
		text += 1 + strspn(text + 1, "0123456789");
	if (text)
		text = strptime(strmatch(text, "z") ? "Z" : text, "%z", &zone);
	if (!text || *text || labs(zone.tm_gmtoff) >= SECONDS_IN_DAY)
		return false;

	/* A leap second may end a month, so the seconds are added afterwards. */
	month = parts.tm_mon;
	second = parts.tm_sec;
	parts.tm_sec = 0;
	when = timegm(&parts) + second - zone.tm_gmtoff;
	*seconds = when > 0 ? when : 1;
	/* timegm() moves a day that does not exist into the next month. */
	return parts.tm_mon == month;
}
