// SPDX-License-Identifier: GPL-2.0-or-later
/* Lists a subgroup's packed routes by their targets, and packs such a list on demand. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_label.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/member.h"
#include "bgpd_ext/export/packer.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, PARTITION, "Partition of an Adj-RIB-Out");
DEFINE_MTYPE_STATIC(EXT, PACKED_ROUTE, "Route in a partition");

#define ROUTES_PER_PACKER 1024
/* Routes that came in smaller UPDATEs are better packed again, together. */
#define ROUTES_IN_A_KEPT_UPDATE 32

PREDECL_DLIST(packed_routes);

/* bgpd forgets the path once it has packed an entry, and replaces the labels as it queues one. */
struct packed_route {
	struct packed_routes_item item;
	struct partition *partition;
	struct bgp_adj_out *adj;
	struct bgp_path_info *path; /* locked; NULL only if the route's withdrawal is queued */
	struct bgp_labels *labels;
};

DECLARE_DLIST(packed_routes, struct packed_route, item);

struct packed_updates {
	struct bpacket **packets;  /* a darr */
	struct packed_route *last; /* the packets cover the routes up to this one */
	uint32_t covered;
};

struct partition {
	struct update_subgroup *subgroup;
	struct sent_targets *set;
	struct packed_routes_head routes;
	bool is_open;
	struct packed_updates updates[2]; /* withdrawals, and announcements */
	uint64_t packed_in;		  /* the ID of the update group that they are for */
};

static struct partitions *partitions_of(const struct update_subgroup *subgroup)
{
	return &ext_subgroup_find(subgroup)->partitions;
}

static void forget_updates(struct partition *partition)
{
	for (size_t i = 0; i < array_size(partition->updates); i++) {
		packets_free(&partition->updates[i].packets);
		partition->updates[i] = (struct packed_updates){};
	}
}

struct partition *partition_find(const struct update_subgroup *subgroup, uint32_t number)
{
	struct partition **by_number = partitions_of(subgroup)->by_number;

	return number < darr_len(by_number) ? by_number[number] : NULL;
}

/* Takes over the reference to the set. */
static struct partition *partition_get(struct update_subgroup *subgroup, struct sent_targets *set)
{
	struct partition *partition = partition_find(subgroup, set->number);

	if (partition) {
		sent_targets_unintern(&set);
		return partition;
	}
	partition = XCALLOC(MTYPE_PARTITION, sizeof(*partition));
	partition->subgroup = subgroup;
	partition->set = set;
	packed_routes_init(&partition->routes);
	while (darr_len(partitions_of(subgroup)->by_number) <= set->number)
		darr_push(partitions_of(subgroup)->by_number, NULL);
	return partitions_of(subgroup)->by_number[set->number] = partition;
}

static void free_if_empty(struct partition *partition)
{
	if (partition->is_open || partition_size(partition))
		return;
	partitions_of(partition->subgroup)->by_number[partition->set->number] = NULL;
	sent_targets_unintern(&partition->set);
	XFREE(MTYPE_PARTITION, partition);
}

struct partition *partition_open(struct update_subgroup *subgroup, const struct attr *attr)
{
	struct sent_targets *set = sent_targets_intern(attr);
	struct partition *partition;

	if (set->references == 1)
		members_settle_new(set);
	partition = partition_get(subgroup, set);
	partition->is_open = true;
	return partition;
}

void partition_close(struct partition *partition)
{
	partition->is_open = false;
	free_if_empty(partition);
}

uint32_t partition_number(const struct partition *partition)
{
	return partition->set->number;
}

uint32_t partition_size(const struct partition *partition)
{
	return packed_routes_count(&partition->routes);
}

bool partition_is_outdated(const struct partition *partition)
{
	const struct packed_route *route;

	if (!subgroup_packets_to_build(partition->subgroup))
		return false;
	frr_each (packed_routes_const, &partition->routes, route)
		if (route->adj->adv)
			return true;
	return false;
}

uint32_t partition_number_of(const struct bgp_adj_out *adj)
{
	const struct packed_route *route = adj->module_data;

	return route ? partition_number(route->partition) : NO_SET;
}

static void add_route(struct partition *partition, struct bgp_adj_out *adj,
		      struct bgp_path_info *path, struct bgp_labels *labels)
{
	struct packed_route *route = XMALLOC(MTYPE_PACKED_ROUTE, sizeof(*route));

	*route = (struct packed_route){ .partition = partition,
					.adj = adj,
					.path = path ? bgp_path_info_lock(path) : NULL,
					.labels = bgp_labels_intern(labels) };
	adj->module_data = route;
	packed_routes_add_tail(&partition->routes, route);
}

void partition_remove(struct bgp_adj_out *adj)
{
	struct packed_route *route = adj->module_data;

	if (!route)
		return;
	packed_routes_del(&route->partition->routes, route);
	forget_updates(route->partition);
	free_if_empty(route->partition);
	if (route->path)
		bgp_path_info_unlock(route->path);
	bgp_labels_unintern(&route->labels);
	XFREE(MTYPE_PACKED_ROUTE, adj->module_data);
}

