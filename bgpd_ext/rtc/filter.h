// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each neighbor's filter equal to the paths of memberships that count (RFC 4684 §3.1). */
#ifndef EXT_RTC_FILTER_H
#define EXT_RTC_FILTER_H

#include "bgpd_ext/family/peer_af.h"

struct export_probe;

/* The flags of a membership's path. */
enum {
	FILTER_COUNTS = 1 << 0, /* the path is in its neighbor's filter */
	FILTER_PICKED = 1 << 1, /* only within filter.c */
};

/* The data of a membership family's table. */
struct filter_settings {
	unsigned int external_paths;
};

/* Operations of struct family. */
void filter_path_changed(struct ext_table *table, struct ext_path *path);
void filter_adj_in_retired(struct ext_peer_af *paf);
void filter_changes_done(void);

/* "external-paths". Zero is no limit. */
void filter_set_external_paths(struct bgp *bgp, unsigned int limit);

/* Records why a membership of the probe's peer for one of these targets does not count. */
void filter_explain(struct export_probe *probe, struct reader ext_communities);

#endif
