// SPDX-License-Identifier: GPL-2.0-or-later
/* The memberships that this router originates. */
#ifndef EXT_RTC_ORIGINATE_H
#define EXT_RTC_ORIGINATE_H

#include <stdbool.h>

struct bgp;

/* Works out every instance's memberships anew, from a later event, and sends what differs. */
void originate_soon(void);
/* Does that for one instance at once. Not for use in the middle of a change of imports. */
void originate_now(struct bgp *bgp);

/* True while this router does not yet know all that it imports. */
bool originate_is_unsettled(struct bgp *bgp);

void originate_forget_causes(struct bgp *bgp);
void originate_stop(void);

#endif
