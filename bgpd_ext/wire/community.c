// SPDX-License-Identifier: GPL-2.0-or-later
/* Communities (RFC 1997) as an operator writes them. */
#include <zebra.h>

#include "bgpd_ext/wire/community.h"
#include "bgpd_ext/wire/text.h"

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

bool community_parse(const char *text, uint32_t *community)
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
