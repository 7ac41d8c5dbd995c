// SPDX-License-Identifier: GPL-2.0-or-later
/* A policy in the shape that the policy file gives it, and the same as text. */
#ifndef EXT_VTYSH_CMDS_POLICY_JSON_H
#define EXT_VTYSH_CMDS_POLICY_JSON_H

#include "bgpd_ext/rpd/store/policy_store.h"

struct vty;

/* Without its source and status. The caller frees it. */
struct json_object *policy_json(const struct policy_view *view);

/* Prints the fields of that object, each as its command has it. */
void policy_json_print(struct vty *vty, struct json_object *json);

#endif
