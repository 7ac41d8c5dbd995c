// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes a preview over a policy's ranges, a slice of time at a time. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_table.h"

#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/rpd/action/expressions.h"
#include "bgpd_ext/rpd/preview/inbound_tally.h"
#include "bgpd_ext/rpd/preview/preview.h"
#include "bgpd_ext/rpd/preview/tally.h"
#include "bgpd_ext/rpd/source/listing.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, PREVIEW, "Policy preview");

PREDECL_DLIST(previews);

struct preview {
	struct previews_item item;
	struct bgp *bgp;
	struct bgp *acting;    /* where the subjects act */
	struct policy_key key; /* without of_one, only its distinguisher counts */
	bool of_one, of_trial;
	bool started, outdated;
	uint64_t subjects;	     /* their fingerprint, at the first slice */
	struct prefix_range *ranges; /* a darr */
	uint position;		     /* of the range that the cursor is in */
	struct cursor cursor;
	struct prefix_index *passed;		/* the earlier ranges, which may overlap this one */
	struct shared_expression **expressions; /* a darr; spares a draft compiling them anew */
	struct tally_totals totals;
};

DECLARE_DLIST(previews, struct preview, item);

static struct previews_head previews = INIT_DLIST(previews);

void previews_instance_deleted(const struct bgp *bgp)
{
	struct preview *preview;

	frr_each (previews, &previews, preview) {
		if (preview->acting == bgp) {
			cursor_close(&preview->cursor);
			preview->outdated = true;
		}
	}
}

struct preview *preview_begin(struct bgp *bgp, uint32_t distinguisher)
{
	struct preview *preview = XCALLOC(MTYPE_PREVIEW, sizeof(*preview));

	preview->bgp = bgp;
	preview->key.distinguisher = distinguisher;
	preview->passed = prefix_index_new();
	previews_add_tail(&previews, preview);
	return preview;
}

struct preview *preview_begin_counts(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	struct preview *preview = preview_begin(bgp, key->distinguisher);

	preview->key = *key;
	preview->of_one = true;
	preview->of_trial = trial;
	return preview;
}

void preview_end(struct preview **ended)
{
	struct preview *preview = *ended;
	struct shared_expression **expression;

	if (!preview)
		return;
	darr_foreach_p (preview->expressions, expression)
		shared_expression_unintern(expression);
	darr_free(preview->expressions);
	darr_free(preview->ranges);
	cursor_close(&preview->cursor);
	prefix_index_free(&preview->passed);
	tally_totals_clear(&preview->totals);
	previews_del(&previews, preview);
	XFREE(MTYPE_PREVIEW, *ended);
}

struct json_object *preview_neighbors_json(const struct preview *preview)
{
	return tally_totals_json(&preview->totals);
}

struct route_counts preview_counts(const struct preview *preview)
{
	return preview->totals.sum;
}

struct traffic_counts preview_traffic(const struct preview *preview)
{
	return preview->totals.traffic;
}

static void add_displaced(struct comparison *comparison, const struct installed_policy *draft)
{
	const struct installed_policy **installed = NULL, **each;

	policy_store_installed(draft->home, comparison->distinguisher, &draft->key, &installed);
	darr_foreach_p (installed, each)
		if (tally_draft_displaces(comparison, *each))
			darr_push(comparison->subjects, *each);
	darr_free(installed);
}

/* What a slice has installed, and removes at its end. */
struct drafts {
	struct installed_policy *configured, *trial;
};

static struct drafts find_subjects(const struct preview *preview, struct comparison *comparison)
{
	uint32_t distinguisher = comparison->distinguisher;
	struct bgp *bgp = preview->bgp;
	struct policy_view draft;
	struct drafts drafts = {};

	if (preview->of_one || !listing_draft(bgp, distinguisher, &draft)) {
		if (!preview->of_trial)
			policy_store_installed(bgp, distinguisher, comparison->key,
					       &comparison->subjects);
		if (preview->of_trial || (!preview->of_one && !comparison->subjects))
			drafts.trial = policy_store_install_trial(bgp, distinguisher,
								  comparison->key);
	} else if (draft.status == POLICY_DRAFT &&
		   node_target_is_for(draft.ext_communities, bgp->router_id)) {
		drafts.configured = installed_policy_add(bgp, draft.key, draft.policy,
							 SOURCE_DRAFT);
	}
	comparison->draft = drafts.configured ?: drafts.trial;
	if (comparison->draft) {
		darr_push(comparison->subjects, comparison->draft);
		add_displaced(comparison, comparison->draft);
	}
	for (uint i = darr_len(comparison->subjects); i--;)
		if (comparison->subjects[i]->bgp != comparison->subjects[0]->bgp)
			darr_remove(comparison->subjects, i);
	return drafts;
}

