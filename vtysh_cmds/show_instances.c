// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the instances that a show command is about, and prints its answer. */
#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/json.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/model.h"
#include "vtysh_cmds/show_instances.h"

int show_answer(struct vty *vty, struct json_object *answer, bool json,
		void (*print_text)(struct vty *vty, struct json_object *answer))
{
	if (json)
		return vty_json(vty, answer);
	print_text(vty, answer);
	json_object_put(answer);
	return CMD_SUCCESS;
}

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

bool instances_to_show(struct vty *vty, const char *name, bool json, struct bgp ***instances)
{
	struct listnode *node;
	struct bgp *bgp;

	if (!names_all_instances(name)) {
		bgp = instance_to_show(vty, name, json);
		if (bgp)
			darr_push(*instances, bgp);
		return bgp;
	}
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (instance_named(instance_name(bgp)) == bgp)
			darr_push(*instances, bgp);
	return true;
}

void show_instance_frame(struct vty *vty, bool json, struct bgp **instances, unsigned int index)
{
	struct json_object *name;

	if (index == darr_len(instances)) {
		vty_out(vty, "%s", !json ? "" : index ? "}\n" : "{}\n");
		return;
	}
	name = json_object_new_string(instance_name(instances[index]));
	if (json)
		vty_out(vty, "%s%s: ", index ? "," : "{", json_object_to_json_string(name));
	else
		vty_out(vty, "%sInstance %s:\n", index ? "\n" : "", json_object_get_string(name));
	json_object_put(name);
}

int show_instances(struct vty *vty, const char *name, bool json, instance_shower *show,
		   const void *arg)
{
	struct bgp **instances = NULL;

	if (!names_all_instances(name)) {
		struct bgp *bgp = instance_to_show(vty, name, json);

		return bgp ? show(vty, bgp, json, arg) : CMD_WARNING;
	}
	instances_to_show(vty, name, json, &instances);
	for (uint i = 0; i < darr_len(instances); i++) {
		show_instance_frame(vty, json, instances, i);
		show(vty, instances[i], json, arg);
	}
	show_instance_frame(vty, json, instances, darr_len(instances));
	darr_free(instances);
	return CMD_SUCCESS;
}
