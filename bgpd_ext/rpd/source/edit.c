// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the open edits, places each slip, and commits an edit when it ends. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/module_hooks.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/vrf.h"
#include "bgpd_ext/rpd/source/configured.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/source/file_policies.h"
#include "bgpd_ext/rpd/source/originated.h"
#include "bgpd_ext/rpd/source/pending_guards.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, EDIT, "Edit");

/* Lines that are pasted into a terminal come closer together than this. */
#define PAUSE_MSEC 300
/* A script may remove a field in one call, and add its successor in the next. */
#define SETTLE_MSEC 2000

#define ENDED_EARLY "(the call or the file ended early)"

/* A policy, or else the guards and the policy file of an instance. */
struct touched {
	struct bgp *bgp;
	bool is_policy;
	uint32_t distinguisher;
};

PREDECL_DLIST(edits);

struct edit {
	struct edits_item item;
	edit_id id;
	enum edit_kind kind;
	const struct vty *vty, *step;
	struct bgp *bgp;	 /* of the latest rpd block */
	struct touched *touched; /* a darr */
	char **deleted; /* a darr: the names of the instances with guards that it has deleted */
	bool is_start, is_cut;
	char slip[HOLD_TEXT_SIZE]; /* the latest, or empty */
	struct event *pause;
};

/*
 * Where a vty stands in an instance's rpd block. A script may make one call for each line, so the
 * position of the vty that left last stays behind, for the next vty to take over.
 */
struct position {
	const struct vty *vty; /* NULL once it has left */
	bool has_previous, previous_is_inherited;
	uint32_t previous;	    /* the latest "policy N" line */
	char stray[HOLD_TEXT_SIZE]; /* a slip in the block that waits for the next such line */
	edit_id stray_edit;
};

/* What the edits need to know of an instance. */
struct policy_edit {
	unsigned int open_edits; /* that have touched the guards */
	edit_id latest_edit, restricted_in;
	bool has_waiting, guards_wait;
	struct position *positions; /* a darr */
};

DECLARE_DLIST(edits, struct edit, item);

static struct edits_head edits = INIT_DLIST(edits);
static struct touched *waiting; /* a darr: what the edits that have ended wait to commit */
static struct event *settle_timer;
static bool has_started;

static struct policy_edit *state_of(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_of(bgp);

	if (!instance->edit)
		instance->edit = XCALLOC(MTYPE_EDIT, sizeof(*instance->edit));
	return instance->edit;
}

static struct configured_policy *policy_of(const struct touched *touched)
{
	return touched->is_policy ? configured_find(touched->bgp, touched->distinguisher) : NULL;
}

static struct edit *edit_find(const struct vty *vty)
{
	struct edit *edit;

	frr_each (edits, &edits, edit)
		if (edit->vty == vty || (vty && edit->step == vty))
			return edit;
	return NULL;
}

static struct edit *open_reload(void)
{
	struct edit *edit;

	frr_each (edits, &edits, edit)
		if (edit->kind == EDIT_RELOAD)
			return edit;
	return NULL;
}

/* Withdrawals go last, so that the next router has no gap when one policy replaces another. */
static void commit(const struct touched *all)
{
	const struct touched *touched;
	struct configured_policy *policy;

	darr_foreach_p (all, touched)
		if (!touched->is_policy)
			originated_settings_begin(touched->bgp);
	darr_foreach_p (all, touched)
		if ((policy = policy_of(touched)) && !configured_would_withdraw(policy))
			configured_commit(policy);
	darr_foreach_p (all, touched) {
		if (!touched->is_policy) {
			pending_guards_commit(touched->bgp);
			file_policies_commit(touched->bgp);
		}
	}
	darr_foreach_p (all, touched)
		if ((policy = policy_of(touched)))
			configured_commit(policy);
	darr_foreach_p (all, touched)
		originated_settings_finish(touched->bgp);
}

static bool awaits_a_successor(struct configured_policy *policy)
{
	return policy && policy->lost_a_field && configured_is_in_force(policy) &&
	       !configured_is_held_back(policy) && configured_draft(policy) &&
	       configured_draft(policy)->advertise;
}

