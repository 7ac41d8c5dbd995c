// SPDX-License-Identifier: GPL-2.0-or-later
/* Adds the inbound policies to "explain", and to bgpd's display of a path. */
#include <zebra.h>

#include "lib/json.h"

#include "bgpd_ext/host/json.h"
#include "bgpd_ext/rpd/inbound/display.h"
#include "bgpd_ext/rpd/inbound/evaluate.h"

void inbound_explain(struct bgp_path_info *path, struct export_probe *probe)
{
	struct inbound_result result = inbound_evaluate(path, probe, NULL);

	inbound_result_release(&result);
}

/* Returns an array with a phrase for each thing that a policy does to the path. */
static struct json_object *effects_on(struct bgp_path_info *path)
{
	struct export_probe probe = { .steps = json_object_new_array() };
	struct json_object *effects = json_object_new_array();

	inbound_explain(path, &probe);
	for (size_t i = 0; i < json_object_array_length(probe.steps); i++) {
		struct json_object *step = json_object_array_get_idx(probe.steps, i);

		if (!strmatch(json_object_get_string(json_member(step, "result")), "passed"))
			json_object_array_add(effects,
					      json_object_get(json_member(step, "detail")));
	}
	json_object_put(probe.steps);
	return effects;
}

static int show_effects(struct vty *vty, struct json_object *json, struct bgp_path_info *path,
			struct attr *attr)
{
	struct json_object *effects, *inbound;

	if (!path_modification_of(path) || !path->net)
		return 0;
	effects = effects_on(path);
	if (!json) {
		for (size_t i = 0; i < json_object_array_length(effects); i++)
			vty_out(vty, "      Inbound RPD %s\n",
				json_object_get_string(json_object_array_get_idx(effects, i)));
		json_object_put(effects);
		return 0;
	}
	inbound = json_object_new_object();
	json_object_boolean_add(inbound, "denied", BGP_PATH_IS_DENIED(path));
	json_object_object_add(inbound, "effects", effects);
	json_object_object_add(json, "rpdInbound", inbound);
	return 0;
}

void inbound_display_start(void)
{
	hook_register(bgp_show_path_detail, show_effects);
}
