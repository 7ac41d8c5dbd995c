// SPDX-License-Identifier: GPL-2.0-or-later
/* Audits the paths that neighbors have sent: each against the inbound policies. */
#ifndef EXT_AUDIT_INBOUND_H
#define EXT_AUDIT_INBOUND_H

#include "bgpd_ext/audit/audit.h"

/* Goes on for one slice. Returns whether the family's table is done. */
bool inbound_audit(struct audit *audit, afi_t afi, const struct slice *slice);

#endif
