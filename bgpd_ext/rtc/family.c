// SPDX-License-Identifier: GPL-2.0-or-later
/* RT Constraint (RFC 4684) and the bitmask constraint as families of the engine. */
#include <zebra.h>

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/rtc/start.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/membership.h"

#define MEMBERSHIP_LIMIT 100000

/* Bits past the length mean nothing, and are cleared. */
static enum wire_fault read_rt_nlri(struct reader *nlri, struct writer *out)
{
	struct rt_membership membership;
	enum wire_fault fault = read_rt_membership(nlri, &membership);

	if (!fault)
		write_rt_membership(out, &membership);
	return fault;
}

static void print_rt_nlri(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE])
{
	struct rt_membership membership = {};

	read_rt_membership(&nlri, &membership);
	rt_membership_text(&membership, text);
}

/* Copied as it is, since a target of an unknown type is passed on too. */
static enum wire_fault read_bitmask_nlri(struct reader *nlri, struct writer *out)
{
	struct bitmask_membership membership;
	struct reader whole = *nlri;
	enum wire_fault fault = read_bitmask_membership(nlri, &membership);

	if (!fault)
		write_bytes(out, whole.at, whole.left - nlri->left);
	return fault;
}

static void print_bitmask_nlri(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE])
{
	struct bitmask_membership membership = {};

	read_bitmask_membership(&nlri, &membership);
	bitmask_membership_text(&membership, text);
}

static const struct family rt_constraint_family = {
	.name = "ipv4 rt-constraint",
	.json_name = "ipv4RtConstraint",
	.title = "IPv4 RT-Constraint",
	.afi = 1,
	.safi = 132,
	.default_limit = MEMBERSHIP_LIMIT,
	.topic = DEBUG_RT_CONSTRAINT,
	.has_next_hop = true,
	.memberships = true,
	.read_nlri = read_rt_nlri,
	.print_nlri = print_rt_nlri,
	.check_containers = containers_check,
	.negotiated = constraint_set_negotiated,
	.entered = constraint_join,
	.left = constraint_leave,
};

static const struct family bitmask_constraint_family = {
	.name = "ipv4 bitmask-constraint",
	.json_name = "ipv4BitmaskConstraint",
	.title = "IPv4 Bitmask-Constraint",
	.afi = 1,
	.safi_code_point = CODE_BITMASK_SAFI,
	.default_limit = MEMBERSHIP_LIMIT,
	.topic = DEBUG_BITMASK_RT,
	.has_next_hop = true,
	.memberships = true,
	.read_nlri = read_bitmask_nlri,
	.print_nlri = print_bitmask_nlri,
	.check_containers = containers_check,
	.negotiated = constraint_set_negotiated,
	.entered = constraint_join,
	.left = constraint_leave,
};

void constraint_families_register(void)
{
	families[FAMILY_RT_CONSTRAINT] = &rt_constraint_family;
	families[FAMILY_BITMASK_CONSTRAINT] = &bitmask_constraint_family;
}
