// SPDX-License-Identifier: GPL-2.0-or-later
/* Which neighbors are sent the default membership as our own, and why. */
#ifndef EXT_RTC_DEFAULT_H
#define EXT_RTC_DEFAULT_H

#include "bgpd_ext/core/scope.h"

struct bgp;
struct peer;

/* Works it out anew, from an event, and sends what differs. */
void default_memberships_review(void);
bool default_memberships_pending(void);
void default_memberships_stop(void);

/* The phrase is static, and follows the neighbor's name. */
typedef void cause_visitor(const struct peer *cause, scope_t scope, const char *phrase, void *arg);

/* The neighbors because of which this one, or with NULL any, is asked for every route. */
void default_causes_visit(const struct bgp *bgp, const struct peer *asked, cause_visitor *visit,
			  void *arg);

#endif
