// SPDX-License-Identifier: GPL-2.0-or-later
/* Northbound callbacks for route target lists. */
#include <zebra.h>

#include "lib/darr.h"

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

static int by_sequence(const void *a, const void *b)
{
	return list_entry_order(*(const struct lyd_node *const *)a,
				*(const struct lyd_node *const *)b);
}

void route_target_list_finish(struct nb_cb_apply_finish_args *args)
{
	const struct lyd_node **nodes = NULL, **node, *child;
	struct list_entry *entries = NULL;

	LY_LIST_FOR (lyd_child_no_keys(args->dnode), child)
		darr_push(nodes, child);
	if (nodes)
		qsort(nodes, darr_len(nodes), sizeof(const struct lyd_node *), by_sequence);
	darr_foreach_p (nodes, node) {
		const struct lyd_node *action = lyd_child_no_keys(*node);
		struct list_entry *entry = darr_append(entries);

		list_entry_parse(lyd_get_value(action->next), entry);
		entry->permits = strmatch(lyd_get_value(action), "permit");
	}
	darr_free(nodes);
	route_target_list_set(lyd_get_value(lyd_child(args->dnode)), entries);
}

int route_target_list_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		route_target_list_set(lyd_get_value(lyd_child(args->dnode)), NULL);
	return NB_OK;
}
