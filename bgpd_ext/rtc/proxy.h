// SPDX-License-Identifier: GPL-2.0-or-later
/* "proxy route-target": memberships that are configured for a neighbor without RT Constraint. */
#ifndef EXT_RTC_PROXY_H
#define EXT_RTC_PROXY_H

struct peer;

/* Call when the neighbor's session or its negotiation has changed. */
void proxy_review(struct peer *peer);
/* Call for each line. The proxy follows once the lines have stopped coming. */
void proxy_targets_changed(struct peer *peer);

#endif
