// SPDX-License-Identifier: GPL-2.0-or-later
/* Times as RFC 3339 writes them, and as seconds since 1970. */
#ifndef EXT_WIRE_TIME_H
#define EXT_WIRE_TIME_H

#include <stdbool.h>
#include <stdint.h>

#define TIME_TEXT_SIZE sizeof("2027-01-31T06:00:00Z")

/* Writes the time in UTC, and returns the buffer. */
const char *text_time(uint64_t seconds, char text[TIME_TEXT_SIZE]);

/*
 * Also reads a time as date(1) and Python print it: with a space for the T, an offset without its
 * colon, or names as in "date -u" and "date -R". A fraction of a second is dropped. The result is
 * never zero: earlier times count as 1.
 */
bool time_from_text(const char *text, uint64_t *seconds);

/* Reads "+2h", "+30m", "+1d", "+90s", or several in falling order: "+1h30m". Refuses zero. */
bool duration_from_text(const char *text, uint64_t *seconds);

#endif