static bool is_open(const struct touched *touched)
{
	return touched->is_policy ? policy_of(touched) && policy_of(touched)->open_edits
				  : state_of(touched->bgp)->open_edits;
}

static void mark_waiting(const struct touched *touched, bool waits)
{
	state_of(touched->bgp)->has_waiting = waits;
	if (!touched->is_policy)
		state_of(touched->bgp)->guards_wait = waits;
	else if (policy_of(touched))
		policy_of(touched)->is_waiting = waits;
}

static void commit_waiting(void)
{
	const struct touched *touched;

	darr_foreach_p (waiting, touched)
		if (is_open(touched) || (settle_timer && awaits_a_successor(policy_of(touched))))
			return;
	darr_foreach_p (waiting, touched)
		mark_waiting(touched, false);
	commit(waiting);
	darr_free(waiting);
	event_cancel(&settle_timer);
}

/* Call when an edit has ended, or the time for a successor has. */
static void settled(struct event *event)
{
	struct listnode *node;
	struct bgp *bgp;

	commit_waiting();
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (!ext_instance_is_going(bgp))
			end_of_rib_review(bgp);
}

static void restart_settling(void)
{
	event_cancel(&settle_timer);
	event_add_timer_msec(bm->master, settled, NULL, SETTLE_MSEC, &settle_timer);
}

/* Whether the policies of one instance may act under the guards of another, or of the same. */
static bool is_guarded_by(const struct bgp *home, const struct bgp *bgp)
{
	return home == bgp || home == imported_instance(bgp);
}

static bool would_overtake(const struct touched *touched)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		const struct policy_edit *state = EXT_INSTANCE_PART(bgp, edit);

		if (state &&
		    (policy_of(touched) ? state->guards_wait && is_guarded_by(touched->bgp, bgp)
					: state->has_waiting && is_guarded_by(bgp, touched->bgp)))
			return true;
	}
	return false;
}

/* A policy depends on the guards where it acts, so neither overtakes a change to the other. */
static bool must_wait(const struct edit *edit)
{
	const struct touched *touched;

	darr_foreach_p (edit->touched, touched) {
		struct configured_policy *policy = policy_of(touched);

		if (is_open(touched) || awaits_a_successor(policy) ||
		    (policy && policy->is_waiting) || would_overtake(touched))
			return true;
	}
	return false;
}

static void begin_waiting(const struct edit *edit)
{
	const struct touched *touched;

	darr_foreach_p (edit->touched, touched) {
		struct configured_policy *policy = policy_of(touched);

		darr_push(waiting, *touched);
		mark_waiting(touched, true);
		if (awaits_a_successor(policy))
			restart_settling();
		else if (policy && policy->hold.withdraws && !policy->open_edits)
			configured_commit(policy);
	}
}

static void tell_of_hold(struct vty *vty, const struct configured_policy *policy)
{
	vty_out(vty,
		"%% Policy %u is held back by the refused line \"%s\": give the edit again with that line corrected, or give \"advertise\" %s to do without it\n",
		policy->distinguisher, policy->hold.texts[0],
		policy->hold.advertised_in ? "again" : "twice");
}

static const char *stop_of(const struct edit *edit)
{
	return *edit->slip ? edit->slip : ENDED_EARLY;
}

static void close_policy(const struct edit *edit, struct configured_policy *policy, struct vty *vty)
{
	assert(policy->open_edits);
	policy->open_edits--;
	if (edit->is_cut)
		hold_end_cut(&policy->hold, edit->id, stop_of(edit));
	else if (!*edit->slip)
		hold_end_clean(&policy->hold, edit->id);
	if (!hold_is_on(&policy->hold))
		return;
	if (edit->is_start)
		configured_mark_start(policy, true);
	zlog_warn("RPD policy %u in %s: its edit is held back by the refused line \"%s\"",
		  policy->distinguisher, policy->bgp->name_pretty, policy->hold.texts[0]);
	if (vty)
		tell_of_hold(vty, policy);
}

