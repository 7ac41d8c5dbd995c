// SPDX-License-Identifier: GPL-2.0-or-later
/* Merges three sorted lists: stored policies, originated ones that are not sent, and drafts. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/rpd/source/configured.h"
#include "bgpd_ext/rpd/source/listing.h"
#include "bgpd_ext/rpd/source/originated.h"

#define HELD_BACK "an edit with a refused line is held back, and "
#define EDIT_INCOMPLETE                                                                            \
	"the earlier version is in force, since its edit is incomplete: " EXPRESSION_MATCHES_NO_PATH

struct listing {
	struct bgp *bgp;
	policy_visitor *visit;
	void *arg;
	struct configured_policy *next;
	struct originated *unsent; /* a darr */
	uint unsent_listed;
};

static struct policy_view view_of(const struct policy_spec *spec)
{
	return (struct policy_view){
		.key = &spec->key,
		.policy = &spec->policy,
		.ext_communities = spec_ext_communities(spec),
		.description = spec->description,
		.expires = spec->expires,
		.status = spec_incomplete(spec) ? POLICY_INCOMPLETE : POLICY_DRAFT,
		.reason = spec_incomplete(spec),
	};
}

bool listing_draft(struct bgp *bgp, uint32_t distinguisher, struct policy_view *view)
{
	struct configured_policy *policy = configured_find(bgp, distinguisher);

	if (!policy || !configured_draft(policy))
		return false;
	*view = view_of(configured_draft(policy));
	return true;
}

static void add_state_of_edit(struct policy_view *view, struct configured_policy *policy)
{
	const struct policy_spec *draft = configured_draft(policy);
	bool is_wanted = draft && (draft->advertise || draft->trial);

	view->refused = (const char *const *)policy->hold.texts;
	view->is_held_back = configured_is_held_back(policy);
	view->awaits_edit = policy->is_changed && (policy->sent || (is_wanted && !view->reason));
	if (hold_is_on(&policy->hold))
		view->reason = configured_is_in_force(policy) ? HELD_BACK
				       "the earlier version is in force"
							      : HELD_BACK "no version is in force";
	else if (view->is_held_back)
		view->reason = EDIT_INCOMPLETE;
	else if (view->awaits_edit)
		view->reason = "an edit waits to be sent";
}

/* Adds what only the source of an originated policy knows. */
static void add_state_of_source(struct policy_view *view, struct bgp *bgp, struct originated own)
{
	struct configured_policy *policy = configured_find(bgp, view->key->distinguisher);

	if (own.source == FROM_FILE && own.spec && own.spec->outlasts_edit) {
		view->is_held_back = true;
		view->reason = EDIT_INCOMPLETE;
	} else if (own.source != FROM_FILE && policy) {
		add_state_of_edit(view, policy);
	}
}

static void list_drafts_below(struct listing *listing, uint64_t distinguisher)
{
	for (struct configured_policy *policy;
	     (policy = listing->next) && policy->distinguisher < distinguisher;
	     listing->next = configured_from(listing->bgp, policy->distinguisher + UINT64_C(1))) {
		struct policy_view view;

		if (policy->sent || !configured_draft(policy))
			continue;
		view = view_of(configured_draft(policy));
		view.from = "local";
		add_state_of_edit(&view, policy);
		listing->visit(&view, listing->arg);
	}
}

static void list_own(const struct listing *listing, struct policy_view view, struct originated own)
{
	view.from = own.source == FROM_FILE ? "file" : "local";
	if (own.spec) {
		view.description = own.spec->description;
		view.expires = own.spec->expires;
	}
	if (view.is_stored && !view.edited && originated_sends_metadata(listing->bgp))
		view.reason = "it is sent without metadata, for which its UPDATE has no room";
	add_state_of_source(&view, listing->bgp, own);
	listing->visit(&view, listing->arg);
}

static void list_unsent_below(struct listing *listing, uint64_t distinguisher)
{
	for (; listing->unsent_listed < darr_len(listing->unsent); listing->unsent_listed++) {
		struct originated own = listing->unsent[listing->unsent_listed];
		struct policy_view view = view_of(own.spec);

		if (view.key->distinguisher >= distinguisher)
			break;
		list_drafts_below(listing, view.key->distinguisher);
		if (view.status != POLICY_INCOMPLETE)
			view.status = POLICY_EXPIRED;
		view.trial = own.spec->trial;
		list_own(listing, view, own);
	}
	list_drafts_below(listing, distinguisher);
}

static void list_stored(const struct policy_view *stored, void *arg)
{
	struct listing *listing = arg;
	struct originated own = originated_find(listing->bgp, stored->key, stored->trial);
	struct policy_view view = *stored;

	list_unsent_below(listing, stored->key->distinguisher);
	if (view.from) {
		/* Another controller's copy may have won against this router's. */
		if (own.spec)
			add_state_of_source(&view, listing->bgp, own);
		listing->visit(&view, listing->arg);
		return;
	}
	/* This router's own report says what the trial would do here. */
	if (view.trial) {
		view.status = POLICY_TRIAL;
		view.reason = NULL;
	}
	list_own(listing, view, own);
}

void listing_visit(struct bgp *bgp, struct policy_span span, policy_visitor *visit, void *arg)
{
	struct listing listing = { bgp, visit, arg,
				   .next = configured_from(bgp, span.first.distinguisher) };
	uint64_t end = span.endless ? UINT64_MAX : span.end.distinguisher;

	originated_unsent(bgp, span.first.distinguisher, end, &listing.unsent);
	policy_store_visit(bgp, span, list_stored, &listing);
	list_unsent_below(&listing, end);
	darr_free(listing.unsent);
}

void listing_visit_refused(struct bgp *bgp,
			   void (*visit)(uint32_t distinguisher, const char *line, void *arg),
			   void *arg)
{
	FOR_EACH_CONFIGURED (policy, bgp)
		for (uint i = 0; i < darr_len(policy->hold.texts); i++)
			if (!policy->sent && !configured_draft(policy))
				visit(policy->distinguisher, policy->hold.texts[i], arg);
}
