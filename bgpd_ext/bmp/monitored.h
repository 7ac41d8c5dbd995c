// SPDX-License-Identifier: GPL-2.0-or-later
/* The "bmp monitor" lines for the module's families. A "bmp targets" is known by its object ID. */
#ifndef EXT_BMP_MONITORED_H
#define EXT_BMP_MONITORED_H

#include "bgpd_ext/core/scope.h"

enum bmp_view {
	VIEW_PRE_POLICY,
	VIEW_POST_POLICY,
	VIEW_LOC_RIB,
	VIEW_COUNT,
};

/* Returns a bit for each view. */
unsigned int monitored_views(uint64_t targets, enum family_id family);
void monitored_set(uint64_t targets, enum family_id family, enum bmp_view view, bool on);
void monitored_forget(uint64_t targets);

#endif
