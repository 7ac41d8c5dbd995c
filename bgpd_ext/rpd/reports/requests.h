// SPDX-License-Identifier: GPL-2.0-or-later
/* This router's requests for reports: one for each policy and trial that it originates. */
#ifndef EXT_RPD_REPORTS_REQUESTS_H
#define EXT_RPD_REPORTS_REQUESTS_H

#include "bgpd_ext/wire/policy.h"

struct bgp;

/*
 * Originates or withdraws the request for one policy or trial. Call when this router's own path of
 * it changes, when the router ID does, and when reporting begins or ends.
 */
void report_request_update(struct bgp *bgp, const struct policy_key *key, bool trial);

#endif
