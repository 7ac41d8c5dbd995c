// SPDX-License-Identifier: GPL-2.0-or-later
/* Audits the paths that neighbors have sent: each against the inbound policies. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/audit/inbound.h"
#include "bgpd_ext/audit/report.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/rpd/inbound/evaluate.h"
#include "bgpd_ext/rpd/inbound/paths.h"

struct sender {
	const struct peer *peer;
	struct tally tally;
};

/* What one slice has found. */
struct inbound_count {
	struct json_object *report;
	const char *family;
	bool is_pending;
	struct sender *senders; /* a darr */
};

static struct tally *tally_of(struct inbound_count *count, const struct peer *peer)
{
	struct sender *sender;

	darr_foreach_p (count->senders, sender)
		if (sender->peer == peer)
			return &sender->tally;
	darr_push(count->senders, (struct sender){ .peer = peer });
	return &darr_last(count->senders)->tally;
}

static enum difference kind_of(const struct inbound_result *due, const struct bgp_path_info *path)
{
	if (due->denied == BGP_PATH_IS_DENIED(path))
		return DIFFERENCE_CHANGED;
	return due->denied ? DIFFERENCE_EXTRA : DIFFERENCE_MISSING;
}

static void audit_path(struct inbound_count *count, struct bgp_path_info *path)
{
	struct tally *tally = tally_of(count, path->peer);
	struct inbound_result due;
	struct json_object *sample;

	tally->routes++;
	if (count->is_pending) {
		tally->pending++;
		return;
	}
	due = inbound_evaluate(path, &(struct export_probe){}, NULL);
	if (!inbound_result_holds(&due, path)) {
		tally->differences++;
		sample = report_sample(count->report, path->peer, count->family,
				       kind_of(&due, path));
		if (sample)
			json_object_string_addf(sample, "prefix", "%pFX",
						bgp_dest_get_prefix(path->net));
	}
	inbound_result_release(&due);
}

bool inbound_audit(struct audit *audit, afi_t afi, const struct slice *slice)
{
	struct inbound_count count = {
		.report = audit->report,
		.family = afi == AFI_IP ? "ipv4UnicastInbound" : "ipv6UnicastInbound",
		.is_pending = range_walks_pending_inbound(audit->bgp) ||
			      policy_stage->has_pending_changes(),
	};
	const struct sender *sender;
	struct bgp_dest *dest;
	bool done = true;

	if (!audit->begun && inbound_is_in_use(audit->bgp))
		cursor_over_table(&audit->cursor, audit->bgp->rib[afi][SAFI_UNICAST]);
	audit->begun = true;
	while (done && (dest = cursor_next(&audit->cursor))) {
		for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
		     path = path->next)
			if (BGP_PATH_COUNTABLE(path) &&
			    (path_modification_of(path) || inbound_may_touch(path)))
				audit_path(&count, path);
		bgp_dest_unlock_node(dest);
		done = !slice_is_over(slice);
	}
	darr_foreach_p (count.senders, sender)
		report_add(count.report, sender->peer, count.family, sender->tally);
	darr_free(count.senders);
	return done;
}
