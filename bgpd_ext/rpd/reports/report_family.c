// SPDX-License-Identifier: GPL-2.0-or-later
/* Two families of the engine: trials and reports, and the requests for reports. See routing.h. */
#include <zebra.h>

#include "lib/printfrr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/rpd/reports/lookup.h"
#include "bgpd_ext/rpd/reports/requests.h"
#include "bgpd_ext/rpd/reports/routing.h"
#include "bgpd_ext/rpd/reports/start.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/rpd/store/rpd_family.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/container.h"

static enum wire_fault read_nlri(struct reader *nlri, struct writer *out)
{
	struct report_key key;
	enum wire_fault fault = read_report_key(nlri, &key);

	if (!fault)
		write_report_key(out, &key);
	return fault;
}

static enum wire_fault read_request_nlri(struct reader *nlri, struct writer *out)
{
	struct report_key key;
	enum wire_fault fault = read_request_key(nlri, &key);

	if (!fault)
		write_report_key(out, &key);
	return fault;
}

static void print_nlri(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE])
{
	struct report_key key = report_key_of(nlri);

	snprintfrr(text, FAMILY_NLRI_TEXT_SIZE, "%s %u peer %pIA",
		   key.kind == KIND_POLICY_REPORT ? "policy" : "trial", key.policy.distinguisher,
		   &key.policy.peer);
	if (key.kind != KIND_TRIAL)
		csnprintfrr(text, FAMILY_NLRI_TEXT_SIZE, " report %pI4", &key.router);
}

static void print_request_nlri(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE])
{
	struct report_key key = report_key_of(nlri);

	snprintfrr(text, FAMILY_NLRI_TEXT_SIZE, "%s %u peer %pIA request %pI4",
		   key.kind == KIND_POLICY_REPORT ? "policy" : "trial", key.policy.distinguisher,
		   &key.policy.peer, &key.router);
}

static enum wire_fault check_containers(struct reader containers)
{
	struct report report;

	return check_policy(containers) ?: read_report(containers, &report);
}

static bool is_report(struct reader nlri)
{
	return report_key_of(nlri).kind != KIND_TRIAL;
}

static bool admits(const struct ext_peer_af *from, struct reader nlri)
{
	return is_report(nlri) || !neighbor_setting(from->peer, SETTING_SEND_ONLY, FAMILY_RPD);
}

static bool admits_request(const struct ext_peer_af *from, struct reader nlri)
{
	return !neighbor_setting(from->peer, SETTING_SEND_ONLY, FAMILY_RPD);
}

/* The input rules do not see the NLRI, so here a report is told from a trial by its container. */
static struct ext_attr *input(struct ext_peer_af *from, const struct ext_attr *received,
			      bool long_lived_stale)
{
	struct report report;

	if (!read_report(ext_attr_containers(received), &report) && report.status)
		return report_routing_input(from, received);
	return input_standard(from, received, long_lived_stale);
}

static struct ext_attr *output(struct ext_peer_af *to, struct ext_dest *dest,
			       struct output_memo *memo, struct export_probe *probe)
{
	return is_report(dest->nlri) ? report_routing_output(to, dest)
				     : output_standard(to, dest, memo, probe);
}

void reports_subject_changed(struct ext_table *table, struct ext_path *path)
{
	bool trial = table->family == FAMILY_REPORTS;
	struct reader nlri = path->dest->nlri;
	struct report_key key = {};

	if (!trial)
		read_policy_key(&nlri, &key.policy);
	else if (!is_report(nlri))
		key = report_key_of(nlri);
	else
		return;
	key.kind = report_kind_for(trial);
	if (!path->from)
		report_request_update(table->bgp, &key.policy, trial);
	report_routing_changed(table->bgp, &key, path);
}

static void request_changed(struct ext_table *table, struct ext_path *path)
{
	struct report_key key = report_key_of(path->dest->nlri);

	report_routing_changed(table->bgp, &key, path);
}

static void negotiated(struct ext_peer_af *paf, bool up)
{
	const struct ext_peer_af *policies = ext_peer_af_find(paf->peer, FAMILY_RPD);
	const struct ext_peer_af *requests = ext_peer_af_find(paf->peer, FAMILY_REPORT_REQUESTS);

	/* With dynamic capabilities, the policies and the requests may have come first. */
	paf->takes_selective |= up && ((policies && policies->in->accepted) ||
				       (requests && requests->in->accepted));
}

/* Only a dynamic capability can bring one family up or down without the other. */
static void requests_negotiated(struct ext_peer_af *paf, bool up)
{
	struct ext_peer_af *reports = ext_peer_af_find(paf->peer, FAMILY_REPORTS);

	if (reports && reports->up && reports->tx.position)
		send_differences(reports);
}

/*
 * Both families are configured within RPD's, and are active where that is and "reports" is set.
 * Where a session has to be reset, one reset serves them all.
 */
static void setting_changed(struct peer *peer, enum family_id family, enum neighbor_setting setting,
			    scope_t scope)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (scope != FAMILY_RPD)
		return;
	if (setting != SETTING_ACTIVATE && setting != SETTING_REPORTS) {
		if (paf && setting != SETTING_MAXIMUM_PREFIX)
			ext_peer_af_apply_settings(paf);
		return;
	}
	if (!neighbor_setting(peer, setting == SETTING_REPORTS ? SETTING_ACTIVATE : SETTING_REPORTS,
			      scope))
		return;
	if (setting == SETTING_REPORTS && family == FAMILY_REPORTS)
		capability_changed(peer, family);
	else
		capability_send_change(peer, family);
}

static void best_changed(struct bgp *bgp, struct reader nlri, const struct family_route *route)
{
	struct report_key key = report_key_of(nlri);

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
	.input = input,
	.setting_changed = setting_changed,
	.path_changed = reports_subject_changed,
	.best_changed = best_changed,
	.output = output,
	.is_selective = is_report,
	.table_data_size = sizeof(struct report_routing),
};

static const struct family requests_family = {
	.name = "rpd-report-requests",
	.json_name = "rpdReportRequests",
	.title = "RPD Report Requests",
	.afi = 16398,
	.safi_code_point = CODE_REPORTS_SAFI,
	.safi_from = requests_safi,
	.default_limit = 500000,
	.topic = DEBUG_RPD,
	.ends_with_session = true,
	.read_nlri = read_request_nlri,
	.print_nlri = print_request_nlri,
	.check_containers = containers_check,
	.negotiated = requests_negotiated,
	.admits = admits_request,
	.setting_changed = setting_changed,
	.path_changed = request_changed,
};

void reports_family_start(void)
{
	families[FAMILY_REPORTS] = &reports_family;
	families[FAMILY_REPORT_REQUESTS] = &requests_family;
}
