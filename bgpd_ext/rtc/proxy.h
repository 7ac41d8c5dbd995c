// SPDX-License-Identifier: GPL-2.0-or-later
/* "proxy route-target": memberships that are configured for a neighbor without RT Constraint. */
#ifndef EXT_RTC_PROXY_H
#define EXT_RTC_PROXY_H

struct peer;

/* Call when the neighbor's session, its negotiation or its proxy lines have changed. */
void proxy_review(struct peer *peer);
/* Call for each line. A proxy begins and ends at once, and follows other changes soon. */
void proxy_targets_changed(struct peer *peer);

#endif
