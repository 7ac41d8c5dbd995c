// SPDX-License-Identifier: GPL-2.0-or-later
/* The NLRI of RT Constraint (RFC 4684 §4) and the bitmask constraint, and their attribute. */
#ifndef EXT_WIRE_MEMBERSHIP_H
#define EXT_WIRE_MEMBERSHIP_H

#include "bgpd_ext/wire/bitmask.h"
#include "bgpd_ext/wire/ext_community.h"

#define RT_MEMBERSHIP_SHORTEST 32
#define RT_MEMBERSHIP_LONGEST 96
#define RT_MEMBERSHIP_SIZE_MAX 13
#define RT_MEMBERSHIP_TEXT_SIZE 40
#define BITMASK_MEMBERSHIP_SIZE_MAX 256

struct rt_membership {
	uint8_t length; /* in bits, with the origin AS; 0 is the default membership */
	uint32_t origin_as;
	uint8_t target[EXT_COMMUNITY_SIZE]; /* bits past the length are zero */
};

struct bitmask_membership {
	bool is_default; /* if so, the rest means nothing */
	uint32_t origin_as;
	struct bitmask_target target;
};

/* What a route has that memberships can ask for. */
struct route_targets {
	struct reader ext_communities, containers; /* the values of these attributes */
	bool ipv6; /* the route has an IPv6-address-specific target, which no membership can name */
};

/* Takes the value of an IPv6 extended communities attribute (RFC 5701). */
bool has_ipv6_route_target(struct reader communities);

/* These consume one NLRI, its length octet included. */
enum wire_fault read_rt_membership(struct reader *nlri, struct rt_membership *membership);
enum wire_fault read_bitmask_membership(struct reader *nlri, struct bitmask_membership *membership);

void write_rt_membership(struct writer *out, const struct rt_membership *membership);

/* Whether the NLRI has room for the target. One that does not fit is written as the default. */
bool bitmask_membership_fits(const struct bitmask_target *target);
void write_bitmask_membership(struct writer *out, const struct bitmask_membership *membership);

/* Clears the bits of a route target that a membership of this length leaves open. */
void route_target_cut(uint8_t target[EXT_COMMUNITY_SIZE], uint8_t length);

bool rt_membership_match(const struct rt_membership *membership, const uint8_t *route_target);

/*
 * Reads AS:N, A.B.C.D:N or es-import:MAC, with an optional /LENGTH, and leaves the origin AS zero.
 * Returns NULL, or a static phrase that says what is wrong.
 */
const char *rt_membership_parse(const char *text, struct rt_membership *membership);

/* The texts leave out the origin AS. The default membership is "default". */
const char *route_target_text(const uint8_t *target, char text[RT_MEMBERSHIP_TEXT_SIZE]);
const char *rt_membership_text(const struct rt_membership *membership,
			       char text[RT_MEMBERSHIP_TEXT_SIZE]);
const char *bitmask_membership_text(const struct bitmask_membership *membership,
				    char text[BITMASK_TEXT_SIZE]);

/* The origin AS of a membership, in either constraint family; 0 for the default membership. */
uint32_t membership_origin_as(struct reader nlri);

/* The header of the attribute below, and the length of its first field. */
#define PATHS_ATTRIBUTE_OVERHEAD 6

/* The attribute for further paths, which is this project's own: CODE_PATHS_ATTRIBUTE. */
struct paths_attribute {
	/* The BGP Identifiers of the reflectors that added the leading entries of CLUSTER_LIST. */
	struct reader reflectors;
	struct reader further; /* fields, each with the attributes of one path */
};

/* The value is a run of fields, each with a length of two octets. A broken one ends the run. */
struct paths_attribute read_paths_attribute(struct reader value);
bool read_paths_field(struct reader *fields, struct reader *field);
void write_paths_field(struct writer *out, struct reader field);

#endif
