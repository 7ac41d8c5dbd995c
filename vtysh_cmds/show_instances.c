// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the BGP instances that a show command is about. */
#include <zebra.h>

#include "lib/command.h"
#include "lib/json.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/model.h"
#include "vtysh_cmds/show_instances.h"

int show_warning(struct vty *vty, bool json, const char *format, ...)
{
	va_list arguments;
	struct va_format text = { .fmt = format, .va = &arguments };

	va_start(arguments, format);
	if (json) {
		struct json_object *object = json_object_new_object();

		json_object_string_addv(object, "warning", format, arguments);
		vty_json(vty, object);
	} else {
		vty_out(vty, "%% %pVA\n", &text);
	}
	va_end(arguments);
	return CMD_WARNING;
}

struct bgp *instance_to_show(struct vty *vty, const char *name, bool json)
{
	struct bgp *bgp = instance_named(name ?: VRF_DEFAULT_NAME);

	if (!bgp && json)
		vty_out(vty, "{\"warning\": \"View/Vrf is unknown\"}\n");
	else if (!bgp)
		vty_out(vty, "%% There is no BGP instance for VRF %s\n", name ?: VRF_DEFAULT_NAME);
	return bgp;
}

struct peer *neighbor_named(struct bgp *bgp, const char *name)
{
	union sockunion address;
	struct peer *peer;

	if (!str2sockunion(name, &address))
		return peer_lookup(bgp, &address);
	peer = peer_lookup_by_conf_if(bgp, name);
	return peer ? peer : peer_lookup_by_hostname(bgp, name);
}

static void show_all(struct vty *vty, bool json, instance_shower *show, const void *arg)
{
	const char *separator = "";
	struct listnode *node;
	struct bgp *bgp;

	vty_out(vty, "%s", json ? "{" : "");
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		struct json_object *name;

		if (instance_named(instance_name(bgp)) != bgp)
			continue;
		name = json_object_new_string(instance_name(bgp));
		if (json)
			vty_out(vty, "%s%s: ", separator, json_object_to_json_string(name));
		else
			vty_out(vty, "%sInstance %s:\n", separator, instance_name(bgp));
		json_object_put(name);
		show(vty, bgp, json, arg);
		separator = json ? "," : "\n";
	}
	vty_out(vty, "%s", json ? "}\n" : "");
}

int show_instances(struct vty *vty, const char *name, bool json, instance_shower *show,
		   const void *arg)
{
	struct bgp *bgp;

	if (name && strmatch(name, "all")) {
		show_all(vty, json, show, arg);
		return CMD_SUCCESS;
	}
	bgp = instance_to_show(vty, name, json);
	return bgp ? show(vty, bgp, json, arg) : CMD_WARNING;
}
