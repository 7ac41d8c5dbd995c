// SPDX-License-Identifier: GPL-2.0-or-later
/* A route's AS path as policies see it and change it. */
#ifndef EXT_RPD_ACTION_AS_PATH_H
#define EXT_RPD_ACTION_AS_PATH_H

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

/*
 * Writes the path as the peer will get it, in plain notation whatever the instance's, into a darr.
 * The darr's length leaves out the terminator.
 */
void path_as_sent(const struct aspath *path, const struct peer *to, afi_t afi, char **text);
/* The same, with nothing added or left out. */
void path_as_held(const struct aspath *path, char **text);
/* The same, without the local-as that bgpd prepended to the path when it arrived. */
void path_as_received(const struct aspath *path, const struct peer *from, char **text);

/* The AS that the session shows: its local-as, the confederation's, or the instance's. */
static inline as_t shown_as(const struct peer *peer)
{
	return peer->change_local_as ?: peer->local_as;
}

/* Prepends behind any confederation segments. The attr must not be interned. */
void prepend_to_path(struct attr *attr, as_t *ases, size_t count);

#endif
