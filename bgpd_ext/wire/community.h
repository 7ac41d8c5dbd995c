// SPDX-License-Identifier: GPL-2.0-or-later
/* Communities (RFC 1997) as an operator writes them. */
#ifndef EXT_WIRE_COMMUNITY_H
#define EXT_WIRE_COMMUNITY_H

#include <stdbool.h>
#include <stdint.h>

struct large_community {
	uint8_t octets[12]; /* as on the wire */
};

/* AA:NN, or one of the names that FRR knows, in either case. */
bool community_from_text(const char *text, uint32_t *community);

#define LARGE_COMMUNITY_TEXT_SIZE sizeof("4294967295:4294967295:4294967295")
bool large_community_from_text(const char *text, struct large_community *community);
const char *large_community_text(const struct large_community *community,
				 char text[LARGE_COMMUNITY_TEXT_SIZE]);

#endif
