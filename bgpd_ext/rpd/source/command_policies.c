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
DEFINE_HOOK(configured_policy_sent, (struct bgp * bgp, uint32_t distinguisher), (bgp, distinguisher));

/* A script may remove a field in one call, and add its successor in the next. */
#define SETTLE_MSEC 2000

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
	bool withdrawn;		    /* the edit has taken "advertise" away */
	const char *const *refused; /* a darr; without these lines it may match or do too much */
};

struct script {
	struct scripts_item item;
	const void *editor;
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

/* The version is the edited one, or NULL. */
static void send_version(struct entry *entry, struct written_policy *version)
{
	struct written_policy *earlier = entry->sent;

	entry->sent = version;
	entry->settling = entry->withdrawn = false;
	if (version)
		own_policy_set(entry->bgp, OWN_CONFIGURED, version);
	if (earlier && (!version || policy_key_order(&earlier->key, &version->key)))
		own_policy_unset(entry->bgp, OWN_CONFIGURED, &earlier->key);
	if (earlier != entry->edited)
		written_free(&earlier);
	hook_call(configured_policy_sent, entry->bgp, entry->distinguisher);
}

static bool is_wanted(const struct entry *entry)
{
	return entry->advertise || (entry->edited && entry->edited->trial);
}

static void send_edit(struct entry *entry)
{
	waiting_del(&waiting, entry);
	if (entry->refused) {
		if (entry->withdrawn)
			send_version(entry, NULL);
		return;
	}
	send_version(entry,
		     is_wanted(entry) && !written_incomplete(entry->edited) ? entry->edited : NULL);
	if (!entry->edited)
		entry_delete(entry);
}

static void send_finished_edits(void)
{
	struct entry *entry;

	frr_each_safe (waiting, &waiting, entry)
		if (!entry->editor && !(entry->advertise && entry->settling))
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

static struct entry *entry_get(struct bgp *bgp, uint32_t distinguisher)
{
	struct entry *entry = entry_find(bgp, distinguisher);

	if (!entry) {
		entry = XCALLOC(MTYPE_CONFIGURED, sizeof(*entry));
		entry->bgp = bgp;
		entry->distinguisher = distinguisher;
		entries_add(&entries, entry);
	}
	return entry;
}

void configured_edit(struct bgp *bgp, struct written_policy *policy, bool advertise,
		     const void *editor)
{
	struct entry *entry = entry_get(bgp, policy->key.distinguisher);

	replace_edited(entry, policy);
	policy->trial &= !advertise;
	entry->withdrawn = !advertise && (entry->withdrawn || entry->advertise);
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

void configured_hold(struct bgp *bgp, uint32_t distinguisher, const char *const *refused,
		     const void *editor)
{
	struct entry *entry = entry_get(bgp, distinguisher);

	entry->refused = darr_len(refused) ? refused : NULL;
	note_edit(entry, editor);
}

bool configured_is_sent(struct bgp *bgp, uint32_t distinguisher)
{
	const struct entry *entry = entry_find(bgp, distinguisher);

	return entry && entry->sent;
}

bool configured_is_script(const void *editor)
{
	return script_find(editor);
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

	if (script) {
		scripts_del(&scripts, script);
		XFREE(MTYPE_CONFIGURED, script);
	}
	frr_each (waiting, &waiting, entry)
		if (entry->editor == editor)
			entry->editor = NULL;
	send_finished_edits();
}

static struct policy_view view_of(const struct written_policy *policy)
{
	const char *lack = written_incomplete(policy);

	return (struct policy_view){
		.key = &policy->key,
		.policy = &policy->policy,
		.ext_communities = written_ext_communities(policy),
		.description = policy->description,
		.expires = policy->expires,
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
	struct own_policy *expired; /* a darr */
	uint expired_listed;
};

static void note_waiting_edit(struct policy_view *view, const struct entry *entry)
{
	view->refused = entry->refused;
	if (entry->refused && entry->sent)
		view->reason =
			"an edit with a refused line is held back, and the earlier version is in force";
	else if (entry->refused)
		view->reason =
			"an edit with a refused line is held back, and no version is in force";
	else if (waiting_anywhere(entry) && (entry->sent || (is_wanted(entry) && !view->reason)))
		view->reason = "an edit waits to be sent";
}

static void list_drafts_below(struct listing *listing, uint64_t distinguisher)
{
	for (const struct entry *entry; (entry = listing->next) && entry->bgp == listing->bgp &&
					entry->distinguisher < distinguisher;
	     listing->next = entries_next(&entries, listing->next)) {
		struct policy_view view;

		if (entry->sent || !entry->edited)
			continue;
		view = view_of(entry->edited);
		view.from = "local";
		note_waiting_edit(&view, entry);
		listing->visit(&view, listing->arg);
	}
}

static void list_own(const struct listing *listing, struct policy_view view, struct own_policy own)
{
	const struct entry *entry = entry_find(listing->bgp, view.key->distinguisher);

	view.from = own.source == OWN_FILED ? "file" : "local";
	if (own.written) {
		view.description = own.written->description;
		view.expires = own.written->expires;
	}
	if (entry && own.source != OWN_FILED)
		note_waiting_edit(&view, entry);
	listing->visit(&view, listing->arg);
}

static void list_unsent_below(struct listing *listing, uint64_t distinguisher)
{
	for (; listing->expired_listed < darr_len(listing->expired); listing->expired_listed++) {
		struct own_policy own = listing->expired[listing->expired_listed];
		struct policy_view view = view_of(own.written);

		if (view.key->distinguisher >= distinguisher)
			break;
		list_drafts_below(listing, view.key->distinguisher);
		view.status = POLICY_EXPIRED;
		view.trial = own.written->trial;
		list_own(listing, view, own);
	}
	list_drafts_below(listing, distinguisher);
}

static void list_held(const struct policy_view *held, void *arg)
{
	struct listing *listing = arg;
	struct policy_view view = *held;

	list_unsent_below(listing, held->key->distinguisher);
	if (view.from) {
		listing->visit(&view, listing->arg);
		return;
	}
	/* What it would do here is in this router's own report. */
	if (view.trial) {
		view.status = POLICY_TRIAL;
		view.reason = NULL;
	}
	list_own(listing, view, own_policy_sent(listing->bgp, view.key, view.trial));
}

void all_policies_visit(struct bgp *bgp, struct policy_span span, policy_visitor *visit, void *arg)
{
	uint64_t end = span.endless ? UINT64_MAX : span.end.distinguisher;
	struct entry first = { .bgp = bgp, .distinguisher = span.first.distinguisher };
	struct listing listing = { bgp, entries_find_gteq(&entries, &first), visit, .arg = arg };

	own_policies_expired(bgp, span.first.distinguisher, end, &listing.expired);
	policy_store_visit(bgp, span, list_held, &listing);
	list_unsent_below(&listing, end);
	darr_free(listing.expired);
}

void configured_visit_unwritten(struct bgp *bgp,
				void (*visit)(uint32_t distinguisher, const char *line, void *arg),
				void *arg)
{
	for (const struct entry *entry = entries_find_gteq(&entries, &(struct entry){ .bgp = bgp });
	     entry && entry->bgp == bgp; entry = entries_const_next(&entries, entry))
		for (uint i = 0; !entry->edited && !entry->sent && i < darr_len(entry->refused);
		     i++)
			visit(entry->distinguisher, entry->refused[i], arg);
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
