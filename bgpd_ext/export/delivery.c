// SPDX-License-Identifier: GPL-2.0-or-later
/* The job that sends a constrained subgroup's routes to the members that want them. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_io.h"

#include "bgpd_ext/export/member.h"
#include "bgpd_ext/export/packer.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/targets/constraint.h"

#define WITHDRAWALS_AT_ONCE 1024

/* A route that leaves the partition with this number, or that was in none. */
struct route_move {
	uint32_t from;
	uint32_t order; /* keeps the sort stable */
	struct bgp_adj_out *adj;
};

static bool has_room(const struct peer_af *paf)
{
	return stream_fifo_count_safe(paf->peer->connection->obuf) < bm->outq_limit;
}

static void send_packet(struct member *member, struct bpacket *packet)
{
	paf_send_packet(member->paf, packet);
	member->has_output = true;
}

static void send_change(struct member *member, struct bpacket *packet)
{
	member->excess = has_room(member->paf) ? 0 : member->excess + 1;
	send_packet(member, packet);
}

/* Wakes the writer of each member that was given packets. Call it before a member leaves. */
static void start_writing(struct update_subgroup *subgroup)
{
	struct peer_af *paf;

	SUBGRP_FOREACH_PEER (subgroup, paf) {
		if (member_of(paf)->has_output)
			bgp_writes_on(paf->peer->connection);
		member_of(paf)->has_output = false;
	}
}

static void add_move(struct route_move **moves, struct bgp_adj_out *adj)
{
	struct route_move move = { partition_number_of(adj), darr_len(*moves), adj };

	darr_push(*moves, move);
}

static int by_partition(const void *a, const void *b)
{
	const struct route_move *one = a, *other = b;

	return numcmp(one->from, other->from) ?: numcmp(one->order, other->order);
}

static void pack_withdrawals(struct update_subgroup *subgroup, const struct route_move *moves,
			     uint count, struct bpacket ***packets)
{
	struct packer packer;

	packer_begin(&packer, subgroup);
	for (uint i = 0; i < count; i++)
		packer_withdraw(&packer, moves[i].adj);
	packer_finish(&packer, packets);
}

static bool lacks(const struct member *member, uint32_t number)
{
	return number != NO_SET && !member_holds(member, number);
}

/* The routes come from one partition. Members that hold that, and not the new one, lose them. */
static void follow_run(struct update_subgroup *subgroup, const struct route_move *moves, uint count,
		       uint32_t to)
{
	struct bpacket **withdrawals = NULL, **packet;
	struct peer_af *paf;

	SUBGRP_FOREACH_PEER (subgroup, paf) {
		struct member *member = member_of(paf);

		member->hidden += count * (lacks(member, to) - lacks(member, moves->from));
		if (!member_holds(member, moves->from) || member_holds(member, to))
			continue;
		if (!withdrawals)
			pack_withdrawals(subgroup, moves, count, &withdrawals);
		darr_foreach_p (withdrawals, packet)
			send_change(member, *packet);
	}
	packets_free(&withdrawals);
}

static void follow_moves(struct update_subgroup *subgroup, struct route_move *moves, uint32_t to)
{
	if (darr_len(moves) > 1)
		qsort(moves, darr_len(moves), sizeof(*moves), by_partition);
	for (uint first = 0, end = 0; first < darr_len(moves); first = end) {
		while (end < darr_len(moves) && moves[end].from == moves[first].from)
			end++;
		follow_run(subgroup, &moves[first], end - first, to);
	}
}

static void send_withdrawals(struct update_subgroup *subgroup)
{
	struct route_move *moves = NULL, *move;
	struct bgp_advertise *queued;

	frr_each (bgp_adv_fifo, &subgroup->sync->withdraw, queued) {
		if (darr_len(moves) == WITHDRAWALS_AT_ONCE)
			break;
		add_move(&moves, queued->adj);
	}
	follow_moves(subgroup, moves, NO_SET);
	darr_foreach_p (moves, move) {
		bgp_adj_out_prepare(subgroup, move->adj->dest);
		/* Now, or delivery_route_freed() would count the route a second time. */
		partition_remove(move->adj);
		subgroup->scount--;
		bgp_adj_out_remove_subgroup(move->adj->dest, move->adj, subgroup);
	}
	darr_free(moves);
}