/* Holds the policy as if its latest edit had been cut short. That need not be this edit. */
static void hold_as_cut(const struct edit *edit, struct configured_policy *policy)
{
	hold_end_cut(&policy->hold, policy->hold.edit, stop_of(edit));
}

/*
 * Keeps the guards among the touched items as strict as they are. If that drops a restriction of a
 * list, the instance's changed policies may have counted on the restriction, and are held too.
 */
static void keep_guards(const struct edit *edit, const struct touched *all)
{
	const struct touched *guards, *other;

	darr_foreach_p (all, guards) {
		if (guards->is_policy)
			continue;
		pending_guards_slipped(guards->bgp);
		if (!pending_guards_drop_a_restriction(guards->bgp))
			continue;
		darr_foreach_p (all, other)
			if (is_guarded_by(other->bgp, guards->bgp) && policy_of(other) &&
			    policy_of(other)->is_changed)
				hold_as_cut(edit, policy_of(other));
	}
}

/* The edits that wait count on this edit's lines, so its slip is theirs too. */
static void end_with_slip(const struct edit *edit)
{
	const struct touched *touched;

	keep_guards(edit, edit->touched);
	keep_guards(edit, waiting);
	/* A call that stops before it reaches any policy may have been the one with a successor. */
	if (edit->is_cut && !darr_len(edit->touched))
		darr_foreach_p (waiting, touched)
			if (awaits_a_successor(policy_of(touched)))
				hold_as_cut(edit, policy_of(touched));
}

static void touch_policy(struct edit *edit, struct configured_policy *policy)
{
	if (policy->latest_edit == edit->id)
		return;
	policy->latest_edit = edit->id;
	policy->open_edits++;
	*darr_append(edit->touched) = (struct touched){ policy->bgp, true, policy->distinguisher };
	if (settle_timer)
		restart_settling();
}

/* After a clean reload the file is the whole truth, so no earlier edit waits for a correction. */
static void discard_held_drafts(struct edit *edit)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		FOR_EACH_CONFIGURED (policy, bgp) {
			if (policy->latest_edit != edit->id && !policy->open_edits &&
			    configured_is_held_back(policy)) {
				configured_discard_draft(policy);
				touch_policy(edit, policy);
			}
		}
	}
}

static void edit_delete(struct edit *edit)
{
	if (edit->kind == EDIT_RELOAD)
		neighbor_settings_pin(false);
	event_cancel(&edit->pause);
	edits_del(&edits, edit);
	darr_free(edit->touched);
	darr_free_free(edit->deleted);
	XFREE(MTYPE_EDIT, edit);
}

/* The vty, if any, is told what is held back. */
static void finish(struct edit *edit, struct vty *vty)
{
	const struct touched *touched;

	if (!edit->is_cut && !*edit->slip) {
		if (edit->kind == EDIT_RELOAD)
			discard_held_drafts(edit);
	} else if (!edit->is_start) {
		end_with_slip(edit);
	}
	darr_foreach_p (edit->touched, touched) {
		if (touched->is_policy) {
			close_policy(edit, policy_of(touched), vty);
			continue;
		}
		state_of(touched->bgp)->open_edits--;
		if (vty && pending_guards_are_refused(touched->bgp))
			vty_out(vty, "%% In %s, " GUARDS_STAY "\n", touched->bgp->name_pretty);
	}
	if (must_wait(edit))
		begin_waiting(edit);
	else
		commit(edit->touched);
	has_started |= !list_isempty(bm->bgp);
	edit_delete(edit);
	settled(NULL);
}

static void paused(struct event *event)
{
	finish(EVENT_ARG(event), NULL);
}

static void await_pause(struct edit *edit)
{
	event_cancel(&edit->pause);
	event_add_timer_msec(bm->master, paused, edit, PAUSE_MSEC, &edit->pause);
}

/* A vty's edit takes over the changes of an unknown author, who is probably that vty. */
static struct edit *edit_of(const struct vty *vty)
{
	static edit_id latest_id;
	struct edit *edit = edit_find(vty) ?: edit_find(NULL);
	bool is_file = vty && vty->type == VTY_FILE;

