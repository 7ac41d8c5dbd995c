// SPDX-License-Identifier: GPL-2.0-or-later
/* Times as RFC 3339 writes them, and as seconds since 1970. */
#include <zebra.h>

#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/time.h"

#define END_OF_9999 UINT64_C(253402300799)
#define SECONDS_IN_DAY (24L * 60 * 60)
#define DURATION_COUNT_MAX 999999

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

/* Returns what follows the time of day and its zone, or NULL. */
static const char *scan_rfc_3339(const char *text, struct tm *parts, struct tm *zone)
{
	if (!has_shape(text, "0000-00-00T00:00:00"))
		return NULL;
	text = strptime(text, "%Y-%m-%d", parts);
	text = text && strchr("Tt ", *text) ? strptime(text + 1, "%H:%M:%S", parts) : NULL;
	if (text && (*text == '.' || *text == ',') && isdigit((unsigned char)text[1]))
		text += 1 + strspn(text + 1, "0123456789");
	return text ? strptime(strmatch(text, "z") ? "Z" : text, "%z", zone) : NULL;
}

/* "date -u" and "date -R". The name of any other zone could mean several. */
static const char *scan_with_names(const char *text, struct tm *parts, struct tm *zone)
{
	/* The C locale, and those for English in the United States and in Britain. */
	static const char *const forms[] = { "%a %b %d %H:%M:%S UTC %Y",
					     "%a %b %d %I:%M:%S %p UTC %Y",
					     "%a %d %b %H:%M:%S UTC %Y" };
	const char *rest = NULL;

	for (size_t i = 0; !rest && i < array_size(forms); i++)
		rest = strptime(text, forms[i], parts);
	if (!rest && (rest = strptime(text, "%a, %d %b %Y %H:%M:%S", parts)))
		rest = strptime(rest, "%z", zone);
	/* A year that has lost a digit would end a policy at once. */
	return parts->tm_year + 1900 >= 1000 ? rest : NULL;
}

bool time_from_text(const char *text, uint64_t *seconds)
{
	struct tm parts = {}, zone = {};
	int month, second;
	time_t when;

	text = (isdigit((unsigned char)*text) ? scan_rfc_3339 : scan_with_names)(text, &parts,
										 &zone);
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

bool duration_from_text(const char *text, uint64_t *seconds)
{
	static const struct {
		char letter;
		uint32_t seconds;
	} units[] = { { 'd', SECONDS_IN_DAY }, { 'h', 60 * 60 }, { 'm', 60 }, { 's', 1 } };

	*seconds = 0;
	if (!scan_char(&text, '+'))
		return false;
	for (size_t i = 0; i < array_size(units); i++) {
		const char *at = text;
		uint32_t count;

		if (scan_number(&at, DURATION_COUNT_MAX, &count) &&
		    scan_char(&at, units[i].letter)) {
			*seconds += (uint64_t)count * units[i].seconds;
			text = at;
		}
	}
	return *seconds && !*text;
}
