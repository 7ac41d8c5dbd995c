// SPDX-License-Identifier: GPL-2.0-or-later
/* Compares a prefix's paths, and its best path, without and with an inbound policy. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/rpd/action/as_path.h"
#include "bgpd_ext/rpd/inbound/evaluate.h"
#include "bgpd_ext/rpd/preview/inbound_tally.h"
#include "bgpd_ext/settings/neighbor.h"

enum side {
	WITHOUT,
	WITH,
};

struct compared_path {
	struct bgp_path_info *path;
	struct inbound_result results[2]; /* by side */
};

/* Returns whether the sides differ. */
static bool evaluate(const struct comparison *comparison, struct compared_path *compared,
		     bool unguarded)
{
	struct inbound_result *results = compared->results;

	for (enum side side = WITHOUT; side <= WITH; side++) {
		struct policy_filter filter = tally_filter(comparison, side == WITH, unguarded);

		results[side] = inbound_evaluate(compared->path, &(struct export_probe){}, &filter);
	}
	return results[WITHOUT].denied != results[WITH].denied ||
	       inbound_attrs_differ(compared->path->peer->bgp,
				    inbound_result_attr(&results[WITHOUT], compared->path),
				    inbound_result_attr(&results[WITH], compared->path));
}

static void release(struct compared_path *compared)
{
	inbound_result_release(&compared->results[WITHOUT]);
	inbound_result_release(&compared->results[WITH]);
}

static struct json_object *route_json(const struct compared_path *compared, enum side side)
{
	const struct attr *attr = inbound_result_attr(&compared->results[side], compared->path);
	struct json_object *json;
	char *path = NULL;

	if (compared->results[side].denied)
		return NULL;
	path_as_held(attr->aspath, &path);
	json = tally_route_json(attr, path);
	json_object_int_add(json, "local-preference",
			    inbound_preference(compared->path->peer->bgp, attr));
	darr_free(path);
	return json;
}

static void count_difference(const struct comparison *comparison,
			     const struct compared_path *compared)
{
	bool denied = compared->results[WITH].denied;
	struct json_object *sample, *samples;

	samples =
		tally_add_inbound(comparison, compared->path->peer,
				  &(struct route_counts){ .changed = !denied, .withheld = denied });
	if (!samples)
		return;
	sample = json_object_new_object();
	json_object_string_addf(sample, "prefix", "%pFX", bgp_dest_get_prefix(compared->path->net));
	json_object_object_add(sample, "before", route_json(compared, WITHOUT));
	json_object_object_add(sample, "after", route_json(compared, WITH));
	json_object_array_add(samples, sample);
}

static void count_if_spared(const struct comparison *comparison, struct bgp_path_info *path)
{
	struct compared_path unguarded = { .path = path };

	if (!inbound_may_touch(path) ||
	    (!tally_guards_may_spare(comparison, path->peer->bgp) &&
	     !neighbor_setting(path->peer, SETTING_RPD_EXEMPT, SCOPE_NEIGHBOR)))
		return;
	if (evaluate(comparison, &unguarded, true))
		tally_add_inbound(comparison, path->peer, &(struct route_counts){ .spared = 1 });
	release(&unguarded);
}

/* One selection among the paths of one side. */
struct selection {
	enum side side;
	/*
	 * Between equal eBGP paths bgpd keeps the selected one, as the older. If a policy in force
	 * has made that choice, the selected path says nothing about the other side, and their ages
	 * do.
	 */
	bool by_age;
	bool kept_selected; /* the rule above has decided a comparison */
};

static bool is_better(struct selection *selection, const struct compared_path *rival,
		      const struct compared_path *best)
{
	struct bgp_path_info a = *rival->path, b = *best->path;
	const struct bgp_table *table = bgp_dest_table(a.net);
	enum bgp_path_selection_reason reason = bgp_path_selection_none;
	char unused[PREFIX2STR_BUFFER] = "";
	int equal, result;

	a.attr = inbound_result_attr(&rival->results[selection->side], rival->path);
	b.attr = inbound_result_attr(&best->results[selection->side], best->path);
	if (selection->by_age) {
		COND_FLAG(a.flags, BGP_PATH_SELECTED, a.uptime < b.uptime);
		COND_FLAG(b.flags, BGP_PATH_SELECTED, b.uptime < a.uptime);
	}
	result = bgp_path_info_cmp(table->bgp, &a, &b, &equal,
				   &table->bgp->maxpaths[table->afi][table->safi], false, unused,
				   table->afi, table->safi, &reason);
	selection->kept_selected |= reason == bgp_path_selection_older;
	return result;
}

static bool competes(const struct selection *selection, const struct compared_path *each)
{
	return !each->results[selection->side].denied && choice_is_usable(each->path) &&
	       !path_is_for_others(each->path);
}

static bool keeps_place(const struct selection *selection, const struct compared_path *each)
{
	return inbound_result_holds(&each->results[selection->side], each->path) &&
	       !CHECK_FLAG(each->path->flags, BGP_PATH_UNSORTED);
}

/*
 * bgpd keeps a prefix's paths sorted, and inserts only those that have changed. With MEDs its
 * comparison is not transitive, so a selection from scratch could find another best path.
 */
static const struct compared_path *select_best(struct selection *selection,
					       const struct compared_path *paths)
{
	const struct compared_path *each, *best = NULL;

	darr_foreach_p (paths, each)
		if (!best && competes(selection, each) && keeps_place(selection, each))
			best = each;
	darr_foreach_p (paths, each)
		if (competes(selection, each) && !keeps_place(selection, each) &&
		    (!best || is_better(selection, each, best)))
			best = each;
	return best;
}

static void count_traffic(struct traffic_counts *traffic, const struct compared_path *paths)
{
	struct selection with = { .side = WITH }, without = { .side = WITHOUT };
	const struct compared_path *after = select_best(&with, paths), *each;

	/*
	 * These comparisons are made only to set kept_selected. It then says that the best path has
	 * an equal, and won by being selected already rather than by the policy.
	 */
	darr_foreach_p (paths, each)
		if (each != after && competes(&with, each))
			is_better(&with, each, after);
	darr_foreach_p (paths, each)
		without.by_age |= !with.kept_selected &&
				  !inbound_result_holds(&each->results[WITHOUT], each->path);
	if (select_best(&without, paths) == after)
		return;
	traffic->moved += after != NULL;
	traffic->unreachable += after == NULL;
}

void inbound_tally_dest(const struct comparison *comparison, struct bgp_dest *dest)
{
	struct compared_path *paths = NULL, *each;
	bool differs = false;

	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
		if (BGP_PATH_COUNTABLE(path))
			darr_push(paths, (struct compared_path){ .path = path });
	darr_foreach_p (paths, each) {
		if (evaluate(comparison, each, false)) {
			count_difference(comparison, each);
			differs = true;
		} else {
			count_if_spared(comparison, each->path);
		}
	}
	if (differs)
		count_traffic(&comparison->totals->traffic, paths);
	darr_foreach_p (paths, each)
		release(each);
	darr_free(paths);
}
