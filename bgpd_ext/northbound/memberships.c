// SPDX-License-Identifier: GPL-2.0-or-later
/* Northbound callbacks for static memberships. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/rtc/filter.h"
#include "bgpd_ext/rtc/static.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/text.h"

const char *route_target_fault(const char *text)
{
	struct rt_membership membership;

	return rt_membership_parse(text, &membership);
}

const char *bitmask_membership_fault(const char *text)
{
	struct bitmask_target target;
	const char *fault = bitmask_parse(text, &target);

	if (!fault && !bitmask_membership_fits(&target))
		return "the mask is too long for a membership, whose NLRI has at most 255 octets";
	return fault;
}

static int validate(struct nb_cb_create_args *args, const char *(*fault_of)(const char *))
{
	const char *text = lyd_get_value(args->dnode), *fault;

	if (args->event != NB_EV_VALIDATE || !(fault = fault_of(text)))
		return NB_OK;
	snprintf(args->errmsg, args->errmsg_len, "%s: %s", text, fault);
	return NB_ERR_VALIDATION;
}

int route_target_create(struct nb_cb_create_args *args)
{
	return validate(args, route_target_fault);
}

int bitmask_membership_create(struct nb_cb_create_args *args)
{
	return validate(args, bitmask_membership_fault);
}

size_t evpn_ases_parse(const char *text, uint32_t ases[EVPN_ASES_MAX])
{
	size_t count = 0;

	do {
		if (count == EVPN_ASES_MAX || !scan_as(&text, &ases[count]) || !ases[count++])
			return 0;
	} while (scan_char(&text, ' '));
	return *text ? 0 : count;
}

int evpn_auto_modify(struct nb_cb_modify_args *args)
{
	uint32_t ases[EVPN_ASES_MAX];

	if (args->event != NB_EV_VALIDATE || evpn_ases_parse(lyd_get_value(args->dnode), ases))
		return NB_OK;
	strlcpy(args->errmsg, EVPN_ASES_FAULT, args->errmsg_len);
	return NB_ERR_VALIDATION;
}

static void read_memberships(const struct bgp *bgp, struct static_memberships *lists)
{
	uint32_t ases[EVPN_ASES_MAX];
	const struct lyd_node *child;

	darr_reset(lists->targets);
	darr_reset(lists->evpn_ases);
	darr_reset(lists->bitmasks);
	LY_LIST_FOR (lyd_child(instance_data(running_config, bgp, "rt-constraint")), child) {
		const char *text = lyd_get_value(child);

		if (strmatch(LYD_NAME(child), "route-target"))
			rt_membership_parse(text, darr_append(lists->targets));
		else if (strmatch(LYD_NAME(child), "evpn-auto-as"))
			for (size_t i = 0, count = evpn_ases_parse(text, ases); i < count; i++)
				darr_push(lists->evpn_ases, ases[i]);
	}
	LY_LIST_FOR (lyd_child(instance_data(running_config, bgp, "bitmask-constraint")), child)
		bitmask_parse(lyd_get_value(child), darr_append(lists->bitmasks));
}

void memberships_read_later(struct bgp *bgp)
{
	static_memberships_changed(bgp, read_memberships);
}

void rt_constraint_finish(struct nb_cb_apply_finish_args *args)
{
	struct bgp *bgp = instance_of(args->dnode);

	if (!bgp)
		return;
	memberships_read_later(bgp);
	filter_set_external_paths(bgp,
				  yang_dnode_exists(args->dnode, "external-paths")
					  ? yang_dnode_get_uint16(args->dnode, "external-paths")
					  : 0);
}

void bitmask_constraint_finish(struct nb_cb_apply_finish_args *args)
{
	if (instance_of(args->dnode))
		memberships_read_later(instance_of(args->dnode));
}

void memberships_clear(struct bgp *bgp)
{
	static_memberships_free(bgp);
	filter_set_external_paths(bgp, 0);
}
