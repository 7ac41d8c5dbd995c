// SPDX-License-Identifier: GPL-2.0-or-later
/* The memberships that this router originates. */
#ifndef EXT_RTC_ORIGINATE_H
#define EXT_RTC_ORIGINATE_H

struct bgp;

/* Works them out anew, from an event, and sends what differs. */
void memberships_review(void);
bool memberships_pending(void);

/* Not in the middle of a change of imports. */
void memberships_review_now(struct bgp *bgp);

/* At exit. */
void memberships_stop(void);

#endif
