// SPDX-License-Identifier: GPL-2.0-or-later
/* Northbound callbacks for static memberships. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/counting.h"
#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/rtc/static.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, CONFIGURED_MEMBERSHIPS, "Configured memberships");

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

/* An array with room for an item for each child. */
static void *array_for(const struct lyd_node *container, size_t size)
{
	const struct lyd_node *child;
	size_t count = 1;

	LY_LIST_FOR (lyd_child(container), child)
		count++;
	return XCALLOC(MTYPE_CONFIGURED_MEMBERSHIPS, count * size);
}

void rt_constraint_finish(struct nb_cb_apply_finish_args *args)
{
	struct static_membership *targets = array_for(args->dnode, sizeof(*targets));
	uint32_t ases[EVPN_ASES_MAX];
	struct bgp *bgp = instance_of(args->dnode);
	size_t target_count = 0, as_count = 0;
	unsigned int external_paths = 0;
	struct rt_membership membership;
	const struct lyd_node *child;

	LY_LIST_FOR (lyd_child(args->dnode), child) {
		if (strmatch(LYD_NAME(child), "evpn-auto-as")) {
			as_count = evpn_ases_parse(lyd_get_value(child), ases);
		} else if (strmatch(LYD_NAME(child), "external-paths")) {
			external_paths = yang_dnode_get_uint16(child, NULL);
		} else if (!rt_membership_parse(lyd_get_value(child), &membership)) {
			memcpy(targets[target_count].target, membership.target, EXT_COMMUNITY_SIZE);
			targets[target_count++].length = membership.length;
		}
	}
	if (bgp) {
		static_memberships_set(bgp, targets, target_count);
		static_evpn_ases_set(bgp, ases, as_count);
		counting_set_limit(bgp, FAMILY_RT_CONSTRAINT, external_paths);
	}
	XFREE(MTYPE_CONFIGURED_MEMBERSHIPS, targets);
}

static void send_bitmasks(struct bgp *bgp, const struct lyd_node *container)
{
	uint8_t *bytes = array_for(container, STATIC_BITMASK_MAX);
	struct reader *bodies = array_for(container, sizeof(*bodies));
	struct bitmask_target target;
	const struct lyd_node *child;
	size_t count = 0;

	LY_LIST_FOR (lyd_child(container), child) {
		struct writer out = writer_of(bytes + count * STATIC_BITMASK_MAX,
					      STATIC_BITMASK_MAX);

		if (bitmask_parse(lyd_get_value(child), &target))
			continue;
		write_bitmask_body(&out, &target);
		bodies[count++] = written(&out);
	}
	static_bitmasks_set(bgp, bodies, count);
	XFREE(MTYPE_CONFIGURED_MEMBERSHIPS, bytes);
	XFREE(MTYPE_CONFIGURED_MEMBERSHIPS, bodies);
}

void bitmask_constraint_finish(struct nb_cb_apply_finish_args *args)
{
	struct bgp *bgp = instance_of(args->dnode);

	if (bgp)
		send_bitmasks(bgp, args->dnode);
}

void bitmask_memberships_resend(void)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		const struct lyd_node *container = instance_data(running_config, bgp,
								 "bitmask-constraint");

		if (container)
			send_bitmasks(bgp, container);
	}
}

void memberships_clear(struct bgp *bgp)
{
	static_memberships_set(bgp, NULL, 0);
	static_evpn_ases_set(bgp, NULL, 0);
	counting_set_limit(bgp, FAMILY_RT_CONSTRAINT, 0);
	static_bitmasks_set(bgp, NULL, 0);
}
