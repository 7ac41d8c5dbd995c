// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether this router keeps a received path that is for other routers. */
#ifndef EXT_NODE_TARGET_KEEPING_H
#define EXT_NODE_TARGET_KEEPING_H

#include "bgpd_ext/export/session.h"
#include "bgpd_ext/wire/reader.h"

/* The family is the table's. Notes in the sender's session what the answer rests on. */
bool keeps_foreign_path(struct peer *from, afi_t afi, safi_t safi, struct reader ext_communities);

/* Whether an answer given to this neighbor may differ now, or may hang on this eBGP neighbor. */
bool keeping_outdated(const struct export_session *sender, afi_t afi, safi_t safi);
bool keeping_hangs_on(const struct export_session *sender, afi_t afi, safi_t safi,
		      const struct peer *neighbor);

#endif
