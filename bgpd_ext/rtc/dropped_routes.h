// SPDX-License-Identifier: GPL-2.0-or-later
/* Spares neighbors with RT Constraint the route refresh that a new import would cause. */
#ifndef EXT_RTC_DROPPED_ROUTES_H
#define EXT_RTC_DROPPED_ROUTES_H

struct peer;

void dropped_routes_start(void);
void dropped_routes_free(struct peer *peer);

#endif
