// SPDX-License-Identifier: GPL-2.0-or-later
/* Works out afresh what each neighbor of an instance should hold, and compares. */
#ifndef EXT_AUDIT_AUDIT_H
#define EXT_AUDIT_AUDIT_H

#include "bgpd/bgpd.h"

#include "bgpd_ext/host/cursor.h"

/* Starts with the instance and the report set, and all else zero. It sends and changes nothing. */
struct audit {
	struct bgp *bgp;
	struct json_object *report;

	unsigned int stage; /* each AFI and SAFI, then each of the module's families */
	bool begun;
	struct cursor cursor;
	uint64_t position, last;
};

/* Goes on for one slice. Returns whether the report is complete. */
bool audit_advance(struct audit *audit);

/* Lets go of the tables, but not of the report. */
void audit_end(struct audit *audit);

#endif
