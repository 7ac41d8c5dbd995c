// SPDX-License-Identifier: GPL-2.0-or-later
/* Which paths of a membership are accepted, and which a neighbor is sent (RFC 4684 §3.2). */
#ifndef EXT_RTC_MEMBERSHIP_PATHS_H
#define EXT_RTC_MEMBERSHIP_PATHS_H

#include "bgpd_ext/family/output.h"

/* Operations of struct family. */
struct ext_attr *membership_paths_input(struct ext_peer_af *from, const struct ext_attr *received,
					bool long_lived_stale);
int membership_paths_compare(const struct ext_path *a, const struct ext_path *b);
struct ext_attr *membership_paths_output(struct ext_peer_af *to, struct ext_dest *dest,
					 struct output_memo *memo, struct export_probe *probe);

/* Call when a path of the dest has changed. */
void membership_paths_changed(struct ext_dest *dest);

#endif
