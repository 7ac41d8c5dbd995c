// SPDX-License-Identifier: GPL-2.0-or-later
/* The configuration that northbound holds, as commands. */
#ifndef EXT_NORTHBOUND_CLI_SHOW_H
#define EXT_NORTHBOUND_CLI_SHOW_H

#include "bgpd_ext/core/scope.h"

struct bgp;
struct lyd_node;
struct vty;

/* For "show running-config". */
void global_data_write(struct vty *vty);
void family_data_write(struct vty *vty, struct bgp *bgp, enum family_id family);

/* The cli_show callbacks. */
void code_point_show(struct vty *vty, const struct lyd_node *node, bool defaults);
void container_format_show(struct vty *vty, const struct lyd_node *node, bool defaults);
void container_length_show(struct vty *vty, const struct lyd_node *node, bool defaults);
void list_entry_show(struct vty *vty, const struct lyd_node *node, bool defaults);
void instance_show(struct vty *vty, const struct lyd_node *node, bool defaults);
void instance_show_end(struct vty *vty, const struct lyd_node *node);
void family_show(struct vty *vty, const struct lyd_node *node, bool defaults);
void family_show_end(struct vty *vty, const struct lyd_node *node);
void family_line_show(struct vty *vty, const struct lyd_node *node, bool defaults);
void policy_field_show(struct vty *vty, const struct lyd_node *node, bool defaults);
void evpn_auto_show(struct vty *vty, const struct lyd_node *node, bool defaults);

#endif
