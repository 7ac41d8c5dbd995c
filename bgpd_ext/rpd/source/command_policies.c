// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies of the "policy N" commands, and when an edit of one reaches the peers. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/rpd/source/command_policies.h"
#include "bgpd_ext/rpd/source/origination.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, CONFIGURED, "Configured policy");

/* Lines that are pasted into a terminal come closer together than this. */
#define PAUSE_MSEC 300
/* frr-reload.py removes each line in a call of its own, and then adds the new ones. */
#define SETTLE_MSEC 2000
/* Its other lines start that wait again too, for this long after the last edit of any policy. */
#define SETTLE_LONGEST_SECONDS 600

#define EDIT_WAITS "an edit waits to be sent"
#define EDIT_SPOILED "an edit with a refused line is held back until the policy's next line"

PREDECL_RBTREE_UNIQ(entries);
PREDECL_DLIST(waiting);
PREDECL_DLIST(scripts);

struct entry {
	struct entries_item item;
	struct bgp *bgp;
	uint32_t distinguisher;
	struct written_policy *edited; /* as configured; NULL once it is removed */
	struct written_policy *sent;   /* NULL, the same as edited, or an earlier version */
	bool advertise;

	/* While an edit waits: */
	struct waiting_item waiting;
	const void *editor; /* NULL once that has finished */
	bool settling;
	bool spoiled; /* a script's line was refused, so the rest may match or do too much */
};

struct refusal {
	struct bgp *bgp;
	uint32_t distinguisher;
};

struct script {
	struct scripts_item item;
	const void *editor;
	struct refusal *refusals; /* a darr */
};

static int entry_compare(const struct entry *a, const struct entry *b)
{
	if (a->bgp != b->bgp)
		return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp);
	return numcmp(a->distinguisher, b->distinguisher);
}

DECLARE_RBTREE_UNIQ(entries, struct entry, item, entry_compare);
DECLARE_DLIST(waiting, struct entry, waiting);
DECLARE_DLIST(scripts, struct script, item);

static struct entries_head entries = INIT_RBTREE_UNIQ(entries);
static struct waiting_head waiting = INIT_DLIST(waiting);
static struct scripts_head scripts = INIT_DLIST(scripts);
static struct event *pause_timer, *settle_timer;
static time_t last_edit;

static struct entry *entry_find(struct bgp *bgp, uint32_t distinguisher)
{
	struct entry wanted = { .bgp = bgp, .distinguisher = distinguisher };

	return entries_find(&entries, &wanted);
}

static void replace_edited(struct entry *entry, struct written_policy *policy)
{
	if (entry->edited != entry->sent)
		written_free(&entry->edited);
	entry->edited = policy;
}

static void entry_delete(struct entry *entry)
{
	if (waiting_anywhere(entry))
		waiting_del(&waiting, entry);
	entries_del(&entries, entry);
	replace_edited(entry, NULL);
	written_free(&entry->sent);
	XFREE(MTYPE_CONFIGURED, entry);
}

static struct script *script_find(const void *editor)
{
	struct script *script;

	frr_each (scripts, &scripts, script)
		if (script->editor == editor)
			return script;
	return NULL;
}

static void send_edit(struct entry *entry)
{
	struct written_policy *earlier = entry->sent;

	waiting_del(&waiting, entry);
	entry->settling = false;
	entry->sent = entry->advertise && !written_incomplete(entry->edited) ? entry->edited : NULL;
	if (entry->sent)
		own_policy_set(entry->bgp, OWN_CONFIGURED, entry->sent);
	if (earlier && (!entry->sent || policy_key_order(&earlier->key, &entry->sent->key)))
		own_policy_unset(entry->bgp, OWN_CONFIGURED, &earlier->key);
	if (earlier != entry->edited)
		written_free(&earlier);
	if (!entry->edited)
		entry_delete(entry);
}

static void send_finished_edits(void)
{
	struct entry *entry;

	frr_each_safe (waiting, &waiting, entry)
		if (!entry->editor && !(entry->advertise && (entry->settling || entry->spoiled)))
			send_edit(entry);
}

static void paused(struct event *event)
{
	struct entry *entry;

	frr_each (waiting, &waiting, entry)
		if (!script_find(entry->editor))
			entry->editor = NULL;
	send_finished_edits();
}

static void settled(struct event *event)
{
	struct entry *entry;

	frr_each (waiting, &waiting, entry)
		entry->settling = false;
	send_finished_edits();
}

static void restart_settling(void)
{
	event_cancel(&settle_timer);
	event_add_timer_msec(bm->master, settled, NULL, SETTLE_MSEC, &settle_timer);
}

static void note_edit(struct entry *entry, const void *editor)
{
	if (!waiting_anywhere(entry))
		waiting_add_tail(&waiting, entry);
	last_edit = monotime(NULL);
	entry->spoiled = false;
	/* Another editor's line does not send the half that a script has written. */
	if (!script_find(entry->editor))
		entry->editor = editor;
	if (!script_find(editor)) {
		event_cancel(&pause_timer);
		event_add_timer_msec(bm->master, paused, NULL, editor ? PAUSE_MSEC : 0,
				     &pause_timer);
	}
	if (settle_timer)
		restart_settling();
}

