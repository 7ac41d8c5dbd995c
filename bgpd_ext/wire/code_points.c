// SPDX-License-Identifier: GPL-2.0-or-later
/* The code points' names, defaults and ranges, and the values in force. */
#include <zebra.h>

#include "bgpd_ext/wire/code_points.h"

DEFINE_HOOK(code_points_changed, (const struct code_points *before), (before));

/* Atom types 1 to 8 and container type 1 belong to the base draft. */
#define CODE_POINT_ROWS(ROW)                                                                       \
	ROW(CODE_CONTAINER_ATTRIBUTE, "container-attribute", 34, 1, 255)                           \
	ROW(CODE_RPD_SET, "rpd-set", 0x80000018, 1, UINT32_MAX)                                    \
	ROW(CODE_RPD_DENY, "rpd-deny", 0x80000019, 1, UINT32_MAX)                                  \
	ROW(CODE_EXTENDED_SET, "rpd-extended-set", 0x52504418, 1, UINT32_MAX)                      \
	ROW(CODE_EXTENDED_DENY, "rpd-extended-deny", 0x52504419, 1, UINT32_MAX)                    \
	ROW(CODE_ATOM_ROUTE, "atom-route", 0x09, 9, 255)                                           \
	ROW(CODE_ATOM_MED, "atom-med", 0x0A, 9, 255)                                               \
	ROW(CODE_ATOM_AS_PATH, "atom-as-path", 0x0B, 9, 255)                                       \
	ROW(CODE_ATOM_COMMUNITY, "atom-community", 0xD5, 9, 255)                                   \
	ROW(CODE_ATOM_LARGE_COMMUNITY, "atom-large-community", 0xD6, 9, 255)                       \
	ROW(CODE_ATOM_DIRECTION, "atom-direction", 0xD7, 9, 255)                                   \
	ROW(CODE_ATOM_VRF, "atom-vrf", 0xD8, 9, 255)                                               \
	ROW(CODE_ATOM_PEER_GROUP, "atom-peer-group", 0xD9, 9, 255)                                 \
	ROW(CODE_ATOM_PEER_INTERFACE, "atom-peer-interface", 0xDA, 9, 255)                         \
	ROW(CODE_ATOM_PEER_TYPE, "atom-peer-type", 0xDB, 9, 255)                                   \
	ROW(CODE_ATOM_LOCAL_PREFERENCE, "atom-local-preference", 0xDC, 9, 255)                     \
	ROW(CODE_MATCH_IPV4, "match-ipv4", 0x0C, 1, 255)                                           \
	ROW(CODE_MATCH_IPV6, "match-ipv6", 0x0D, 1, 255)                                           \
	ROW(CODE_MATCH_AS_PATH, "match-as-path", 0x0E, 1, 255)                                     \
	ROW(CODE_MATCH_COMMUNITY, "match-community", 0x0F, 1, 255)                                 \
	ROW(CODE_MATCH_LARGE_COMMUNITY, "match-large-community", 0xD5, 1, 255)                     \
	ROW(CODE_MATCH_BACK_REFERENCES, "match-back-references", 0xD6, 1, 255)                     \
	ROW(CODE_METADATA_CONTAINER, "metadata-container", 0xFF02, 2, UINT16_MAX)                  \
	ROW(CODE_BITMASK_CONTAINER, "bitmask-container", 0xFF01, 2, UINT16_MAX)                    \
	ROW(CODE_BITMASK_AS, "bitmask-as", 1, 0, 255)                                              \
	ROW(CODE_BITMASK_IPV4, "bitmask-ipv4", 2, 0, 255)                                          \
	ROW(CODE_BITMASK_IPV6, "bitmask-ipv6", 3, 0, 255)                                          \
	ROW(CODE_BITMASK_SAFI, "bitmask-safi", 241, 1, 254)                                        \
	ROW(CODE_REPORTS_SAFI, "reports-safi", 242, 1, 254)                                        \
	ROW(CODE_PATHS_CAPABILITY, "membership-paths-capability", 239, 239, 254)                   \
	ROW(CODE_PATHS_ATTRIBUTE, "membership-paths-attribute", 255, 41, 255)

#define TABLE_ROW(which, name, standard, lowest, highest)                                          \
	[which] = { name, standard, lowest, highest },
#define STANDARD_VALUE(which, name, standard, lowest, highest) [which] = (standard),

const struct code_point_row code_point_table[CODE_POINT_COUNT] = { CODE_POINT_ROWS(TABLE_ROW) };
struct code_points code_points = { .value = { CODE_POINT_ROWS(STANDARD_VALUE) } };

/* The attributes that every release of bgpd parses itself. 255 is VNC's. */
static const uint8_t known_attributes[] = { 1,	2,  3,	4,  5,	6,  7,	8,  9,	10, 14, 15,
					    16, 17, 18, 22, 23, 25, 26, 32, 35, 40, 255 };

/* The SAFIs of bgpd and of the module's other families. */
static const uint8_t known_safis[] = { 1, 2, 4, 5, 7, 66, 70, 75, 128, 132, 133 };

