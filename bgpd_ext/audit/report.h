// SPDX-License-Identifier: GPL-2.0-or-later
/* What an audit has found, in the form of its JSON. */
#ifndef EXT_AUDIT_REPORT_H
#define EXT_AUDIT_REPORT_H

#include "lib/json.h"

struct peer;

enum difference {
	DIFFERENCE_MISSING,
	DIFFERENCE_EXTRA,
	DIFFERENCE_CHANGED
};

struct tally {
	uint64_t routes;  /* that the neighbor holds */
	uint64_t pending; /* routes that were not compared, since work on them is under way */
	uint64_t differences;
};

struct json_object *report_new(void);

/* Adds to the figures of one neighbor in one family, which is named by its JSON key. */
void report_add(struct json_object *report, const struct peer *peer, const char *family,
		struct tally tally);

/* Returns the new sample for the caller to name its route in, or NULL if there are enough. */
struct json_object *report_sample(struct json_object *report, const struct peer *peer,
				  const char *family, enum difference kind);

#endif
