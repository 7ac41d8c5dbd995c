// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads and writes the routes of the reports family. */
#include <zebra.h>

#include "lib/json.h"
#include "lib/sha256.h"

#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/report.h"

/* No code point can be given this value, and the container stays within the family. */
#define CONTAINER_REPORT 0
#define SAFI_HIGHEST 254

enum wire_fault read_report_key(struct reader *nlri, struct report_key *key)
{
	enum wire_fault fault;
	uint8_t length, kind;
	struct reader value;

	memset(key, 0, sizeof(*key));
	if (!read_u8(nlri, &length) || !read_nested(nlri, length, &value) ||
	    !read_u8(&value, &kind))
		return FAULT_NLRI_TRUNCATED;
	if (kind < KIND_TRIAL || kind > KIND_TRIAL_REPORT)
		return FAULT_REPORT_KIND;
	key->kind = kind;
	fault = read_policy_key(&value, &key->policy);
	if (fault)
		return fault;
	if (kind != KIND_TRIAL && !read_bytes(&value, &key->router, sizeof(key->router)))
		return FAULT_NLRI_LENGTH;
	return at_end(&value) ? FAULT_NONE : FAULT_NLRI_LENGTH;
}

enum wire_fault read_request_key(struct reader *nlri, struct report_key *key)
{
	return read_report_key(nlri, key)
		       ?: key->kind == KIND_TRIAL ? FAULT_REPORT_KIND
						  : FAULT_NONE;
}

uint8_t requests_safi(uint8_t reports_safi)
{
	uint8_t next = reports_safi % SAFI_HIGHEST + 1;

	return next == SAFI_POLICIES ? next + 1 : next;
}

void write_report_key(struct writer *out, const struct report_key *key)
{
	size_t router_size = key->kind == KIND_TRIAL ? 0 : sizeof(key->router);
	struct writer policy = writer_of(NULL, 0);

	write_policy_key(&policy, &key->policy);
	write_u8(out, (uint8_t)(1 + policy.length + router_size));
	write_u8(out, key->kind);
	write_policy_key(out, &key->policy);
	write_bytes(out, &key->router, router_size);
}

struct reader report_key_nlri(const struct report_key *key, uint8_t buffer[REPORT_KEY_SIZE_MAX])
{
	struct writer out = writer_of(buffer, REPORT_KEY_SIZE_MAX);

	write_report_key(&out, key);
	return written(&out);
}

void route_counts_add(struct route_counts *sum, const struct route_counts *more)
{
	sum->changed += more->changed;
	sum->withheld += more->withheld;
	sum->spared += more->spared;
}

void route_counts_to_json(const struct route_counts *counts, struct json_object *json)
{
	json_object_object_add(json, "changed", json_object_new_uint64(counts->changed));
	json_object_object_add(json, "withheld", json_object_new_uint64(counts->withheld));
	json_object_object_add(json, "spared", json_object_new_uint64(counts->spared));
}

void traffic_counts_add(struct traffic_counts *sum, const struct traffic_counts *more)
{
	sum->is_counted |= more->is_counted;
	sum->moved += more->moved;
	sum->unreachable += more->unreachable;
}

void traffic_counts_to_json(struct traffic_counts counts, struct json_object *json)
{
	if (!counts.is_counted)
		return;
	json_object_object_add(json, "moved", json_object_new_uint64(counts.moved));
	json_object_object_add(json, "unreachable", json_object_new_uint64(counts.unreachable));
}

uint64_t policy_version(struct reader containers)
{
	uint8_t digest[32] = {};
	struct reader leading = reader_of(digest, sizeof(digest));
	uint64_t version = 0;
	SHA256_CTX context;

	SHA256_Init(&context);
	if (containers.left)
		SHA256_Update(&context, containers.at, containers.left);
	SHA256_Final(digest, &context);
	read_u64(&leading, &version);
	return version;
}

/* A report on an outbound policy ends before these. What follows is left for later releases. */
static bool read_traffic(struct reader rest, struct traffic_counts *traffic)
{
	struct traffic_counts read = { .is_counted = true };

	if (read_u64(&rest, &read.moved) && read_u64(&rest, &read.unreachable))
		*traffic = read;
	return true;
}

static bool read_body(struct reader body, struct report *report)
{
	uint8_t length;

	return read_u8(&body, &report->status) && report->status &&
	       read_u64(&body, &report->version) && read_u64(&body, &report->time) &&
	       read_u32(&body, &report->neighbors) && read_u64(&body, &report->routes.changed) &&
	       read_u64(&body, &report->routes.withheld) &&
	       read_u64(&body, &report->routes.spared) && read_u8(&body, &length) &&
	       read_nested(&body, length, &report->reason) && read_traffic(body, &report->traffic);
}

enum wire_fault read_report(struct reader containers, struct report *report)
{
	struct container_walk walk = containers_of(containers);
	struct container container;

	memset(report, 0, sizeof(*report));
	while (read_container(&walk, &container))
		if (container.type == CONTAINER_REPORT)
			return read_body(container.body, report) ? FAULT_NONE : FAULT_REPORT_BODY;
	return FAULT_NONE;
}

void write_report(struct writer *out, const struct report *report)
{
	size_t mark = open_container(out, own_container_form(), CONTAINER_REPORT, 0);
	size_t length = MIN(report->reason.left, (size_t)REPORT_REASON_MAX);

	write_u8(out, report->status);
	write_u64(out, report->version);
	write_u64(out, report->time);
	write_u32(out, report->neighbors);
	write_u64(out, report->routes.changed);
	write_u64(out, report->routes.withheld);
	write_u64(out, report->routes.spared);
	write_u8(out, (uint8_t)length);
	write_rest(out, reader_of(report->reason.at, length));
	if (report->traffic.is_counted) {
		write_u64(out, report->traffic.moved);
		write_u64(out, report->traffic.unreachable);
	}
	close_container(out, own_container_form(), mark);
}

const char *reported_status_name(uint8_t status)
{
	static const char *const names[] = {
		[REPORTED_APPLIED] = "applied",		[REPORTED_TRIAL] = "trial",
		[REPORTED_UNSUPPORTED] = "unsupported", [REPORTED_RESTRICTED] = "restricted",
		[REPORTED_SUSPENDED] = "suspended",	[REPORTED_EXPIRED] = "expired",
	};

	return status && status < array_size(names) ? names[status] : "unknown";
}