void delivery_route_packed(struct bgp_adj_out *adj, struct bgp_path_info *path)
{
	struct ext_subgroup *state = ext_subgroup_find(adj->subgroup);

	if (!state)
		return;
	if (!state->delivery.packing) {
		partition_remove(adj);
		state->partitions.is_complete = false;
		if (state->partitions.is_cursor_open)
			partitions_interrupt(&state->partitions);
		return;
	}
	if (partition_number_of(adj) != partition_number(state->delivery.packing))
		add_move(&state->delivery.moves, adj);
	partition_put(state->delivery.packing, adj, path);
}

enum progress {
	SERVED,
	SLICE_ENDED,
	PARTITION_HALF_PACKED,
	PARTITION_OUTDATED,
};

/*
 * Sends the member the set's partition, or its withdrawal, if the filter now calls for that. Once
 * packing has begun it goes on, or changes that keep coming would never let a large one finish.
 */
static enum progress settle_set(struct member *member, uint32_t number, bool resumes,
				const struct slice *slice)
{
	struct partition *partition = partition_find(member->paf->subgroup, number);
	const struct sent_targets *set = sent_targets_at(number);
	bool wanted = set && member_wants(member->paf, &set->route);
	struct bpacket **packets, **packet;

	if (partition && wanted != member_holds(member, number)) {
		if (wanted && !resumes && partition_is_outdated(partition))
			return PARTITION_OUTDATED;
		if (!partition_packets(partition, wanted, slice, &packets))
			return PARTITION_HALF_PACKED;
		darr_foreach_p (packets, packet)
			send_packet(member, *packet);
		member->hidden += wanted ? -partition_size(partition) : partition_size(partition);
	}
	member_settle(member, number, wanted);
	return SERVED;
}

/* A member leaves a set even with a full queue. Returns false if the slice ends first. */
static bool settle_holders(struct ext_subgroup *state, uint32_t number, const struct slice *slice)
{
	struct peer_af *paf;

	if (state->cow.parent)
		return true;
	SUBGRP_FOREACH_PEER (state->subgroup, paf)
		if (member_is_due(member_of(paf), number) && member_holds(member_of(paf), number) &&
		    settle_set(member_of(paf), number, false, slice) != SERVED)
			return false;
	return true;
}

/* bgpd packs the first queued route, and those with the same attributes, into its packet queue. */
static void pack_and_send(struct update_subgroup *subgroup, struct partition *partition)
{
	struct delivery *delivery = &ext_subgroup_of(subgroup)->delivery;
	uint32_t number = partition_number(partition), size = partition_size(partition);
	struct bpacket *packet;
	struct peer_af *paf;

	delivery->packing = partition;
	packet = subgroup_update_packet(subgroup);
	if (packet)
		partition_keep(partition, packet, size);
	SUBGRP_FOREACH_PEER (subgroup, paf) {
		if (packet && member_holds(member_of(paf), number))
			send_change(member_of(paf), packet);
		bpacket_queue_advance_peer(paf);
	}
	follow_moves(subgroup, delivery->moves, number);
	darr_free(delivery->moves);
	delivery->packing = NULL;
}

/* Returns false if the slice has ended before the UPDATE could be sent. */
static bool send_update(struct ext_subgroup *state, const struct slice *slice)
{
	const struct attr *attr = bgp_adv_fifo_first(&state->subgroup->sync->update)->baa->attr;
	struct partition *partition = partition_open(state->subgroup, attr);
	bool is_settled = settle_holders(state, partition_number(partition), slice);

	if (is_settled)
		pack_and_send(state->subgroup, partition);
	partition_close(partition);
	return is_settled;
}

/*
 * Moves the members that read too slowly to a subgroup of their own. That includes members which
 * are only half of outq_limit past a full queue: each would soon need another copy of the
 * Adj-RIB-Out.
 */
static void split_off_slow_members(struct update_subgroup *subgroup)
{
	struct peer_af **slow = NULL, *paf;

	SUBGRP_FOREACH_PEER (subgroup, paf)
		if (!has_room(paf) && member_of(paf)->excess >= bm->outq_limit / 2)
			darr_push(slow, paf);
	if (slow && darr_ilen(slow) < subgroup->peer_count) {
		start_writing(subgroup);
		ext_subgroup_delay_merge(ext_subgroup_of(
			update_subgroup_fork(subgroup->update_group, slow, darr_len(slow))));
	}
	darr_free(slow);
}

