// SPDX-License-Identifier: GPL-2.0-or-later
/* A policy in the shape that the policy file gives it, and the same as text. */
#ifndef EXT_VTYSH_CMDS_POLICY_JSON_H
#define EXT_VTYSH_CMDS_POLICY_JSON_H

#include "bgpd_ext/rpd/store/policy_store.h"

struct vty;

/* Without its source and status. The caller frees it. */
struct json_object *policy_json(const struct policy_view *view);
/* The same for a view that has only the bytes of its policy. */
struct json_object *policy_json_of_bytes(const struct policy_view *view);

/* Adds the keys "originator" and "edited" if the policy has metadata, and prints them. */
void policy_json_add_origin(struct json_object *json, const struct policy_view *view);
void policy_json_print_origin(struct vty *vty, struct json_object *json);

/* Prints the fields of that object, each as its command has it. */
void policy_json_print(struct vty *vty, struct json_object *json);

#endif
