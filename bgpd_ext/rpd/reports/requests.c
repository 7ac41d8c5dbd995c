// SPDX-License-Identifier: GPL-2.0-or-later
/* Originates this router's requests for reports. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/rpd/reports/lookup.h"
#include "bgpd_ext/rpd/reports/requests.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, REQUEST, "Request for reports");

void report_request_update(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	const struct ext_table *reports = ext_table_find(bgp, FAMILY_REPORTS);
	struct ext_path *own = report_subject_own_path(bgp, key, trial);
	struct report_key request = { .kind = report_kind_for(trial), .policy = *key };
	uint8_t bytes[REPORT_KEY_SIZE_MAX];
	struct in_addr *sent_as;
	bool is_due;

	if (!own)
		return;
	/* The path's data is the router ID that its request was originated with. */
	sent_as = own->data;
	is_due = own->attributes && reports && reports->peer_afs_up;
	if (sent_as && !(is_due && IPV4_ADDR_SAME(sent_as, &bgp->router_id))) {
		request.router = *sent_as;
		family_withdraw(bgp, FAMILY_REPORT_REQUESTS, report_key_nlri(&request, bytes));
		XFREE(MTYPE_REQUEST, own->data);
	}
	if (!is_due)
		return;
	sent_as = own->data = own->data ?: XMALLOC(MTYPE_REQUEST, sizeof(*sent_as));
	request.router = *sent_as = bgp->router_id;
	family_originate(bgp, FAMILY_REPORT_REQUESTS, report_key_nlri(&request, bytes),
			 own->attributes->ext_communities, reader_of(NULL, 0));
}
