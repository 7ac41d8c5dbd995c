// SPDX-License-Identifier: GPL-2.0-or-later
/* Collects an edit's changes to the guards, puts them in force together, and prints the guards. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/source/pending_guards.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, PENDING_GUARDS, "Pending change of guards");

struct lifted_setting {
	struct peer *peer; /* locked */
	enum neighbor_setting setting;
	scope_t scope;
};

struct pending_guards {
	struct guard_set wanted;
	bool renews[GUARD_LIST_COUNT];
	struct guard_list *given[GUARD_LIST_COUNT];
	struct lifted_setting *lifted; /* a darr */
	bool has_slip;
};

static struct pending_guards *pending_find(const struct bgp *bgp)
{
	return EXT_INSTANCE_PART(bgp, pending_guards);
}

static struct pending_guards *pending_of(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_of(bgp);

	if (!instance->pending_guards) {
		instance->pending_guards = XCALLOC(MTYPE_PENDING_GUARDS,
						   sizeof(struct pending_guards));
		guard_set_assign(&instance->pending_guards->wanted, guards_in_force(bgp));
	}
	return instance->pending_guards;
}

const struct guard_set *pending_guards_wanted(const struct bgp *bgp)
{
	return pending_find(bgp) ? &pending_find(bgp)->wanted : guards_in_force(bgp);
}

static struct guard_set resulting_set(const struct bgp *bgp, bool has_slip)
{
	return has_slip ? guard_set_tightened(guards_in_force(bgp), pending_guards_wanted(bgp))
			: *pending_guards_wanted(bgp);
}

/* Whether the guard's copy outlasts the edit. If not, it gets the given list or a new copy. */
static bool keeps_list(const struct bgp *bgp, enum guard_list_kind kind, bool has_slip)
{
	const struct pending_guards *pending = pending_find(bgp);

	return guards_list(bgp, kind) &&
	       (!pending || has_slip || (!pending->renews[kind] && !pending->given[kind]));
}

static void put_in_force(struct bgp *bgp, bool has_slip)
{
	struct pending_guards *pending = pending_find(bgp);
	struct guard_set set = resulting_set(bgp, has_slip);
	struct guard_list *lists[GUARD_LIST_COUNT] = {};

	for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++) {
		if (!set.names[kind] || keeps_list(bgp, kind, has_slip))
			continue;
		lists[kind] = pending->given[kind] ?: guard_list_copy(kind, set.names[kind]);
		pending->given[kind] = NULL;
	}
	if (guards_replace(bgp, &set, lists))
		policy_store_guards_changed(bgp);
}

void pending_guards_want(struct bgp *bgp, const struct guard_set *wanted)
{
	guard_set_assign(&pending_of(bgp)->wanted, wanted);
	if (!installed_policies_exist(bgp))
		put_in_force(bgp, true);
}

void pending_guards_renew(struct bgp *bgp, enum guard_list_kind kind)
{
	pending_of(bgp)->renews[kind] = true;
}

struct guard_list *pending_guards_given(struct bgp *bgp, enum guard_list_kind kind)
{
	struct pending_guards *pending = pending_of(bgp);

	if (!pending->given[kind])
		pending->given[kind] = guard_list_new(kind);
	return pending->given[kind];
}

void pending_guards_forget_given(struct bgp *bgp, enum guard_list_kind kind)
{
	guard_list_free(&pending_of(bgp)->given[kind]);
	pending_guards_renew(bgp, kind);
}

void pending_guards_lift(struct peer *peer, enum neighbor_setting setting, scope_t scope, bool lift)
{
	struct pending_guards *pending = lift ? pending_of(peer->bgp) : pending_find(peer->bgp);

	if (lift) {
		*darr_append(pending->lifted) = (struct lifted_setting){ peer_lock(peer), setting,
									 scope };
		return;
	}
	for (uint i = pending ? darr_len(pending->lifted) : 0; i--;) {
		if (pending->lifted[i].peer == peer && pending->lifted[i].setting == setting) {
			peer_unlock(peer);
			darr_remove(pending->lifted, i);
		}
	}
}

bool pending_guards_lifts(const struct peer *peer, enum neighbor_setting setting)
{
	const struct pending_guards *pending = pending_find(peer->bgp);

	for (uint i = 0; pending && !pending->has_slip && i < darr_len(pending->lifted); i++)
		if (pending->lifted[i].peer == peer && pending->lifted[i].setting == setting)
			return true;
	return false;
}

/* Compares a guard's copy with bgpd's list of that name. */
static bool compare_with(const struct guard_list *list, enum guard_list_kind kind, const char *name,
			 typeof(guard_list_same) *compare)
{
	struct guard_list *configured = guard_list_copy(kind, name);
	bool result = compare(list, configured);

	guard_list_free(&configured);
	return result;
}

