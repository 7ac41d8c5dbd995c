// SPDX-License-Identifier: GPL-2.0-or-later
/* Records a probe's steps, and puts into words what the targets decided. */
#include <zebra.h>

#include "lib/json.h"
#include "bgpd/bgpd.h"

#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/probe.h"
#include "bgpd_ext/wire/ext_community.h"
#include "bgpd_ext/wire/membership.h"

void probe_record(struct export_probe *probe, const char *stage, enum step_result result,
		  const char *format, ...)
{
	static const char *const results[] = { "passed", "changed", "withheld" };
	struct json_object *step;
	va_list arguments;

	if (!probe_is_recording(probe))
		return;

	step = json_object_new_object();
	json_object_string_add(step, "stage", stage);
	json_object_string_add(step, "result", results[result]);
	va_start(arguments, format);
	json_object_string_addv(step, "detail", format, arguments);
	va_end(arguments);
	json_object_array_add(probe->steps, step);
}

void probe_name_steps(struct export_probe *probe, size_t first, const char *path)
{
	for (size_t i = first; i < json_object_array_length(probe->steps); i++)
		json_object_string_add(json_object_array_get_idx(probe->steps, i), "path", path);
}

void probe_record_no_session(struct export_probe *probe)
{
	probe_record(probe, "session", STEP_WITHHELD,
		     peer_established(probe->to->connection)
			     ? "the session has not negotiated this family"
			     : "the session is not established");
}

static const char *node_target_reason(struct reader communities, enum target_fit fit,
				      const struct peer *to, bool passed)
{
	if (fit == FIT_NEVER && neighbor_setting(to, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR))
		return "its Node Targets do not name the neighbor, which is marked strip";
	if (fit == FIT_NEVER && to->sort == BGP_PEER_EBGP &&
	    !instance_settings(to->bgp)->reflect_targeted)
		return "its Node Targets do not name this eBGP neighbor";
	if (fit == FIT_NEVER)
		return "its Node Targets do not name the neighbor, and reflection is targeted";
	if (!passed)
		return "another path suits the neighbor better";
	if (fit == FIT_FALLBACK)
		return "it is for other routers, and is passed on toward them";
	return has_node_targets(communities) ? "a Node Target names the neighbor"
					     : "it has no Node Target, so it is for every router";
}

void probe_record_node_targets(struct export_probe *probe, struct reader communities,
			       enum target_fit fit, bool passed)
{
	probe_record(probe, "node-target", passed ? STEP_PASSED : STEP_WITHHELD, "%s (%pI4)",
		     node_target_reason(communities, fit, probe->to, passed),
		     &probe->to->remote_id);
}

void probe_list_add(char list[LIST_TEXT_SIZE], const char *kind, const char *item)
{
	if (item)
		csnprintfrr(list, LIST_TEXT_SIZE, "%s%s%s", *list ? ", " : "", kind, item);
}

void probe_record_constraint(struct export_probe *probe, const struct route_targets *route,
			     bool passed)
{
	struct reader communities = route->ext_communities;
	struct container_walk walk = containers_of(route->containers);
	enum step_result result = passed ? STEP_PASSED : STEP_WITHHELD;
	char targets[LIST_TEXT_SIZE] = "", text[BITMASK_TEXT_SIZE];
	struct bitmask_target bitmask;
	const uint8_t *target;

	for (struct reader rest = communities; (target = next_route_target(&rest));)
		probe_list_add(targets, "", route_target_text(target, text));
	while (next_bitmask_target(&walk, &bitmask))
		probe_list_add(targets, "bitmask ", bitmask_text(&bitmask, text));
	if (route->ipv6)
		probe_list_add(targets, "",
			       "an IPv6 target, which only the default membership matches");

	if (!*targets)
		probe_record(probe, "rt-constraint", result,
			     "it has no route target, and the rule here is no-rt %s",
			     passed ? "send" : "withhold");
	else
		probe_record(probe, "rt-constraint", result, "%s: %s",
			     passed ? "the neighbor's filter admits its targets"
				    : "no membership of the neighbor matches its targets",
			     targets);
	if (*targets && probe->explain_memberships)
		probe->explain_memberships(probe, communities);
}
