// SPDX-License-Identifier: GPL-2.0-or-later
/* Trials and reports as a family of the engine. A trial travels as a policy does, a report back. */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/rpd/reports/collected.h"
#include "bgpd_ext/rpd/reports/start.h"
#include "bgpd_ext/rpd/store/rpd_family.h"
#include "bgpd_ext/settings/neighbor.h"

static enum wire_fault read_nlri(struct reader *nlri, struct writer *out)
{
	struct report_key key;
	enum wire_fault fault = read_report_key(nlri, &key);

	if (!fault)
		write_report_key(out, &key);
	return fault;
}

static struct report_key key_of(struct reader nlri)
{
	struct report_key key;

	read_report_key(&nlri, &key);
	return key;
}

static void print_nlri(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE])
{
	struct report_key key = key_of(nlri);

	snprintfrr(text, FAMILY_NLRI_TEXT_SIZE, "%s %u peer %pIA",
		   key.kind == KIND_POLICY_REPORT ? "policy" : "trial", key.policy.distinguisher,
		   &key.policy.peer);
	if (key.kind != KIND_TRIAL)
		csnprintfrr(text, FAMILY_NLRI_TEXT_SIZE, " report %pI4", &key.router);
}

static enum wire_fault check_containers(struct reader containers)
{
	struct report report;

	return check_policy(containers) ?: read_report(containers, &report);
}

static bool is_report(struct reader nlri)
{
	return key_of(nlri).kind != KIND_TRIAL;
}

static bool admits(const struct ext_peer_af *from, struct reader nlri)
{
	return is_report(nlri) || !neighbor_setting(from->peer, SETTING_SEND_ONLY, FAMILY_RPD);
}

/*
 * The policy came from the neighbor, whether or not that path is the best, so that each controller
 * hears. A detour through further ASes does not count, or a leaf would hear of other leaves.
 */
static bool leads_back(const struct peer *to, struct reader nlri)
{
	struct report_key key = key_of(nlri);
	const struct ext_dest *subject = subject_entry(to->bgp, &key.policy,
						       key.kind == KIND_TRIAL_REPORT);
	const struct ext_path *path, *theirs = NULL;

	if (!subject)
		return false;
	frr_each (dest_paths_const, &subject->paths, path)
		if (path->attributes && path->from && path->from->peer == to)
			theirs = path;
	if (!theirs)
		return false;
	frr_each (dest_paths_const, &subject->paths, path)
		if (path->attributes &&
		    path->attributes->origin_as == theirs->attributes->origin_as &&
		    path->attributes->path_length < theirs->attributes->path_length)
			return false;
	return true;
}

/* A report retraces its policy's path, so RFC 4456 is not checked again. */
static struct ext_attr *output(struct ext_peer_af *to, struct ext_dest *dest,
			       struct output_memo *memo, struct export_probe *probe)
{
	const struct ext_path *path = dest->best;

	if (!is_report(dest->nlri))
		return output_standard(to, dest, memo, probe);
	if (!to->takes_selective || !path || (path->from && path->from->peer == to->peer) ||
	    path->attributes->originator == ntohl(to->peer->remote_id.s_addr) ||
	    !leads_back(to->peer, dest->nlri))
		return NULL;
	return output_path(to, path, memo);
}

static void touch(struct ext_table *table, struct ext_dest *dest, void *arg)
{
	ext_dest_touch(table, dest);
}

void reports_subject_changed(struct ext_table *table, struct ext_path *path)
{
	struct report_key key = { .kind = KIND_POLICY_REPORT };
	struct reader nlri = path->dest->nlri;
	struct ext_peer_af *back;

	if (table->family == FAMILY_RPD) {
		read_policy_key(&nlri, &key.policy);
	} else if (!is_report(nlri)) {
		key = key_of(nlri);
		key.kind = KIND_TRIAL_REPORT;
	} else {
		return;
	}
	back = path->from && path->attributes ? ext_peer_af_find(path->from->peer, FAMILY_REPORTS)
					      : NULL;
	if (back)
		back->takes_selective = true;
	report_entries_visit(table->bgp, &key, touch, NULL);
}

static void negotiated(struct ext_peer_af *paf, bool up)
{
	const struct ext_peer_af *policies = ext_peer_af_find(paf->peer, FAMILY_RPD);

	/* With dynamic capabilities, the policies may have come first. */
	paf->takes_selective |= up && policies && policies->in->accepted;
}

/* The family is configured within RPD's, and is active where that is and "reports" is set. */
static void setting_changed(struct peer *peer, enum family_id family, enum neighbor_setting setting,
			    scope_t scope)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (scope != FAMILY_RPD)
		return;
	if (setting == SETTING_ACTIVATE && neighbor_setting(peer, SETTING_REPORTS, scope))
		capability_send_change(peer, family);
	else if (setting == SETTING_REPORTS && neighbor_setting(peer, SETTING_ACTIVATE, scope))
		capability_changed(peer, family);
	else if (paf && setting != SETTING_MAXIMUM_PREFIX)
		ext_peer_af_apply_settings(paf);
}

static void best_changed(struct bgp *bgp, struct reader nlri, const struct family_route *route)
{
	struct report_key key = key_of(nlri);

	if (key.kind == KIND_TRIAL)
		policy_store_update(bgp, &key.policy, true, route);
}

static const struct family reports_family = {
	.name = "rpd-reports",
	.json_name = "rpdReports",
	.title = "RPD Reports",
	.afi = 16398,
	.safi_code_point = CODE_REPORTS_SAFI,
	.default_limit = 500000,
	.topic = DEBUG_RPD,
	.ends_with_session = true,
	.read_nlri = read_nlri,
	.print_nlri = print_nlri,
	.check_containers = check_containers,
	.negotiated = negotiated,
	.admits = admits,
	.setting_changed = setting_changed,
	.path_changed = reports_subject_changed,
	.best_changed = best_changed,
	.output = output,
	.is_selective = is_report,
};

void reports_family_start(void)
{
	families[FAMILY_REPORTS] = &reports_family;
}
