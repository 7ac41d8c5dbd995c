// SPDX-License-Identifier: GPL-2.0-or-later
/* The routes of the reports family, which is this module's own: docs/wire-formats.md has the bytes.
 */
#ifndef EXT_WIRE_REPORT_H
#define EXT_WIRE_REPORT_H

#include "bgpd_ext/wire/policy.h"

#define REPORT_KEY_SIZE_MAX (2 + POLICY_KEY_SIZE_MAX + 4)
#define REPORT_REASON_MAX 200
#define REPORT_SIZE_MAX (64 + REPORT_REASON_MAX)

enum report_kind {
	KIND_TRIAL = 1,
	KIND_POLICY_REPORT,
	KIND_TRIAL_REPORT,
};

struct report_key {
	enum report_kind kind;
	struct policy_key policy;
	struct in_addr router; /* of a report alone */
};

static inline enum report_kind report_kind_for(bool trial)
{
	return trial ? KIND_TRIAL_REPORT : KIND_POLICY_REPORT;
}

/* Consumes one NLRI, its length octet included. Reports on one policy sort next to each other. */
enum wire_fault read_report_key(struct reader *nlri, struct report_key *key);
void write_report_key(struct writer *out, const struct report_key *key);

/* A later release may send others. */
enum reported_status {
	REPORTED_APPLIED = 1,
	REPORTED_TRIAL,
	REPORTED_UNSUPPORTED,
	REPORTED_RESTRICTED,
	REPORTED_SUSPENDED,
};

/* Each is the sum over the neighbors that the policy selects. */
struct route_counts {
	uint64_t changed, withheld, spared;
};

struct report {
	uint8_t status;
	uint64_t version;
	uint64_t time; /* of the counts, in seconds since 1970 */
	uint32_t neighbors;
	struct route_counts routes;
	struct reader reason; /* borrowed, and may hold any octets */
};

/* The same on every router, for the value of a policy's container attribute. */
uint64_t policy_version(struct reader containers);

/* From the value of a container attribute. A status of zero means that it holds no report. */
enum wire_fault read_report(struct reader containers, struct report *report);
void write_report(struct writer *out, const struct report *report);

const char *reported_status_name(uint8_t status);

#endif
