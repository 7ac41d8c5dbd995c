// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counts what a policy does to the routes that neighbors have sent, and so to this router's
 * traffic.
 *
 * Each path of a prefix is evaluated without the subjects and with them. If one differs, bgpd's own
 * comparison picks the best path of each side, among copies. The prefix is "unreachable" if only
 * the side without has a best path, and has otherwise "moved" if the two differ.
 */
#ifndef EXT_RPD_PREVIEW_INBOUND_TALLY_H
#define EXT_RPD_PREVIEW_INBOUND_TALLY_H

#include "bgpd_ext/rpd/preview/tally.h"

void inbound_tally_dest(const struct comparison *comparison, struct bgp_dest *dest);

#endif
