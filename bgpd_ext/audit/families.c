// SPDX-License-Identifier: GPL-2.0-or-later
/* Audits one of the module's families: each Adj-RIB-Out against the output rules. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/audit/families.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/host/cursor.h"

struct audited_peer {
	struct ext_peer_af *paf;
	struct output_memo memo;
	struct tally tally;
};

static void audit_dest(struct json_object *report, struct audited_peer *audited,
		       struct ext_dest *dest)
{
	struct ext_peer_af *paf = audited->paf;
	const struct ext_attr *sent = send_advertised(paf, dest);
	char text[FAMILY_NLRI_TEXT_SIZE];
	struct json_object *sample;
	enum difference kind;
	struct ext_attr *due;
	bool same;

	audited->tally.routes += !!sent;
	if (send_is_pending(paf, dest)) {
		audited->tally.pending++;
		return;
	}
	due = output_for(paf, dest, &audited->memo, NULL);
	same = due == sent;
	kind = !sent ? DIFFERENCE_MISSING : due ? DIFFERENCE_CHANGED : DIFFERENCE_EXTRA;
	ext_attr_unintern(&due);
	if (same)
		return;

	audited->tally.differences++;
	sample = report_sample(report, paf->peer, family_json_name(paf->family), kind);
	if (sample)
		json_object_string_add(sample, "prefix",
				       family_nlri_text(paf->family, dest->nlri, text));
}

bool families_audit(struct json_object *report, struct bgp *bgp, enum family_id family,
		    uint64_t *position, uint64_t *last, const struct slice *slice)
{
	struct audited_peer *peers = NULL, *audited;
	struct ext_table *table = NULL;
	struct listnode *node;
	struct ext_dest *dest;
	struct peer *peer;
	bool done = true;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		struct audited_peer found = { .paf = ext_peer_af_find(peer, family) };

		if (found.paf && found.paf->up) {
			table = found.paf->table;
			darr_push(peers, found);
		}
	}
	if (table && !*last)
		*last = table->version;

	while (done && table && (dest = ext_table_change_after(table, *position)) &&
	       dest->version <= *last) {
		*position = dest->version;
		darr_foreach_p (peers, audited)
			audit_dest(report, audited, dest);
		done = !slice_is_over(slice);
	}

	darr_foreach_p (peers, audited) {
		ext_attr_unintern(&audited->memo.result);
		report_add(report, audited->paf->peer, family_json_name(family), audited->tally);
	}
	darr_free(peers);
	return done;
}
