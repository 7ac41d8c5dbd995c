// SPDX-License-Identifier: GPL-2.0-or-later
/* Northbound callbacks for the code points. */
#include <zebra.h>

#include "bgpd_ext/host/release.h"
#include "bgpd_ext/northbound/callbacks.h"

bool code_point_parse(enum code_point which, const char *text, uint32_t *value)
{
	bool hexadecimal = !strncasecmp(text, "0x", 2);
	const char *digits = hexadecimal ? text + 2 : text;
	size_t length = strspn(digits, hexadecimal ? "0123456789abcdefABCDEF" : "0123456789");
	unsigned long long number;

	if (!length || length > (hexadecimal ? 8 : 10) || digits[length])
		return false;
	number = strtoull(digits, NULL, hexadecimal ? 16 : 10);
	*value = number;
	return number >= code_point_table[which].lowest &&
	       number <= code_point_table[which].highest;
}

const char *code_points_refusal(const struct code_points *values)
{
	if (release_has_attribute(values->value[CODE_CONTAINER_ATTRIBUTE]))
		return ATTRIBUTE_IS_TAKEN;
	if (release_has_safi(values->value[CODE_BITMASK_SAFI]))
		return SAFI_IS_TAKEN;
	return code_points_conflict(values);
}

/* Returns NULL, or why they cannot be used. */
static const char *read_code_points(const struct lyd_node *container, struct code_points *values)
{
	values->length_includes_header = yang_dnode_exists(container,
							   "container-length-includes-header");
	values->wide_12 = yang_dnode_exists(container, "container-format-wide-12");
	for (enum code_point which = 0; which < CODE_POINT_COUNT; which++) {
		const char *text = yang_dnode_get_string(container, "%s",
							 code_point_table[which].name);

		if (!code_point_parse(which, text, &values->value[which]))
			return "a code point is outside the range of its field";
	}
	return code_points_refusal(values);
}

int code_point_modify(struct nb_cb_modify_args *args)
{
	struct code_points values;
	const char *conflict;

	if (args->event != NB_EV_VALIDATE)
		return NB_OK;
	conflict = read_code_points(lyd_parent(args->dnode), &values);
	if (!conflict)
		return NB_OK;
	strlcpy(args->errmsg, conflict, args->errmsg_len);
	return NB_ERR_VALIDATION;
}

void code_points_finish(struct nb_cb_apply_finish_args *args)
{
	struct code_points values;

	if (!read_code_points(args->dnode, &values))
		code_points_set(&values);
}
