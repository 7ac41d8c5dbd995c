// SPDX-License-Identifier: GPL-2.0-or-later
/* Audits one of the module's families: each Adj-RIB-Out against the output rules. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/audit/links.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/host/cursor.h"

struct subject {
	struct link *link;
	struct output_memo memo;
	struct tally tally;
};

static void audit_entry(struct json_object *report, struct subject *subject, struct entry *entry)
{
	struct link *link = subject->link;
	const struct bundle *held = send_held(link, entry);
	char text[FAMILY_NLRI_TEXT_SIZE];
	struct json_object *sample;
	enum difference kind;
	struct bundle *due;
	bool same;

	subject->tally.routes += !!held;
	if (send_is_pending(link, entry)) {
		subject->tally.pending++;
		return;
	}
	due = output_for(link, entry, &subject->memo, NULL);
	same = due == held;
	kind = !held ? DIFFERENCE_MISSING : due ? DIFFERENCE_CHANGED : DIFFERENCE_EXTRA;
	bundle_release(&due);
	if (same)
		return;

	subject->tally.differences++;
	sample = report_sample(report, link->peer, family_json_name(link->family), kind);
	if (sample)
		json_object_string_add(sample, "prefix",
				       family_nlri_text(link->family, entry->nlri, text));
}

bool links_audit(struct json_object *report, struct bgp *bgp, enum family_id family,
		 uint64_t *position, uint64_t *last, const struct timeval *start)
{
	struct subject *subjects = NULL, *subject;
	struct table *table = NULL;
	struct listnode *node;
	struct entry *entry;
	struct peer *peer;
	bool done = true;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		struct subject found = { .link = link_find(peer, family) };

		if (found.link && found.link->up) {
			table = found.link->table;
			darr_push(subjects, found);
		}
	}
	if (table && !*last)
		*last = table->version;

	while (done && table && (entry = table_change_after(table, *position)) &&
	       entry->version <= *last) {
		*position = entry->version;
		darr_foreach_p (subjects, subject)
			audit_entry(report, subject, entry);
		done = !slice_is_over(start);
	}

	darr_foreach_p (subjects, subject) {
		bundle_release(&subject->memo.result);
		report_add(report, subject->link->peer, family_json_name(family), subject->tally);
	}
	darr_free(subjects);
	return done;
}
