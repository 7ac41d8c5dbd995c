// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Northbound callbacks for operational state.
 *
 * Northbound steps through lists, where the features offer visitors. So an instance's state is
 * collected when a walk reaches it, and the list entries are the nodes of that snapshot. No list
 * has a lookup_next callback, so no walk outlasts the event that started it.
 */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/northbound/snapshot.h"

static struct lyd_node *snapshot;
static struct event *cleanup;

void state_release(void)
{
	event_cancel(&cleanup);
	lyd_free_all(snapshot);
	snapshot = NULL;
}

static void walk_ended(struct event *event)
{
	state_release();
}

static const void *enter_instance(struct bgp *bgp)
{
	state_release();
	if (bgp) {
		snapshot = snapshot_take(bgp);
		event_add_event(bm->master, walk_ended, NULL, 0, &cleanup);
	}
	return snapshot;
}

const void *state_next_instance(struct nb_cb_get_next_args *args)
{
	const struct bgp *previous = args->list_entry ? instance_of(args->list_entry) : NULL;
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		if (!previous && instance_named(instance_name(bgp)) == bgp)
			return enter_instance(bgp);
		if (bgp == previous)
			previous = NULL;
	}
	return NULL;
}

const void *state_find_instance(struct nb_cb_lookup_entry_args *args)
{
	return enter_instance(instance_named(args->keys->key[0]));
}

static const struct lyd_node *named_from(const struct lyd_node *node, const char *name)
{
	while (node && !strmatch(LYD_NAME(node), name))
		node = node->next;
	return node;
}

const void *state_next(struct nb_cb_get_next_args *args, const char *list)
{
	const struct lyd_node *entry = args->list_entry;

	return named_from(entry ? entry->next : lyd_child(args->parent_list_entry), list);
}

static bool has_keys(const struct lyd_node *entry, const struct yang_list_keys *keys)
{
	const struct lyd_node *key = lyd_child(entry);

	for (unsigned int i = 0; i < keys->num; i++, key = key->next)
		if (!strmatch(lyd_get_value(key), keys->key[i]))
			return false;
	return true;
}

const void *state_find(struct nb_cb_lookup_entry_args *args, const char *list)
{
	const struct lyd_node *entry = named_from(lyd_child(args->parent_list_entry), list);

	while (entry && !has_keys(entry, args->keys))
		entry = named_from(entry->next, list);
	return entry;
}

int state_keys(struct nb_cb_get_keys_args *args)
{
	struct yang_list_keys *keys = args->keys;

	keys->num = 0;
	for (const struct lyd_node *key = lyd_child(args->list_entry);
	     key && lysc_is_key(key->schema); key = key->next)
		strlcpy(keys->key[keys->num++], lyd_get_value(key), sizeof(keys->key[0]));
	return NB_OK;
}

struct yang_data *state_leaf(struct nb_cb_get_elem_args *args)
{
	const struct lyd_node *leaf = named_from(lyd_child(args->list_entry),
						 strrchr(args->xpath, '/') + 1);

	return leaf ? yang_data_new(args->xpath, lyd_get_value(leaf)) : NULL;
}
