// SPDX-License-Identifier: GPL-2.0-or-later
/* Trials, reports and requests, which are this project's own. docs/wire-formats.md has the bytes.
 */
#ifndef EXT_WIRE_REPORT_H
#define EXT_WIRE_REPORT_H

#include "bgpd_ext/wire/policy.h"

#define REPORT_KEY_SIZE_MAX (2 + POLICY_KEY_SIZE_MAX + 4)
#define REPORT_REASON_MAX 200
#define REPORT_SIZE_MAX (80 + REPORT_REASON_MAX)

enum report_kind {
	KIND_TRIAL = 1,
	KIND_POLICY_REPORT,
	KIND_TRIAL_REPORT,
};

struct report_key {
	enum report_kind kind;
	struct policy_key policy;
	struct in_addr router; /* the router that reports; zero in a trial */
};

static inline enum report_kind report_kind_for(bool trial)
{
	return trial ? KIND_TRIAL_REPORT : KIND_POLICY_REPORT;
}

/* Consumes one NLRI, its length octet included. Reports on one policy sort next to each other. */
enum wire_fault read_report_key(struct reader *nlri, struct report_key *key);
void write_report_key(struct writer *out, const struct report_key *key);
/* A request has the NLRI of a report, with the controller's router ID. */
enum wire_fault read_request_key(struct reader *nlri, struct report_key *key);
/* The SAFI of requests: the next usable one after that of reports. */
uint8_t requests_safi(uint8_t reports_safi);

/* Writes the key into the buffer, and returns the NLRI. */
struct reader report_key_nlri(const struct report_key *key, uint8_t buffer[REPORT_KEY_SIZE_MAX]);

/* A later release may send others. */
enum reported_status {
	REPORTED_APPLIED = 1,
	REPORTED_TRIAL,
	REPORTED_UNSUPPORTED,
	REPORTED_RESTRICTED,
	REPORTED_SUSPENDED,
	REPORTED_EXPIRED,
};

/* Routes that a policy changes, that it denies, and that a guard keeps it from. */
struct route_counts {
	uint64_t changed, withheld, spared;
};

/* Prefixes whose best path an inbound policy changes, and those that it leaves with none. */
struct traffic_counts {
	bool is_counted; /* the policy has an inbound part */
	uint64_t moved, unreachable;
};

struct json_object;
void route_counts_add(struct route_counts *sum, const struct route_counts *more);
void route_counts_to_json(const struct route_counts *counts, struct json_object *json);
void traffic_counts_add(struct traffic_counts *sum, const struct traffic_counts *more);
/* Adds nothing unless they are counted. */
void traffic_counts_to_json(struct traffic_counts counts, struct json_object *json);

struct report {
	uint8_t status;
	uint64_t version;
	uint64_t time; /* of the counts, in seconds since 1970 */
	uint32_t neighbors;
	struct route_counts routes; /* summed over those neighbors */
	struct reader reason;	    /* borrowed, and may hold any octets */
	struct traffic_counts traffic;
};

/* A digest of a policy's containers without their metadata, which is the same on every router. */
uint64_t policy_version(struct reader containers);

/* Reads a container attribute's value. A status of zero means that the value holds no report. */
enum wire_fault read_report(struct reader containers, struct report *report);
void write_report(struct writer *out, const struct report *report);

const char *reported_status_name(uint8_t status);

#endif