/* Returns false if every member's output queue is full. */
static bool make_room(struct update_subgroup *subgroup)
{
	bool any_has_room = false, any_is_behind = false;
	struct peer_af *paf;

	SUBGRP_FOREACH_PEER (subgroup, paf) {
		any_has_room = any_has_room || has_room(paf);
		any_is_behind |= member_of(paf)->excess >= bm->outq_limit && !has_room(paf);
	}
	if (any_has_room && any_is_behind)
		split_off_slow_members(subgroup);
	return any_has_room;
}

void delivery_inherit(struct ext_subgroup *child, const struct ext_subgroup *parent)
{
	child->partitions.is_complete = parent->partitions.is_complete;
	child->interval.began = parent->interval.began;
	if (subgroup_is_constrained(child->subgroup))
		delivery_schedule(child->subgroup);
}

static bool has_changes(struct ext_subgroup *state)
{
	return subgroup_packets_to_build(state->subgroup) && !interval_holds_changes(state);
}

/* Returns false if the slice has ended first. */
static bool send_changes(struct ext_subgroup *state, const struct slice *slice)
{
	struct update_subgroup *subgroup = state->subgroup;

	while (has_changes(state) && make_room(subgroup)) {
		if (bgp_adv_fifo_count(&subgroup->sync->withdraw))
			send_withdrawals(subgroup);
		else if (!send_update(state, slice))
			return false;
		if (!subgroup_packets_to_build(subgroup))
			interval_begin(state);
		else if (slice_is_over(slice))
			return false;
	}
	return true;
}

static enum progress serve_member(struct member *member, bool resumes, const struct slice *slice)
{
	uint32_t number;

	while (member->has_due && has_room(member->paf) && member_find_due(member, &number)) {
		enum progress progress = settle_set(member, number, resumes, slice);

		if (progress != SERVED)
			return progress;
		if (slice_is_over(slice))
			return SLICE_ENDED;
		resumes = false;
	}
	return SERVED;
}

static struct peer_af *member_after(const struct peer_af *paf)
{
	return LIST_NEXT(paf, subgrp_train) ?: SUBGRP_PFIRST(paf->subgroup);
}

/* The members take turns, but one whose partition is half packed goes on. */
static enum progress serve_members(struct ext_subgroup *state, const struct slice *slice)
{
	struct peer_af *paf = SUBGRP_PFIRST(state->subgroup), *each;
	enum progress progress = SERVED;

	if (state->cow.parent)
		return SERVED;
	SUBGRP_FOREACH_PEER (state->subgroup, each)
		if (each == state->delivery.served)
			paf = each;
	state->delivery.is_half_packed &= paf == state->delivery.served;
	for (int i = 0; progress == SERVED && i < state->subgroup->peer_count; i++) {
		progress = serve_member(member_of(paf), state->delivery.is_half_packed, slice);
		state->delivery.is_half_packed = progress == PARTITION_HALF_PACKED;
		if (!state->delivery.is_half_packed)
			paf = member_after(paf);
	}
	state->delivery.served = paf;
	return progress;
}

/* bgpd's packet queue may hold a default route, or UPDATEs from before RT Constraint applied. */
static void prepare_members(struct update_subgroup *subgroup)
{
	bool has_sent_routes = subgroup_packed_count(subgroup) > 0;
	struct peer_af *paf;

	SUBGRP_FOREACH_PEER (subgroup, paf) {
		struct member *member = member_of(paf) ?: member_new(paf, has_sent_routes);

		while (paf->next_pkt_to_send->buffer) {
			send_packet(member, paf->next_pkt_to_send);
			bpacket_queue_advance_peer(paf);
		}
	}
}

static bool is_released(const struct peer_af *paf)
{
	return !member_of(paf)->hidden &&
	       !constraint_applies(paf->peer, scope_of(paf->afi, paf->safi));
}

/*
 * Returns to bgpd's own update groups each member that is no longer filtered and lacks no route.
 * Every such member's record is freed before the first is moved, so that they stay together.
 */
static void release_members(struct update_subgroup *subgroup)
{
	struct peer_af **released = NULL, **each, *paf;

	SUBGRP_FOREACH_PEER (subgroup, paf) {
		if (is_released(paf)) {
			member_free(paf);
			darr_push(released, paf);
		}
	}
	darr_foreach_p (released, each)
		update_groups_move((*each)->peer, (*each)->afi, (*each)->safi);
	darr_free(released);
}

