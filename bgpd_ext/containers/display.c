// SPDX-License-Identifier: GPL-2.0-or-later
/* Adds a route's containers to bgpd's detailed display of it. */
#include <zebra.h>

#include "lib/json.h"
#include "lib/module_hooks.h"
#include "lib/vty.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/containers/attribute.h"
#include "bgpd_ext/containers/start.h"
#include "bgpd_ext/wire/atom_text.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/text.h"

#define BODY_TEXT_SIZE 257

static const struct {
	const char *label, *key;
} tlv_names[TLV_PARAMETERS + 1] = {
	[TLV_TARGETS] = { "Targets", "targets" },
	[TLV_EXCLUDE_TARGETS] = { "Exclude Targets", "excludeTargets" },
	[TLV_PARAMETERS] = { "Parameters", "parameters" },
};

static void json_append(struct json_object *parent, const char *key, struct json_object *item)
{
	struct json_object *array;

	if (!json_object_object_get_ex(parent, key, &array)) {
		array = json_object_new_array();
		json_object_object_add(parent, key, array);
	}
	json_object_array_add(array, item);
}

static void show_bitmasks(struct vty *vty, struct json_object *json, struct reader containers)
{
	struct container_walk walk = containers_of(containers);
	struct bitmask_target target;
	char text[BITMASK_TEXT_SIZE];

	if (!has_bitmask_target(containers))
		return;
	if (!json)
		vty_out(vty, "      Bitmask Route Target:");
	while (next_bitmask_target(&walk, &target)) {
		bitmask_text(&target, text);
		if (json)
			json_append(json, "bitmaskRouteTargets", json_object_new_string(text));
		else
			vty_out(vty, " %s", text);
	}
	if (!json)
		vty_out(vty, "\n");
}

static void show_tlvs(struct vty *vty, struct json_object *json, struct reader tlvs)
{
	char text[ATOM_TEXT_SIZE];
	struct tlv tlv, atom;

	while (read_tlv(&tlvs, &tlv)) {
		if (tlv.type < TLV_TARGETS || tlv.type > TLV_PARAMETERS) {
			if (json)
				json_append(json, "unknownTlvs", json_object_new_int(tlv.type));
			else
				vty_out(vty, "        Unknown TLV %u\n", tlv.type);
			continue;
		}
		while (read_tlv(&tlv.value, &atom)) {
			atom_text(&atom, text);
			if (json)
				json_append(json, tlv_names[tlv.type].key,
					    json_object_new_string(text));
			else
				vty_out(vty, "        %s: %s\n", tlv_names[tlv.type].label, text);
		}
	}
}

static bool is_wide(const struct container *container, struct wide_community *wide)
{
	return container->type == CONTAINER_WIDE && read_wide_community(container->body, wide);
}

static const char *reach_text(uint8_t flags)
{
	if (flags & CONTAINER_TRANSITIVE)
		return "transitive";
	return flags & CONTAINER_CONFEDERATION ? "confederation only" : "non-transitive";
}

static void show_container(struct vty *vty, const struct container *container)
{
	struct wide_community wide;
	char body[BODY_TEXT_SIZE];

	if (is_wide(container, &wide)) {
		vty_out(vty, "      Wide Community: 0x%08x, source AS %u, context AS %u, %s\n",
			wide.value, wide.source_as, wide.context_as, reach_text(container->flags));
		show_tlvs(vty, NULL, wide.tlvs);
	} else {
		vty_out(vty, "      Community Container: type %u, %s, 0x%s%s\n", container->type,
			reach_text(container->flags), text_hex(container->body, body, sizeof(body)),
			2 * container->body.left < sizeof(body) ? "" : "...");
	}
}

static struct json_object *container_json(const struct container *container)
{
	struct json_object *json = json_object_new_object();
	struct wide_community wide;
	char body[BODY_TEXT_SIZE];

	json_object_int_add(json, "type", container->type);
	json_object_boolean_add(json, "transitive", container->flags & CONTAINER_TRANSITIVE);
	json_object_boolean_add(json, "confederation", container->flags & CONTAINER_CONFEDERATION);
	if (is_wide(container, &wide)) {
		json_object_int_add(json, "value", wide.value);
		json_object_int_add(json, "sourceAs", wide.source_as);
		json_object_int_add(json, "contextAs", wide.context_as);
		show_tlvs(NULL, json, wide.tlvs);
	} else {
		json_object_int_add(json, "length", (int64_t)container->body.left);
		json_object_string_add(json, "body", text_hex(container->body, body, sizeof(body)));
	}
	return json;
}

static int show_containers(struct vty *vty, struct json_object *json, struct bgp_path_info *path,
			   struct attr *attr)
{
	struct reader containers = attr_containers(attr);
	struct container_walk walk = containers_of(containers);
	struct container container;

	show_bitmasks(vty, json, containers);
	while (read_container(&walk, &container)) {
		if (container.type == code_point(CODE_BITMASK_CONTAINER))
			continue;
		if (json)
			json_append(json, "communityContainers", container_json(&container));
		else
			show_container(vty, &container);
	}
	return 0;
}

void container_display_start(void)
{
	hook_register(bgp_show_path_detail, show_containers);
}
