// SPDX-License-Identifier: GPL-2.0-or-later
/* The log line of a change: which policy, what has become of it, who sent it and what it does. */
#ifndef EXT_RPD_SOURCE_CHANGE_LOG_H
#define EXT_RPD_SOURCE_CHANGE_LOG_H

#include "bgpd_ext/rpd/store/policy_store.h"

/* The operation "log" of struct policy_store_users. */
void change_log(const struct bgp *bgp, const struct policy_view *view, int priority,
		const char *event);

#endif
