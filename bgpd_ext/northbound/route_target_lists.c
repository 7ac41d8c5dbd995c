// SPDX-License-Identifier: GPL-2.0-or-later
/* Northbound callbacks for route target lists. */
#include <zebra.h>

#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/rtc/route_target_lists.h"

int list_target_modify(struct nb_cb_modify_args *args)
{
	const char *text = lyd_get_value(args->dnode), *fault;
	struct list_entry entry;

	if (args->event != NB_EV_VALIDATE || !(fault = list_entry_parse(text, &entry)))
		return NB_OK;
	snprintf(args->errmsg, args->errmsg_len, "%s: %s", text, fault);
	return NB_ERR_VALIDATION;
}

int list_entry_order(const struct lyd_node *a, const struct lyd_node *b)
{
	return numcmp(yang_dnode_get_uint32(lyd_child(a), NULL),
		      yang_dnode_get_uint32(lyd_child(b), NULL));
}

/* Neighbors meet the list only in later jobs, so none sees it while it is refilled. */
void route_target_list_finish(struct nb_cb_apply_finish_args *args)
{
	const char *name = lyd_get_value(lyd_child(args->dnode));
	const struct lyd_node *child;

	route_target_list_remove(name);
	LY_LIST_FOR (lyd_child_no_keys(args->dnode), child) {
		const struct lyd_node *action = lyd_child_no_keys(child);
		struct list_entry entry;

		list_entry_parse(lyd_get_value(action->next), &entry);
		entry.permits = strmatch(lyd_get_value(action), "permit");
		route_target_list_put(name, yang_dnode_get_uint32(lyd_child(child), NULL), &entry);
	}
}

int route_target_list_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		route_target_list_remove(lyd_get_value(lyd_child(args->dnode)));
	return NB_OK;
}
