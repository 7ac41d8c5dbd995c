// SPDX-License-Identifier: GPL-2.0-or-later
/* Files the routes that a table holds already in its target index. */
#ifndef EXT_EXPORT_INDEXING_H
#define EXT_EXPORT_INDEXING_H

#include "bgpd/bgpd.h"

void index_table(struct bgp *bgp, afi_t afi, safi_t safi);

/* That of one instance, or with NULL all. */
void indexing_cancel(const struct bgp *bgp);

#endif
