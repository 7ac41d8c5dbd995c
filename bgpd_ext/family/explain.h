// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a route of one of the module's families is or is not sent to a neighbor. */
#ifndef EXT_FAMILY_EXPLAIN_H
#define EXT_FAMILY_EXPLAIN_H

#include "bgpd_ext/core/scope.h"

struct json_object;
struct peer;

/*
 * Appends each step to the array, and returns whether the neighbor is sent any such route. The
 * route is given as the show commands print it, or its leading words or fields.
 */
bool family_explain(struct peer *to, enum family_id family, const char *route,
		    struct json_object *steps);

#endif