void configured_edit(struct bgp *bgp, struct written_policy *policy, bool advertise,
		     const void *editor)
{
	struct entry *entry = entry_find(bgp, policy->key.distinguisher);

	if (!entry) {
		entry = XCALLOC(MTYPE_CONFIGURED, sizeof(*entry));
		entry->bgp = bgp;
		entry->distinguisher = policy->key.distinguisher;
		entries_add(&entries, entry);
	}
	replace_edited(entry, policy);
	entry->advertise = advertise;
	note_edit(entry, editor);
}

void configured_remove(struct bgp *bgp, uint32_t distinguisher, const void *editor)
{
	struct entry *entry = entry_find(bgp, distinguisher);

	if (!entry)
		return;
	replace_edited(entry, NULL);
	entry->advertise = entry->settling = false;
	note_edit(entry, editor);
}

void configured_field_removed(struct bgp *bgp, uint32_t distinguisher)
{
	struct entry *entry = entry_find(bgp, distinguisher);

	if (!entry || !entry->sent)
		return;
	entry->settling = true;
	restart_settling();
}

void configured_line_refused(struct bgp *bgp, uint32_t distinguisher, const void *editor)
{
	struct script *script = script_find(editor);

	if (script)
		*darr_append(script->refusals) = (struct refusal){ bgp, distinguisher };
}

void configured_line_repeated(struct bgp *bgp, uint32_t distinguisher, const void *editor)
{
	struct entry *entry = entry_find(bgp, distinguisher);

	if (entry && entry->spoiled)
		note_edit(entry, editor);
}

static void end_script(struct script *script)
{
	struct refusal *refusal;

	darr_foreach_p (script->refusals, refusal) {
		struct entry *entry = entry_find(refusal->bgp, refusal->distinguisher);

		if (!entry || entry->editor != script->editor || !entry->advertise ||
		    entry->spoiled)
			continue;
		entry->spoiled = true;
		zlog_warn("RPD policy %u in %s: " EDIT_SPOILED, entry->distinguisher,
			  entry->bgp->name_pretty);
	}
	scripts_del(&scripts, script);
	darr_free(script->refusals);
	XFREE(MTYPE_CONFIGURED, script);
}

void configured_editor_is_script(const void *editor)
{
	struct script *script;

	if (script_find(editor))
		return;
	script = XCALLOC(MTYPE_CONFIGURED, sizeof(*script));
	script->editor = editor;
	scripts_add_tail(&scripts, script);
}

void configured_editor_done(const void *editor)
{
	struct script *script = script_find(editor);
	struct entry *entry;

	if (script)
		end_script(script);
	frr_each (waiting, &waiting, entry)
		if (entry->editor == editor)
			entry->editor = NULL;
	if (settle_timer && monotime(NULL) - last_edit < SETTLE_LONGEST_SECONDS)
		restart_settling();
	send_finished_edits();
}

static struct policy_view view_of(const struct written_policy *policy)
{
	const char *lack = written_incomplete(policy);

	return (struct policy_view){
		.key = &policy->key,
		.policy = &policy->policy,
		.ext_communities = written_ext_communities(policy),
		.status = lack ? POLICY_INCOMPLETE : POLICY_DRAFT,
		.reason = lack,
	};
}

bool configured_policy(struct bgp *bgp, uint32_t distinguisher, struct policy_view *view)
{
	const struct entry *entry = entry_find(bgp, distinguisher);

	if (!entry || !entry->edited)
		return false;
	*view = view_of(entry->edited);
	return true;
}

struct listing {
	struct bgp *bgp;
	struct entry *next;
	policy_visitor *visit;
	void *arg;
};

static void list_unsent_below(struct listing *listing, uint64_t distinguisher)
{
	for (const struct entry *entry; (entry = listing->next) && entry->bgp == listing->bgp &&
					entry->distinguisher < distinguisher;
	     listing->next = entries_next(&entries, listing->next)) {
		struct policy_view view;

		if (entry->sent || !entry->edited)
			continue;
		view = view_of(entry->edited);
		view.from = "local";
		if (!view.reason && entry->advertise)
			view.reason = entry->spoiled ? EDIT_SPOILED : EDIT_WAITS;
		listing->visit(&view, listing->arg);
	}
}

static void list_held(const struct policy_view *held, void *arg)
{
	struct listing *listing = arg;
	struct policy_view view = *held;

	list_unsent_below(listing, held->key->distinguisher);
	if (!view.from && own_policy_source(listing->bgp, view.key) == OWN_FILED) {
		view.from = "file";
	} else if (!view.from) {
		const struct entry *entry = entry_find(listing->bgp, view.key->distinguisher);

		view.from = "local";
		if (!view.reason && entry && waiting_anywhere(entry))
			view.reason = entry->spoiled ? EDIT_SPOILED : EDIT_WAITS;
	}
	listing->visit(&view, listing->arg);
}

void all_policies_visit(struct bgp *bgp, policy_visitor *visit, void *arg)
{
	struct entry first = { .bgp = bgp };
	struct listing listing = { bgp, entries_find_gteq(&entries, &first), visit, arg };

	held_policies_visit(bgp, list_held, &listing);
	list_unsent_below(&listing, UINT64_MAX);
}

void configured_forget(struct bgp *bgp)
{
	struct entry *entry;

	frr_each_safe (entries, &entries, entry)
		if (entry->bgp == bgp)
			entry_delete(entry);
}

void configured_stop(void)
{
	event_cancel(&pause_timer);
	event_cancel(&settle_timer);
}
