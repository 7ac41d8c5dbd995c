// SPDX-License-Identifier: GPL-2.0-or-later
/* What an audit has found, in the form of its JSON. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/audit/report.h"
#include "bgpd_ext/host/json.h"

#define SAMPLE_LIMIT 20

static void increase(struct json_object *object, const char *key, uint64_t amount)
{
	json_object_int_add(object, key,
			    json_object_get_int64(json_member(object, key)) + (int64_t)amount);
}

static void add_tally(struct json_object *object, struct tally tally)
{
	increase(object, "differences", tally.differences);
	increase(object, "pending", tally.pending);
	increase(object, "routes", tally.routes);
}

static struct json_object *child(struct json_object *parent, const char *key)
{
	if (!json_member(parent, key))
		json_object_object_add(parent, key, json_object_new_object());
	return json_member(parent, key);
}

struct json_object *report_new(void)
{
	struct json_object *report = json_object_new_object();

	add_tally(report, (struct tally){});
	child(report, "neighbors");
	json_object_object_add(report, "samples", json_object_new_array());
	return report;
}

void report_add(struct json_object *report, const struct peer *peer, const char *family,
		struct tally tally)
{
	add_tally(report, tally);
	add_tally(child(child(child(report, "neighbors"), peer->host), family), tally);
}

struct json_object *report_sample(struct json_object *report, const struct peer *peer,
				  const char *family, enum difference kind)
{
	static const char *const kinds[] = { "missing", "extra", "changed" };
	struct json_object *samples = json_member(report, "samples"), *sample;

	if (json_object_array_length(samples) == SAMPLE_LIMIT)
		return NULL;
	sample = json_object_new_object();
	json_object_string_add(sample, "neighbor", peer->host);
	json_object_string_add(sample, "family", family);
	json_object_string_add(sample, "kind", kinds[kind]);
	json_object_array_add(samples, sample);
	return sample;
}
