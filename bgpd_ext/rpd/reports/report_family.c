// SPDX-License-Identifier: GPL-2.0-or-later
/* Trials and reports as a family of the engine. A trial travels as a policy does, a report back. */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"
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

static bool admits(const struct peer *from, struct reader nlri)
{
	return is_report(nlri) || !neighbor_setting(from, SETTING_SEND_ONLY, FAMILY_RPD);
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

static void touch(struct ext_table *table, struct ext_dest *dest, void *arg)
{
	ext_dest_touch(table, dest);
}

static int paths_changed(struct ext_table *table, const struct ext_dest *dest,
			 const struct ext_path *path)
{
	struct report_key key = { .kind = KIND_POLICY_REPORT };
	struct reader nlri = dest->nlri;
	struct ext_peer_af *back;

	if (table->family == FAMILY_RPD) {
		read_policy_key(&nlri, &key.policy);
	} else if (table->family == FAMILY_REPORTS && !is_report(nlri)) {
		key = key_of(nlri);
		key.kind = KIND_TRIAL_REPORT;
	} else {
		return 0;
	}
	back = path->from && path->attributes ? ext_peer_af_find(path->from->peer, FAMILY_REPORTS)
					      : NULL;
	if (back)
		back->leads_back = true;
	report_entries_visit(table->bgp, &key, touch, NULL);
	return 0;
}

/* With dynamic capabilities, the policies may have come first. */
static void negotiated(struct peer *peer, enum family_id family, bool up)
{
	const struct ext_peer_af *policies = ext_peer_af_find(peer, FAMILY_RPD);

	if (up && policies && policies->accepted)
		ext_peer_af_find(peer, family)->leads_back = true;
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
	.is_reverse_path = is_report,
	.leads_back = leads_back,
};

void reports_family_start(void)
{
	families[FAMILY_REPORTS] = &reports_family;
	hook_register(family_paths_changed, paths_changed);
}