/* Whether the comparison holds for each guard whose list the edit wants to renew. */
static bool holds_for_renewed_lists(struct bgp *bgp, typeof(guard_list_same) *compare)
{
	const struct pending_guards *pending = pending_find(bgp);

	for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++)
		if (pending->renews[kind] && pending->wanted.names[kind] &&
		    guards_list(bgp, kind) &&
		    !compare_with(guards_list(bgp, kind), kind, pending->wanted.names[kind],
				  compare))
			return false;
	return true;
}

void pending_guards_slipped(struct bgp *bgp)
{
	pending_of(bgp)->has_slip = true;
}

bool pending_guards_are_refused(struct bgp *bgp)
{
	const struct pending_guards *pending = pending_find(bgp);
	struct guard_set result = resulting_set(bgp, true);

	return pending && pending->has_slip &&
	       (darr_len(pending->lifted) || !guard_set_same(&result, &pending->wanted) ||
		!holds_for_renewed_lists(bgp, guard_list_same));
}

bool pending_guards_drop_a_restriction(struct bgp *bgp)
{
	return pending_find(bgp) && pending_find(bgp)->has_slip &&
	       !holds_for_renewed_lists(bgp, guard_list_is_within);
}

void pending_guards_commit(struct bgp *bgp)
{
	struct pending_guards *pending = pending_find(bgp);
	const struct lifted_setting *lifted;

	if (!pending)
		return;
	if (pending_guards_are_refused(bgp))
		zlog_warn("RPD in %s: " GUARDS_STAY, bgp->name_pretty);
	put_in_force(bgp, pending->has_slip);
	darr_foreach_p (pending->lifted, lifted)
		if (!pending->has_slip && !CHECK_FLAG(lifted->peer->flags, PEER_FLAG_DELETE))
			neighbor_setting_inherit(lifted->peer, lifted->setting, lifted->scope);
	pending_guards_free(bgp);
}

void pending_guards_end_restriction(struct bgp *bgp)
{
	struct guard_set set = *pending_guards_wanted(bgp);

	set.refused = NULL;
	if (pending_find(bgp))
		guard_set_assign(&pending_find(bgp)->wanted, &set);
	set = *guards_in_force(bgp);
	set.refused = NULL;
	if (guards_replace(bgp, &set, (struct guard_list *[GUARD_LIST_COUNT]){}))
		policy_store_guards_changed(bgp);
}

static void write_list(struct vty *vty, struct bgp *bgp, enum guard_list_kind kind,
		       const char *name)
{
	const struct pending_guards *pending = pending_find(bgp);
	const struct guard_list *list = keeps_list(bgp, kind, pending && pending->has_slip)
						? guards_list(bgp, kind)
					: pending ? pending->given[kind]
						  : NULL;
	char *const *entries = list ? guard_list_entries(list) : NULL;

	vty_out(vty, "  %s %s %s\n", kind == GUARD_PREFIXES ? "restrict" : "allow",
		kind == GUARD_INBOUND ? "inbound prefix-list" : guard_list_keywords[kind], name);
	if (!list || compare_with(list, kind, name, guard_list_same))
		return;
	for (uint i = 0; i < MAX(darr_len(entries), 1U); i++)
		vty_out(vty, "  in-force %s %s\n", guard_list_keywords[kind],
			entries ? entries[i] : "empty");
}

void pending_guards_write(struct vty *vty, struct bgp *bgp)
{
	struct guard_set set = resulting_set(bgp, pending_find(bgp) && pending_find(bgp)->has_slip);

	if (set.refused)
		vty_out(vty, "  restrict refused %s\n", set.refused);
	for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++) {
		if (set.names[kind])
			write_list(vty, bgp, kind, set.names[kind]);
		if (kind == GUARD_PREFIXES && set.restrict_prepend)
			vty_out(vty, "  restrict prepend local-as\n");
	}
	if (set.allow_inbound && !set.names[GUARD_INBOUND])
		vty_out(vty, "  allow inbound\n");
	if (set.import_default)
		vty_out(vty, "  import vrf default\n");
	if (set.suspend)
		vty_out(vty, "  suspend\n");
}

void pending_guards_free(struct bgp *bgp)
{
	struct pending_guards *pending = pending_find(bgp);
	const struct lifted_setting *lifted;

	if (!pending)
		return;
	guard_set_assign(&pending->wanted, &(struct guard_set){});
	for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++)
		guard_list_free(&pending->given[kind]);
	darr_foreach_p (pending->lifted, lifted)
		peer_unlock(lifted->peer);
	darr_free(pending->lifted);
	XFREE(MTYPE_PENDING_GUARDS, ext_instance_of(bgp)->pending_guards);
}
