// SPDX-License-Identifier: GPL-2.0-or-later
/* The code points that IANA has not assigned for good, and that an operator can change. */
#ifndef EXT_WIRE_CODE_POINTS_H
#define EXT_WIRE_CODE_POINTS_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/hook.h"

#define SAFI_POLICIES 75

enum code_point {
	CODE_CONTAINER_ATTRIBUTE,
	CODE_RPD_SET,
	CODE_RPD_DENY,
	CODE_EXTENDED_SET,
	CODE_EXTENDED_DENY,
	CODE_ATOM_ROUTE,
	CODE_ATOM_MED,
	CODE_ATOM_AS_PATH,
	CODE_ATOM_COMMUNITY,
	CODE_ATOM_LARGE_COMMUNITY,
	CODE_ATOM_DIRECTION,
	CODE_ATOM_VRF,
	CODE_ATOM_PEER_GROUP,
	CODE_ATOM_PEER_INTERFACE,
	CODE_ATOM_PEER_TYPE,
	CODE_ATOM_LOCAL_PREFERENCE,
	CODE_MATCH_IPV4,
	CODE_MATCH_IPV6,
	CODE_MATCH_AS_PATH,
	CODE_MATCH_COMMUNITY,
	CODE_MATCH_LARGE_COMMUNITY,
	CODE_MATCH_BACK_REFERENCES,
	CODE_METADATA_CONTAINER,
	CODE_BITMASK_CONTAINER,
	CODE_BITMASK_AS,
	CODE_BITMASK_IPV4,
	CODE_BITMASK_IPV6,
	CODE_BITMASK_SAFI,
	CODE_REPORTS_SAFI,
	CODE_PATHS_CAPABILITY,
	CODE_PATHS_ATTRIBUTE,
	CODE_POINT_COUNT,
};

struct code_points {
	uint32_t value[CODE_POINT_COUNT];
	bool length_includes_header;
	bool wide_12; /* outranks length_includes_header */
};

struct code_point_row {
	const char *name;
	uint32_t standard, lowest, highest;
};

extern const struct code_point_row code_point_table[CODE_POINT_COUNT];

/* The values in force, which every codec reads. */
extern struct code_points code_points;

static inline uint32_t code_point(enum code_point which)
{
	return code_points.value[which];
}

/* The value, or zero if an older code point has taken it. No reader knows zero. */
uint32_t code_point_to_write(enum code_point which);

/* A code point of the same field that has the same value, or CODE_POINT_COUNT. */
enum code_point code_point_rival(const struct code_points *values, enum code_point which);

/* NULL if the values can be used together, or else a static sentence that says why not. */
const char *code_points_conflict(const struct code_points *candidate);
#define ATTRIBUTE_IS_TAKEN "container-attribute must not be an attribute that bgpd already knows"
#define SAFI_IS_TAKEN "bitmask-safi must not be the SAFI of another address family"

/* Whether a route with a bitmask target, or any container, was encoded differently before. */
bool bitmask_encoding_differs(const struct code_points *before);

/* Puts the values in force and, if any differs, calls the hook with the earlier ones. */
void code_points_set(const struct code_points *values);
DECLARE_HOOK(code_points_changed, (const struct code_points *before), (before));

#endif