/* The path that an entry stands for by now, or failing that any path of its prefix. */
static struct bgp_path_info *path_of(const struct bgp_adj_out *adj)
{
	struct bgp_path_info *first = bgp_dest_get_bgp_path_info(adj->dest), *path = first;

	if (!adj->addpath_tx_id)
		return choice_best_for(adj->dest, subgroup_member(adj->subgroup)) ?: first;
	while (path && subgroup_path_id(adj->subgroup, path) != adj->addpath_tx_id)
		path = path->next;
	return path ?: first;
}

/* A queued route outlives its path if an equal path has taken over meanwhile. */
void partition_put(struct partition *partition, struct bgp_adj_out *adj, struct bgp_path_info *path)
{
	assert(partition->is_open);
	partition_remove(adj);
	if (!path || CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
		path = path_of(adj) ?: path;
	add_route(partition, adj, path, adj->labels);
}

/* So no path stays locked for long after bgpd has removed it. */
void partition_follow_path(struct bgp_adj_out *adj, struct bgp_path_info *path)
{
	struct packed_route *route = adj->module_data;

	bgp_path_info_lock(path);
	if (route->path)
		bgp_path_info_unlock(route->path);
	route->path = path;
}

void partition_copy(struct bgp_adj_out *copy, const struct bgp_adj_out *adj)
{
	const struct packed_route *route = adj->module_data;

	route->partition->set->references++;
	add_route(partition_get(copy->subgroup, route->partition->set), copy, route->path,
		  route->labels);
}

static void take_in(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	for (struct bgp_adj_out *adj = bgp_adj_out_first(dest, subgroup); adj;
	     adj = bgp_adj_out_next(adj)) {
		struct partition *partition;

		if (!adj->attr || adj->module_data)
			continue;
		partition = partition_open(subgroup, adj->attr);
		partition_put(partition, adj, NULL);
		partition_close(partition);
	}
}

bool partitions_complete(struct update_subgroup *subgroup, const struct slice *slice)
{
	struct partitions *partitions = partitions_of(subgroup);
	struct bgp_dest *dest;

	if (partitions->is_complete)
		return true;
	if (!partitions->is_cursor_open && subgroup->scount)
		cursor_over_table(&partitions->cursor, subgroup_table(subgroup));
	partitions->is_cursor_open = true;
	while ((dest = cursor_next(&partitions->cursor))) {
		take_in(subgroup, dest);
		bgp_dest_unlock_node(dest);
		if (slice_is_over(slice))
			return false;
	}
	partitions->is_cursor_open = false;
	return partitions->is_complete = true;
}

void partitions_interrupt(struct partitions *partitions)
{
	cursor_close(&partitions->cursor);
	partitions->is_cursor_open = false;
}

static struct packed_updates *updates_of(struct partition *partition, bool announce)
{
	if (partition->packed_in != partition->subgroup->update_group->id)
		forget_updates(partition);
	partition->packed_in = partition->subgroup->update_group->id;
	return &partition->updates[announce];
}

void partition_keep(struct partition *partition, const struct bpacket *packet, uint32_t size_before)
{
	struct packed_updates *updates = updates_of(partition, true);
	struct bpacket *copy;

	if (updates->covered != size_before ||
	    partition_size(partition) < size_before + ROUTES_IN_A_KEPT_UPDATE)
		return;
	copy = bpacket_alloc();
	copy->buffer = stream_dup(packet->buffer);
	copy->arr = packet->arr;
	darr_push(updates->packets, copy);
	updates->last = packed_routes_last(&partition->routes);
	updates->covered = partition_size(partition);
}

static void pack_more(struct partition *partition, struct packed_updates *updates, bool announce)
{
	struct packed_route *route = updates->last
					     ? packed_routes_next(&partition->routes, updates->last)
					     : packed_routes_first(&partition->routes);
	struct packer packer;

	packer_begin(&packer, partition->subgroup);
	for (int i = 0; route && i < ROUTES_PER_PACKER; i++) {
		if (!announce)
			packer_withdraw(&packer, route->adj);
		else if (route->path)
			packer_announce(&packer, route->adj, route->path, route->labels);
		updates->last = route;
		updates->covered++;
		route = packed_routes_next(&partition->routes, route);
	}
	packer_finish(&packer, &updates->packets);
}

bool partition_packets(struct partition *partition, bool announce, const struct slice *slice,
		       struct bpacket ***packets)
{
	struct packed_updates *updates = updates_of(partition, announce);
	const struct packed_route *last = packed_routes_last(&partition->routes);

	while (updates->last != last) {
		pack_more(partition, updates, announce);
		if (updates->last != last && slice_is_over(slice))
			return false;
	}
	*packets = updates->packets;
	return true;
}
