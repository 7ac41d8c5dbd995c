// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies of the "policy N" commands, and when an edit of one reaches the peers. */
#ifndef EXT_RPD_CONFIGURED_H
#define EXT_RPD_CONFIGURED_H

#include "bgpd_ext/rpd/held.h"

/*
 * Policy N as it is configured now, advertised or not; false if there is none. The view lasts until
 * the configuration changes. Its status is POLICY_INCOMPLETE, with a reason, or else POLICY_DRAFT,
 * whether or not it is held too. Its policy has exactly one rule.
 */
bool configured_policy(struct bgp *bgp, uint32_t distinguisher, struct policy_view *view);

#endif
