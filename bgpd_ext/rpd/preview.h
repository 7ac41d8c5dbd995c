// SPDX-License-Identifier: GPL-2.0-or-later
/* What a policy changes on this router, or as a draft would change. Nothing is sent. */
#ifndef EXT_RPD_PREVIEW_H
#define EXT_RPD_PREVIEW_H

#include "bgpd_ext/rpd/held.h"

struct json_object;

/*
 * Compares the routes with and without the draft or, if that is NULL, the policies in force that
 * have the distinguisher. Returns a new object, with a member for each neighbor that is sent
 * routes.
 */
struct json_object *preview_policy(struct bgp *bgp, uint32_t distinguisher,
				   const struct policy_view *draft);

#endif