	if (!edit) {
		edit = XCALLOC(MTYPE_EDIT, sizeof(*edit));
		edit->id = ++latest_id;
		edit->is_start = !has_started && (is_file || list_isempty(bm->bgp));
		edits_add_tail(&edits, edit);
	}
	if (!edit->vty)
		edit->vty = vty;
	if (is_file)
		edit->kind = EDIT_SCRIPT;
	if (edit->kind == EDIT_TYPED)
		await_pause(edit);
	else
		event_cancel(&edit->pause);
	return edit;
}

void edit_begin(struct vty *vty, enum edit_kind kind)
{
	struct edit *edit;

	if (kind == EDIT_RELOAD_STEP && open_reload()) {
		open_reload()->step = vty;
		return;
	}
	edit = edit_of(vty);
	if (kind == EDIT_TYPED || edit->kind == EDIT_RELOAD)
		return;
	edit->kind = kind == EDIT_RELOAD ? EDIT_RELOAD : EDIT_SCRIPT;
	event_cancel(&edit->pause);
	if (kind == EDIT_RELOAD)
		neighbor_settings_pin(true);
}

static struct position *position_find(struct bgp *bgp, const struct vty *vty)
{
	const struct policy_edit *state = EXT_INSTANCE_PART(bgp, edit);

	for (uint i = 0; state && i < darr_len(state->positions); i++)
		if (state->positions[i].vty == vty)
			return &state->positions[i];
	return NULL;
}

static struct position *position_of(struct bgp *bgp, const struct vty *vty)
{
	struct policy_edit *state = state_of(bgp);
	struct position *position = position_find(bgp, vty) ?: position_find(bgp, NULL);

	if (!position)
		position = darr_appendz(state->positions);
	position->vty = vty;
	return position;
}

/* A stray line waits for the next call only if it has cut its own call short. */
static void forget_vty(const struct vty *vty, bool is_cut)
{
	struct position *position, *left;
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		if (!(position = position_find(bgp, vty)))
			continue;
		left = position_find(bgp, NULL);
		position->vty = NULL;
		position->previous_is_inherited = true;
		if (!is_cut)
			position->stray[0] = '\0';
		if (left)
			darr_remove(state_of(bgp)->positions, left - state_of(bgp)->positions);
	}
}

void edit_end(struct vty *vty, bool is_cut)
{
	struct edit *edit = edit_find(vty);

	if (edit && edit->step == vty) {
		forget_vty(vty, false);
		edit->step = NULL;
	} else if (edit) {
		edit->is_cut |= is_cut;
		forget_vty(vty, is_cut);
		finish(edit, vty);
	}
}

/*
 * A script may enter configuration mode again, so its edit ends only after a pause. It may also
 * save the configuration first, so the holds that it has corrected end now. A later cut renews
 * them.
 */
static int vty_left(struct vty *vty)
{
	struct edit *edit = edit_find(vty);
	const struct touched *touched;
	bool is_cut = vty->status == VTY_CLOSE && vty->type != VTY_FILE &&
		      (!edit || edit->kind != EDIT_TYPED);

	if (bm->terminating)
		return 0;
	forget_vty(vty, is_cut && edit);
	if (!edit)
		return 0;
	edit->is_cut |= is_cut;
	if (edit->step == vty) {
		edit->step = NULL;
	} else if (edit->kind != EDIT_SCRIPT || vty->status == VTY_CLOSE || vty->type == VTY_FILE) {
		finish(edit, NULL);
	} else {
		darr_foreach_p (edit->touched, touched)
			if (touched->is_policy && !*edit->slip)
				hold_end_clean(&policy_of(touched)->hold, edit->id);
		edit->kind = EDIT_TYPED;
		await_pause(edit);
	}
	return 0;
}

static void touch_guards(struct edit *edit, struct bgp *bgp)
{
	struct policy_edit *state = state_of(bgp);

	if (*edit->slip && !edit->is_start)
		pending_guards_slipped(bgp);
	if (state->latest_edit == edit->id)
		return;
	state->latest_edit = edit->id;
	state->open_edits++;
	darr_push(edit->touched, (struct touched){ .bgp = bgp });
}

