// SPDX-License-Identifier: GPL-2.0-or-later
/* The operator's words for each fault. */
#include <zebra.h>

#include "bgpd_ext/wire/fault.h"

static const char *const texts[FAULT_COUNT] = {
	[FAULT_NONE] = "no fault",
	[FAULT_NLRI_TRUNCATED] = "an NLRI runs past the end of its attribute",
	[FAULT_NLRI_LENGTH] = "an NLRI has a length that its family does not allow",
	[FAULT_POLICY_NLRI_LENGTH] = "the policy's NLRI length is neither 9 nor 21",
	[FAULT_POLICY_TYPE] = "the policy type is not 1 (export)",
	[FAULT_PEER_ADDRESS] = "the Peer IP is a multicast or broadcast address",
	[FAULT_MEMBERSHIP_LENGTH] = "a membership's length is neither 0 nor 32 to 96 bits",
	[FAULT_CONTAINERS_EMPTY] = "the container attribute is empty",
	[FAULT_CONTAINERS_REPEATED] = "the container attribute is given twice",
	[FAULT_CONTAINER_LENGTH] = "a container's length disagrees with the attribute's",
	[FAULT_WIDE_LENGTH] = "a wide community is shorter than its fixed fields",
	[FAULT_TLV_LENGTH] = "a TLV runs past the end of its wide community",
	[FAULT_TLV_REPEATED] = "a wide community has the same TLV twice",
	[FAULT_ATOM_LENGTH] = "an atom runs past the end of its TLV",
	[FAULT_WORD_LIST_LENGTH] = "a list atom's length is not a positive multiple of 4",
	[FAULT_SUB_TLV_LENGTH] = "a sub-TLV runs past the end of its RouteAttr atom",
	[FAULT_AS_LIST_LENGTH] = "an AS list's length is not a multiple of 4",
	[FAULT_PREFIX_LIST] =
		"a prefix list has a prefix that is cut short or longer than its address",
	[FAULT_RANGE_LIST_LENGTH] = "a prefix range list does not hold a whole number of ranges",
	[FAULT_RANGE_TYPE] = "a prefix range has an M-Type above 3",
	[FAULT_RANGE_TOO_LONG] = "a prefix range has a length or a bound beyond its address",
	[FAULT_RANGE_BOUND] = "a prefix range has a bound below its prefix length",
	[FAULT_RANGE_ORDER] = "a prefix range has its lower bound above its upper bound",
	[FAULT_EXPRESSION_LENGTH] = "an AS path expression is longer than 1024 octets",
	[FAULT_EXPRESSION_SYNTAX] = "an AS path expression does not compile",
	[FAULT_COMMUNITY_LIST_LENGTH] = "a community list's length is not a multiple of 4 plus 1",
	[FAULT_MED_LENGTH] = "a MED Change atom's length is not 5",
	[FAULT_MED_OPERATION] = "a MED Change atom has an operation above 2",
	[FAULT_PREPEND_LENGTH] = "an AS_PATH Change atom's length is not a multiple of 5",
	[FAULT_NO_ROUTE_ATOM] = "the Targets have no RouteAttr atom",
	[FAULT_NO_RANGE] = "a RouteAttr atom has no prefix range",
	[FAULT_NO_ACTION] = "MATCH AND SET ATTR has no action",
	[FAULT_BITMASK_LENGTH] = "a bitmask route target's lengths disagree with its own",
	[FAULT_BITMASK_ADMIN_LENGTH] =
		"a bitmask route target's Global Administrator has the wrong length for its type",
	[FAULT_COMMUNITIES_LENGTH] = "a list of communities is empty, or ends within one",
	[FAULT_NAME] = "a name is empty, is longer than 255 octets, or holds an octet of zero",
	[FAULT_CHOICE_LENGTH] = "the length of a direction or a peer type is not 1",
	[FAULT_PREFERENCE_CHANGE] =
		"a change of local preference has a length other than 5, or an operation above 2",
	[FAULT_REPORT_KIND] = "the NLRI is neither a trial nor a report",
	[FAULT_REPORT_BODY] = "a report is cut short, or has no status",
};

const char *wire_fault_text(enum wire_fault fault)
{
	return texts[fault];
}
