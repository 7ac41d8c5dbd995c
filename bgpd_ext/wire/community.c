// SPDX-License-Identifier: GPL-2.0-or-later
/* Communities (RFC 1997) as an operator writes them. */
#include <zebra.h>

#include "bgpd_ext/wire/community.h"
#include "bgpd_ext/wire/text.h"
#include "bgpd_ext/wire/writer.h"

/* bgpd's community_str2com() needs the daemon, and is strict about case. A test compares the two.
 */
static const struct {
	const char *name;
	uint32_t value;
} well_known[] = {
	{ "graceful-shutdown", 0xFFFF0000 },
	{ "accept-own", 0xFFFF0001 },
	{ "route-filter-translated-v4", 0xFFFF0002 },
	{ "route-filter-v4", 0xFFFF0003 },
	{ "route-filter-translated-v6", 0xFFFF0004 },
	{ "route-filter-v6", 0xFFFF0005 },
	{ "llgr-stale", 0xFFFF0006 },
	{ "no-llgr", 0xFFFF0007 },
	{ "accept-own-nexthop", 0xFFFF0008 },
	{ "blackhole", 0xFFFF029A },
	{ "no-export", 0xFFFFFF01 },
	{ "no-advertise", 0xFFFFFF02 },
	{ "local-AS", 0xFFFFFF03 },
	{ "no-peer", 0xFFFFFF04 },
};

bool community_from_text(const char *text, uint32_t *community)
{
	uint32_t high, low;

	for (size_t i = 0; i < array_size(well_known); i++) {
		if (!strcasecmp(text, well_known[i].name)) {
			*community = well_known[i].value;
			return true;
		}
	}
	if (!scan_number(&text, UINT16_MAX, &high) || !scan_char(&text, ':') ||
	    !scan_number(&text, UINT16_MAX, &low) || *text)
		return false;
	*community = high << 16 | low;
	return true;
}

bool large_community_from_text(const char *text, struct large_community *community)
{
	struct writer out = writer_of(community->octets, sizeof(community->octets));
	uint32_t part;

	for (int i = 0; i < 3; i++) {
		if ((i && !scan_char(&text, ':')) || !scan_number(&text, UINT32_MAX, &part))
			return false;
		write_u32(&out, part);
	}
	return !*text;
}

const char *large_community_text(const struct large_community *community,
				 char text[LARGE_COMMUNITY_TEXT_SIZE])
{
	uint32_t parts[3];

	memcpy(parts, community->octets, sizeof(parts));
	snprintf(text, LARGE_COMMUNITY_TEXT_SIZE, "%u:%u:%u", ntohl(parts[0]), ntohl(parts[1]),
		 ntohl(parts[2]));
	return text;
}