void edit_guards(struct vty *vty, struct bgp *bgp)
{
	touch_guards(edit_of(vty), bgp);
}

/* bgpd does not say who has changed a list, so the change belongs to every open edit. */
void edit_list(enum guard_list_kind kind, const char *name)
{
	struct listnode *node;
	struct edit *edit;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		const char *named = pending_guards_wanted(bgp)->names[kind];

		if (!named || (name && !strmatch(name, named)))
			continue;
		if (!edits_count(&edits) || edit_find(NULL))
			edit_of(NULL);
		frr_each (edits, &edits, edit)
			touch_guards(edit, bgp);
		pending_guards_renew(bgp, kind);
	}
}

static int config_changed(const struct bgp_config_change *change)
{
	if (change->item == BGP_CHANGED_LIST && !bm->terminating)
		for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++)
			edit_list(kind, change->name);
	return 0;
}

static struct configured_policy *touch(struct vty *vty, struct bgp *bgp, uint32_t distinguisher)
{
	struct configured_policy *policy = configured_get(bgp, distinguisher);

	touch_policy(edit_of(vty), policy);
	return policy;
}

void edit_place_line(struct vty *vty, struct bgp *bgp, uint32_t distinguisher)
{
	struct position *position = position_of(bgp, vty);

	if (*position->stray)
		hold_refuse(&touch(vty, bgp, distinguisher)->hold, position->stray_edit,
			    position->stray, NULL);
	*position =
		(struct position){ .vty = vty, .has_previous = true, .previous = distinguisher };
}

void edit_policy(struct vty *vty, struct bgp *bgp, const struct policy_line *line)
{
	struct configured_policy *policy = touch(vty, bgp, line->distinguisher);
	struct edit *edit = edit_of(vty);

	hold_accept(&policy->hold, edit->id, line);
	if (vty && edit->kind == EDIT_TYPED && hold_is_on(&policy->hold) && !policy->hold.withdraws)
		tell_of_hold(vty, policy);
}

static void restrict_by(struct edit *edit, struct bgp *bgp, const char *text)
{
	struct guard_set wanted = *pending_guards_wanted(bgp);

	touch_guards(edit, bgp);
	wanted.refused = text;
	pending_guards_want(bgp, &wanted);
	state_of(bgp)->restricted_in = edit->id;
}

void edit_restrict(struct vty *vty, struct bgp *bgp, const char *text)
{
	restrict_by(edit_of(vty), bgp, text);
}

/* A file that loads the block cleanly ends the restriction. A reload removes its line instead. */
void edit_enter_block(struct vty *vty, struct bgp *bgp)
{
	struct edit *edit = edit_of(vty);

	edit->bgp = bgp;
	if (vty->pending_allowed && edit->kind == EDIT_SCRIPT &&
	    pending_guards_wanted(bgp)->refused && state_of(bgp)->restricted_in != edit->id)
		restrict_by(edit, bgp, NULL);
}

void edit_slip_of_policy(struct vty *vty, struct bgp *bgp, const char *text,
			 const struct policy_line *line)
{
	edit_place_line(vty, bgp, line->distinguisher);
	hold_refuse(&touch(vty, bgp, line->distinguisher)->hold, edit_of(vty)->id, text, line);
}

/* An instance that the edit has deleted and made again has no earlier guard to keep either. */
static bool starts(const struct edit *edit, const struct bgp *bgp)
{
	for (uint i = 0; i < darr_len(edit->deleted); i++)
		if (strmatch(edit->deleted[i], instance_name(bgp)))
			return true;
	return edit->is_start;
}

/* The line before may be an earlier call's, but not one that is in force as it stands. */
static void slip_in_block(struct edit *edit, struct vty *vty, struct bgp *bgp, const char *text)
{
	struct position *position = position_of(bgp, vty);
	const struct configured_policy *previous = configured_find(bgp, position->previous);

	if (position->has_previous &&
	    (!position->previous_is_inherited ||
	     (previous && (previous->is_changed || !configured_is_in_force(previous)))))
		hold_refuse(&touch(vty, bgp, position->previous)->hold, edit->id, text, NULL);
	strlcpy(position->stray, text, sizeof(position->stray));
	position->stray_edit = edit->id;
	if (starts(edit, bgp) && !pending_guards_wanted(bgp)->refused) {
		zlog_warn("RPD in %s: every policy is restricted by the refused line \"%s\"",
			  bgp->name_pretty, text);
		restrict_by(edit, bgp, text);
	}
}