static uint64_t fingerprint_of(const struct installed_policy **subjects)
{
	static uint8_t bytes[2 * UINT16_MAX];
	const struct installed_policy **subject;
	uint64_t result = 0;

	darr_foreach_p (subjects, subject) {
		struct writer out = writer_of(bytes, sizeof(bytes));

		write_policy_key(&out, &(*subject)->key);
		write_policy(&out, (*subject)->def, 0);
		result = fingerprint(result, bytes, written(&out).left);
	}
	return result;
}

static void note_rule(struct preview *preview, const struct installed_rule *rule)
{
	preview->totals.traffic.is_counted |= rule_acts(rule->def, DIRECTION_IN);
	for (size_t i = 0; i < installed_atom_count(rule); i++) {
		const struct route_match *match = rule->atoms[i].match;

		if (match->expression)
			darr_push(preview->expressions,
				  shared_expression_intern(match->expression));
		for (size_t k = 0; i < rule->def->targets.route_count && k < match->range_count;
		     k++)
			darr_push(preview->ranges, match->ranges[k]);
	}
}

static void open_range(struct preview *preview)
{
	const struct prefix_range *range;

	if (preview->position == darr_len(preview->ranges))
		return;
	range = &preview->ranges[preview->position];
	cursor_over_range(&preview->cursor,
			  preview->acting->rib[family2afi(range->prefix.family)][SAFI_UNICAST],
			  range);
}

static void start(struct preview *preview, struct comparison *comparison)
{
	const struct installed_policy **subject;

	preview->started = true;
	preview->subjects = fingerprint_of(comparison->subjects);
	darr_foreach_p (comparison->subjects, subject)
		for (size_t i = 0; i < (*subject)->def->rule_count; i++)
			note_rule(preview, &(*subject)->rules[i]);
	open_range(preview);
	tally_originated_defaults(comparison);
}

static void note_passed(void *owner, void *passed)
{
	*(bool *)passed = true;
}

static void step(struct preview *preview, struct comparison *comparison)
{
	struct bgp_dest *dest = cursor_next(&preview->cursor);
	bool passed = false;

	if (!dest) {
		cursor_close(&preview->cursor);
		prefix_index_add(preview->passed, &preview->ranges[preview->position++], preview);
		open_range(preview);
		return;
	}
	prefix_index_visit(preview->passed, bgp_dest_get_prefix(dest), note_passed, &passed);
	if (!passed)
		tally_dest(comparison, dest);
	if (!passed && preview->totals.traffic.is_counted)
		inbound_tally_dest(comparison, dest);
	bgp_dest_unlock_node(dest);
}

static enum preview_state work(struct preview *preview, struct comparison *comparison,
			       const struct slice *slice)
{
	if (!preview->started)
		start(preview, comparison);
	else if (preview->outdated || preview->subjects != fingerprint_of(comparison->subjects))
		return PREVIEW_OUTDATED;

	if (!tallies_select_a_neighbor(comparison) && !preview->totals.traffic.is_counted)
		return PREVIEW_FINISHED;
	while (preview->position < darr_len(preview->ranges)) {
		step(preview, comparison);
		if (slice_is_over(slice))
			return PREVIEW_UNFINISHED;
	}
	return PREVIEW_FINISHED;
}

enum preview_state preview_advance(struct preview *preview, const struct slice *slice)
{
	struct comparison comparison = { .home = preview->bgp,
					 .distinguisher = preview->key.distinguisher,
					 .key = preview->of_one ? &preview->key : NULL,
					 .totals = &preview->totals };
	struct drafts drafts = find_subjects(preview, &comparison);
	struct bgp *acting = darr_len(comparison.subjects) ? comparison.subjects[0]->bgp
							   : preview->bgp;
	enum preview_state state;

	if (!preview->started)
		preview->acting = acting;
	tallies_open(&comparison, acting);
	state = work(preview, &comparison, slice);
	tallies_close(&comparison);
	darr_free(comparison.subjects);
	installed_policy_remove(&drafts.configured);
	if (drafts.trial)
		policy_store_remove_trial(&drafts.trial);
	return state;
}
