// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts RT Constraint and the bitmask constraint. */
#ifndef EXT_RTC_START_H
#define EXT_RTC_START_H

struct bgp;
struct peer;

void rtc_start(void);

/* Its hook subscribers that offer nothing else. */
void constraint_families_register(void);
void imports_start(void);
void constrained_peers_start(void);
void proxy_start(void);

/* For lifecycle.c. */
void rtc_instance_deleted(struct bgp *bgp);
void rtc_peer_changed(struct peer *peer);
void proxy_peer_changed(struct peer *peer);
void rtc_stop(void);

#endif