/* Runs of code points that are read from the same field. */
static const struct {
	enum code_point first, last;
	const char *conflict;
} fields[] = {
	{ CODE_RPD_SET, CODE_EXTENDED_DENY,
	  "rpd-set and rpd-deny must differ, and so must their extended forms" },
	{ CODE_ATOM_ROUTE, CODE_ATOM_LOCAL_PREFERENCE,
	  "atom-route, atom-med and atom-as-path must all differ, and so must the other atoms" },
	{ CODE_MATCH_IPV4, CODE_MATCH_BACK_REFERENCES,
	  "match-ipv4, match-ipv6, match-as-path and match-community must all differ, and so must the other sub-TLVs" },
	{ CODE_METADATA_CONTAINER, CODE_BITMASK_CONTAINER,
	  "metadata-container and bitmask-container must differ" },
	{ CODE_BITMASK_AS, CODE_BITMASK_IPV6,
	  "bitmask-as, bitmask-ipv4 and bitmask-ipv6 must all differ" },
};

static enum code_point with_same_value(const struct code_points *values, enum code_point which)
{
	for (size_t i = 0; i < array_size(fields); i++) {
		if (which < fields[i].first || which > fields[i].last)
			continue;
		for (enum code_point other = fields[i].first; other <= fields[i].last; other++)
			if (other != which && values->value[other] == values->value[which])
				return other;
	}
	return CODE_POINT_COUNT;
}

/* The draft's code points are the oldest. Ours for communities came next, and then the rest. */
static int generation(enum code_point which)
{
	if (which == CODE_ATOM_COMMUNITY || which == CODE_ATOM_LARGE_COMMUNITY ||
	    which == CODE_MATCH_LARGE_COMMUNITY)
		return 1;
	if (which == CODE_EXTENDED_SET || which == CODE_EXTENDED_DENY ||
	    (which >= CODE_ATOM_DIRECTION && which <= CODE_ATOM_LOCAL_PREFERENCE) ||
	    which == CODE_MATCH_BACK_REFERENCES || which == CODE_METADATA_CONTAINER)
		return 2;
	return 0;
}

/* A stored configuration may give an older code point the default of a newer one. */
static bool gives_way(const struct code_points *values, enum code_point which, enum code_point to)
{
	return generation(which) > generation(to) &&
	       values->value[which] == code_point_table[which].standard;
}

enum code_point code_point_rival(const struct code_points *values, enum code_point which)
{
	enum code_point other = with_same_value(values, which);

	return other == CODE_POINT_COUNT || gives_way(values, which, other) ||
			       gives_way(values, other, which)
		       ? CODE_POINT_COUNT
		       : other;
}

uint32_t code_point_to_write(enum code_point which)
{
	enum code_point other = with_same_value(&code_points, which);

	return other != CODE_POINT_COUNT && generation(other) < generation(which)
		       ? 0
		       : code_point(which);
}

const char *code_points_conflict(const struct code_points *candidate)
{
	const uint32_t *value = candidate->value;

	for (size_t i = 0; i < CODE_POINT_COUNT; i++)
		if (value[i] < code_point_table[i].lowest || value[i] > code_point_table[i].highest)
			return "a code point is outside the range of its field";
	for (size_t i = 0; i < array_size(fields); i++)
		for (enum code_point which = fields[i].first; which < fields[i].last; which++)
			if (code_point_rival(candidate, which) != CODE_POINT_COUNT)
				return fields[i].conflict;
	if (memchr(known_attributes, (int)value[CODE_CONTAINER_ATTRIBUTE],
		   sizeof(known_attributes)))
		return ATTRIBUTE_IS_TAKEN;
	if (value[CODE_PATHS_ATTRIBUTE] == value[CODE_CONTAINER_ATTRIBUTE])
		return "container-attribute and membership-paths-attribute must differ";
	if (memchr(known_safis, (int)value[CODE_BITMASK_SAFI], sizeof(known_safis)))
		return SAFI_IS_TAKEN;
	if (value[CODE_REPORTS_SAFI] == SAFI_POLICIES)
		return "reports-safi must not be the SAFI of policies";
	return NULL;
}

bool bitmask_encoding_differs(const struct code_points *before)
{
	for (enum code_point which = CODE_BITMASK_CONTAINER; which <= CODE_BITMASK_IPV6; which++)
		if (before->value[which] != code_point(which))
			return true;
	return before->value[CODE_CONTAINER_ATTRIBUTE] != code_point(CODE_CONTAINER_ATTRIBUTE) ||
	       before->length_includes_header != code_points.length_includes_header ||
	       before->wide_12 != code_points.wide_12;
}

void code_points_set(const struct code_points *values)
{
	const struct code_points before = code_points;

	if (!memcmp(before.value, values->value, sizeof(before.value)) &&
	    before.length_includes_header == values->length_includes_header &&
	    before.wide_12 == values->wide_12)
		return;
	code_points = *values;
	hook_call(code_points_changed, &before);
}
