// SPDX-License-Identifier: GPL-2.0-or-later
/* Communities (RFC 1997) as an operator writes them. */
#ifndef EXT_WIRE_COMMUNITY_H
#define EXT_WIRE_COMMUNITY_H

#include <stdbool.h>
#include <stdint.h>

/* AA:NN, or one of the names that FRR knows, in either case. */
bool community_parse(const char *text, uint32_t *community);

#endif
