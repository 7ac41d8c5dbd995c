// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The callbacks that model.c assigns to the model's nodes. A single node's callback only validates:
 * an apply_finish callback further up then reads the whole subtree, once for each transaction.
 */
#ifndef EXT_NORTHBOUND_CALLBACKS_H
#define EXT_NORTHBOUND_CALLBACKS_H

#include "bgpd_ext/northbound/model.h"

int code_point_modify(struct nb_cb_modify_args *args);
void code_points_finish(struct nb_cb_apply_finish_args *args);

/* The vty that has made a change, or NULL. */
struct vty *author_of(const struct nb_context *context);

int controller_setting_create(struct nb_cb_create_args *args);
int controller_setting_modify(struct nb_cb_modify_args *args);
int controller_setting_destroy(struct nb_cb_destroy_args *args);

int policy_file_modify(struct nb_cb_modify_args *args);
int policy_file_destroy(struct nb_cb_destroy_args *args);
/* A policy's callbacks each pass their own change on. The first is for a field too. */
int policy_destroy(struct nb_cb_destroy_args *args);
int policy_field_create(struct nb_cb_create_args *args);
int policy_field_modify(struct nb_cb_modify_args *args);

int route_target_create(struct nb_cb_create_args *args);
int bitmask_membership_create(struct nb_cb_create_args *args);
int evpn_auto_modify(struct nb_cb_modify_args *args);
void rt_constraint_finish(struct nb_cb_apply_finish_args *args);
void bitmask_constraint_finish(struct nb_cb_apply_finish_args *args);
void memberships_clear(struct bgp *bgp);

int list_target_modify(struct nb_cb_modify_args *args);
int list_entry_order(const struct lyd_node *a, const struct lyd_node *b);
void route_target_list_finish(struct nb_cb_apply_finish_args *args);
int route_target_list_destroy(struct nb_cb_destroy_args *args);

const void *state_next_instance(struct nb_cb_get_next_args *args);
const void *state_find_instance(struct nb_cb_lookup_entry_args *args);
int state_keys(struct nb_cb_get_keys_args *args);
struct yang_data *state_leaf(struct nb_cb_get_elem_args *args);

/* For the lists under an instance, whose callbacks are not told which list they serve. */
const void *state_next(struct nb_cb_get_next_args *args, const char *list);
const void *state_find(struct nb_cb_lookup_entry_args *args, const char *list);

#endif
