// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The owners of the module's state: one record for each of bgpd's instances and peers.
 *
 * A record hangs on the module_data of bgpd's own object, so finding it costs no lookup. Each part
 * of the module has a member here, whose type only that part knows. The part allocates its member
 * when it first needs it, so a feature that is not used costs one pointer. The third owner is the
 * subgroup, whose record is in export/subgroup.h.
 *
 * Invariants:
 * - A part finds its state for an instance or a peer through the record alone. It may also link
 *   that state into a list of its own, in order to visit all of it.
 * - lifecycle.c is the only teardown. It calls each part in a written order, and each part frees
 *   its member and sets it to NULL. The record's jobs are then cancelled, and the record is freed.
 * - A peer's record is freed when the peer is deleted. Routes keep the peer itself locked for a
 *   while, in which ext_peer_find() returns NULL and ext_peer_of() must not be called.
 * - An instance's record is emptied, but for the target indexes, when the instance is deleted. It
 * is freed with the instance. bgpd may hide a default instance between the two, and use it again.
 */
#ifndef EXT_CORE_OWNERS_H
#define EXT_CORE_OWNERS_H

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/core/scope.h"

PREDECL_DLIST(ext_instances);

/* Why an instance's own imports can need the default membership. */
enum {
	CAUSE_WILDCARD,
	CAUSE_AUTOMATIC,
	OWN_DEFAULT_CAUSES
};

struct ext_instance {
	struct ext_instances_item item;
	struct bgp *bgp;
	struct owned_jobs_head jobs;

	/* Each member from here on is a pointer, or an array of pointers. */
	struct instance_settings *settings;
	struct target_index *target_indexes[AFI_MAX][SAFI_MAX];
	struct range_walks *range_walks;
	struct adj_out_copies *adj_out_copies;
	struct vrf_bitmasks *vrf_bitmasks;
	struct marking_walk *marking_walk;

	struct ext_table *tables[FAMILY_COUNT];
	struct static_memberships *static_memberships;
	struct default_demand *default_demand;
	const char *own_default_causes[OWN_DEFAULT_CAUSES]; /* static phrases */

	struct installed_policies *installed_policies;
	struct peer_selectors *peer_selectors;
	struct guards *guards;
	struct policy_store *policy_store;
	struct policy_history *policy_history;
	struct reporter *reporter;

	struct configured_policies *configured_policies;
	struct file_policies *file_policies;
	struct originated_policies *originated_policies;
	struct pending_guards *pending_guards;
	struct policy_edit *edit;
};

/* A neighbor, the configuration of a peer group, or the peer of an incoming connection. */
struct ext_peer {
	struct peer *peer;
	struct owned_jobs_head jobs;

	/* Each member from here on is a pointer, or an array of pointers. */
	struct neighbor_settings *settings;
	struct export_session *export;
	struct foreign_sender *foreign_sender;
	struct peer_constraint *constraint;

	struct ext_peer_af *afs[FAMILY_COUNT];
	struct default_peer *default_peer;
	struct dropped_routes *dropped_routes;
	struct proxy_review *proxy_review;
};

static inline struct ext_instance *ext_instance_find(const struct bgp *bgp)
{
	return bgp->module_data;
}

static inline struct ext_peer *ext_peer_find(const struct peer *peer)
{
	return peer->module_data;
}

/* A part's member of the record, or NULL if there is no record. Neither makes one. */
#define EXT_INSTANCE_PART(bgp, member)                                                             \
	(ext_instance_find(bgp) ? ext_instance_find(bgp)->member : NULL)
#define EXT_PEER_PART(peer, member) (ext_peer_find(peer) ? ext_peer_find(peer)->member : NULL)

/* Each makes the record if there is none yet. */
struct ext_instance *ext_instance_of(struct bgp *bgp);
struct ext_peer *ext_peer_of(struct peer *peer);

/* No new work is started for an instance that bgpd is deleting. */
static inline bool ext_instance_is_going(const struct bgp *bgp)
{
	return bm->terminating || CHECK_FLAG(bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS);
}

void ext_instance_cancel_jobs(struct bgp *bgp);

/* Any instance that still has a record, or NULL. */
struct bgp *ext_instance_any(void);

/* The last step of a teardown. Each asserts that every part has freed its member. */
void ext_instance_free(struct bgp *bgp);
void ext_peer_free(struct peer *peer);

#endif