/* After a slip the vty may have left "router bgp": the latest block is meant, or the default. */
static struct bgp *instance_meant(const struct edit *edit, struct vty *vty)
{
	struct bgp *bgp = VTY_GET_CONTEXT(bgp) ?: edit->bgp ?: bgp_get_default();

	return bgp && !IS_BGP_INSTANCE_HIDDEN(bgp) ? bgp : NULL;
}

void edit_slip(struct vty *vty, const char *text, bool is_in_block)
{
	struct edit *edit = edit_of(vty);
	struct bgp *bgp = instance_meant(edit, vty);
	const struct touched *touched;
	struct policy_line line;

	/* frr-reload.py removes a line by a call, with ever fewer words until one is not refused.
	 */
	if (edit->step == vty && !vty->pending_allowed)
		return;
	/* At once, since the configuration may be saved before the edit ends. */
	if (!*edit->slip && !edit->is_start)
		darr_foreach_p (edit->touched, touched)
			if (!touched->is_policy)
				pending_guards_slipped(touched->bgp);
	strlcpy(edit->slip, text, sizeof(edit->slip));
	if (bgp && hold_parse(text, &line))
		edit_slip_of_policy(vty, bgp, text, &line);
	else if (bgp && is_in_block)
		slip_in_block(edit, vty, bgp, text);
}

bool edit_is_reload(const struct vty *vty)
{
	return edit_find(vty) && edit_find(vty)->kind == EDIT_RELOAD;
}

bool edit_is_failed_reload(const struct vty *vty)
{
	return edit_is_reload(vty) && (*edit_find(vty)->slip || edit_find(vty)->is_cut);
}

void edit_forgive_start(struct bgp *bgp)
{
	FOR_EACH_CONFIGURED (policy, bgp)
		configured_mark_start(policy, false);
	pending_guards_end_restriction(bgp);
	end_of_rib_review(bgp);
}

void edit_commit_file(struct bgp *bgp)
{
	file_policies_commit(bgp);
	end_of_rib_review(bgp);
}

const char *edit_own_wait(struct bgp *bgp)
{
	struct edit *edit;

	frr_each (edits, &edits, edit)
		if (edit->is_start)
			return "the configuration to load";
	if (file_policies_are_missing(bgp))
		return "the policy file to load";
	return configured_held_since_start(bgp) ? "a policy that a refused line holds back" : NULL;
}

void edit_start(void)
{
	hook_register(vty_config_left, vty_left);
	hook_register(bgp_config_changed, config_changed);
}

static void remove_instance(struct touched *all, const struct bgp *bgp)
{
	uint kept = 0;

	for (uint i = 0; i < darr_len(all); i++)
		if (all[i].bgp != bgp)
			all[kept++] = all[i];
	darr_remove_n(all, kept, darr_len(all) - kept);
}

void edit_instance_deleted(struct bgp *bgp)
{
	struct edit *edit;

	frr_each (edits, &edits, edit) {
		remove_instance(edit->touched, bgp);
		if (edit->bgp == bgp)
			edit->bgp = NULL;
		if (guards_restrict(bgp))
			darr_push(edit->deleted, darr_strdup(instance_name(bgp)));
	}
	remove_instance(waiting, bgp);
	pending_guards_free(bgp);
	if (!EXT_INSTANCE_PART(bgp, edit))
		return;
	darr_free(state_of(bgp)->positions);
	XFREE(MTYPE_EDIT, ext_instance_of(bgp)->edit);
}

void edit_stop(void)
{
	while (edits_count(&edits))
		edit_delete(edits_first(&edits));
	event_cancel(&settle_timer);
	darr_free(waiting);
}
