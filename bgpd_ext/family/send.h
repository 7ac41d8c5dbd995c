// SPDX-License-Identifier: GPL-2.0-or-later
/* Brings a neighbor's Adj-RIB-Out up to date, as fast as the neighbor reads. */
#ifndef EXT_FAMILY_SEND_H
#define EXT_FAMILY_SEND_H

#include "bgpd_ext/family/link.h"

void send_start(struct link *link);
void send_stop(struct link *link);
size_t send_count(const struct link *link);

/* What the neighbor was last sent for the entry, or NULL; and whether that is yet to be updated. */
const struct bundle *send_held(struct link *link, struct entry *entry);
bool send_is_pending(const struct link *link, const struct entry *entry);

/* These do nothing for a link that is down. */
void send_soon(struct link *link);
/* Looks at every route again, and sends those whose result differs. */
void send_differences(struct link *link);
/* The same for the routes that a membership of the neighbor concerns. */
void send_concerned(struct link *link, enum family_id family, struct reader nlri);
/* Answers a route refresh. */
void send_everything(struct link *link);
void send_refresh_request(struct link *link);

#endif
