// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs the engine's output for one route and one neighbor, with a recorder. */
#include <zebra.h>

#include "lib/json.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/explain.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/targets/probe.h"

static bool is_asked_for(const char *text, const char *route)
{
	size_t length = strlen(route);

	return !strncmp(text, route, length) && strchr(" :", text[length]);
}

static bool explain_dest(struct ext_peer_af *to, struct ext_dest *dest, const char *name,
			 struct export_probe *probe)
{
	size_t first = json_object_array_length(probe->steps);
	struct output_memo memo = {};
	struct ext_attr *result = output_for(to, dest, &memo, probe);
	bool sent = result;

	ext_attr_unintern(&result);
	ext_attr_unintern(&memo.result);
	probe_name_steps(probe, first, name);
	return sent;
}

bool family_explain(struct peer *to, enum family_id family, const char *route,
		    struct json_object *steps)
{
	struct export_probe probe = { .to = to, .steps = steps };
	struct ext_peer_af *paf = ext_peer_af_find(to, family);
	char text[FAMILY_NLRI_TEXT_SIZE];
	bool advertised = false;
	struct ext_dest *dest;

	if (!paf || !paf->up) {
		probe_record_no_session(&probe);
		return false;
	}
	frr_each (dests, &paf->table->dests, dest)
		if (is_asked_for(family_nlri_text(family, dest->nlri, text), route))
			advertised |= explain_dest(paf, dest, text, &probe);
	if (!json_object_array_length(steps))
		probe_record(&probe, "table", STEP_WITHHELD, "there is no such route");
	return advertised;
}