static bool deliver(struct job *job, const struct slice *slice)
{
	struct ext_subgroup *state = container_of(job, struct ext_subgroup, delivery.job);
	struct delivery *delivery = &state->delivery;
	enum progress progress = SLICE_ENDED;
	bool finished = false;

	if (!subgroup_is_constrained(state->subgroup) ||
	    bgp_updates_are_held(state->bgp, SUBGRP_AFI(state->subgroup),
				 SUBGRP_SAFI(state->subgroup)))
		return true;
	if (!partitions_complete(state->subgroup, slice))
		return false;
	prepare_members(state->subgroup);

	if (!delivery->changes_go_first)
		progress = serve_members(state, slice);
	if (progress == PARTITION_OUTDATED)
		interval_end(state);
	if (delivery->changes_go_first || progress == SERVED || progress == PARTITION_OUTDATED)
		finished = send_changes(state, slice) && progress == SERVED;
	delivery->changes_go_first = !delivery->changes_go_first && progress == SLICE_ENDED;

	start_writing(state->subgroup);
	if (finished)
		release_members(state->subgroup);
	return finished;
}

/*
 * bgpd sends End-of-RIB and End-of-Route-Refresh as it looks for UPDATEs. 10.3 also ends a forced
 * walk there.
 */
static bool awaits_the_end(const struct peer_af *paf)
{
	uint16_t flags = paf->peer->af_sflags[paf->afi][paf->safi];

	return !CHECK_FLAG(flags, PEER_STATUS_EOR_SEND) ||
	       CHECK_FLAG(flags, PEER_STATUS_BORR_SEND) ||
	       CHECK_FLAG(paf->subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES);
}

static void delivery_end(struct job *job, bool finished)
{
	struct ext_subgroup *state = container_of(job, struct ext_subgroup, delivery.job);
	struct peer_af *paf;

	partitions_interrupt(&state->partitions);
	if (!finished)
		return;
	SUBGRP_FOREACH_PEER (state->subgroup, paf)
		if (awaits_the_end(paf))
			export_session_wake(paf->peer);
	update_subgroup_trigger_merge_check(state->subgroup, 0);
}

DEFINE_JOB_TYPE(ext_deliver_routes, .step = deliver, .end = delivery_end);

bool delivery_packs(const struct update_subgroup *subgroup)
{
	return subgroup->update_group && subgroup_is_constrained(subgroup) &&
	       !is_stand_in(subgroup);
}

void delivery_schedule(struct update_subgroup *subgroup)
{
	struct ext_subgroup *state = ext_subgroup_of(subgroup);

	job_schedule(&state->delivery.job, &ext_deliver_routes, &state->jobs);
}

void delivery_offer(struct peer_af *paf)
{
	struct ext_subgroup *state = ext_subgroup_of(paf->subgroup);
	const struct member *member = member_of(paf);

	if (!member || (member->has_due && !state->cow.parent) || has_changes(state))
		delivery_schedule(paf->subgroup);
}

void delivery_filter_changed(struct peer_af *paf, const struct rt_membership *membership)
{
	struct member *member = member_of(paf);

	if (!paf->subgroup || !subgroup_is_constrained(paf->subgroup))
		return;
	if (subgroup_is_counted(paf->subgroup))
		subgroup_walk_table(paf->subgroup);
	if (member)
		member_mark_due(member, membership);
	if (!member || member->has_due)
		delivery_schedule(paf->subgroup);
}

/* In a live subgroup, this is a default route whose place default-originate takes. */
void delivery_route_freed(struct bgp_adj_out *adj)
{
	struct peer_af *paf;

	SUBGRP_FOREACH_PEER (adj->subgroup, paf)
		if (member_of(paf))
			member_of(paf)->hidden -= lacks(member_of(paf), partition_number_of(adj));
	partition_remove(adj);
}

bool delivery_hides(const struct peer_af *paf, const struct bgp_adj_out *adj)
{
	struct route_targets queued;

	if (adj->attr)
		return member_of(paf) && lacks(member_of(paf), partition_number_of(adj));
	if (!bgp_adj_out_attr(adj))
		return false;
	queued = attr_route_targets(bgp_adj_out_attr(adj));
	return !member_wants(paf, &queued);
}

uint32_t delivery_hidden_count(const struct peer_af *paf)
{
	return member_of(paf) ? member_of(paf)->hidden : 0;
}
