// SPDX-License-Identifier: GPL-2.0-or-later
/* The YANG model frr-bgp-ext: its paths, and what commands may ask about its data. */
#ifndef EXT_NORTHBOUND_MODEL_H
#define EXT_NORTHBOUND_MODEL_H

#include "lib/northbound.h"

#include "bgpd_ext/rpd/source/policy_text.h"
#include "bgpd_ext/wire/code_points.h"

#define ROOT_XPATH "/frr-bgp-ext:bgp-ext"
#define CODE_POINTS_XPATH ROOT_XPATH "/code-points"
#define INSTANCE_XPATH ROOT_XPATH "/instance[vrf='%s']"
#define POLICY_XPATH "rpd/policy[distinguisher='%u']"

struct bgp;
struct vty;

extern const struct frr_yang_module_info model_info;

/* The instance's key in the model, and the reverse, which is NULL if there is no such instance. */
const char *instance_name(const struct bgp *bgp);
struct bgp *instance_named(const char *name);

/* The instance that a data node is, or is under. */
struct bgp *instance_of(const struct lyd_node *node);

/* The data at a path under the instance, or NULL. The path may be empty. */
struct lyd_node *instance_data(const struct nb_config *config, const struct bgp *bgp,
			       const char *path);

/* Takes a deleted instance out of the configuration, without any callback. */
void instance_data_forget(const struct bgp *bgp);

/* The "policy" node, or NULL. */
struct lyd_node *policy_data(const struct nb_config *config, const struct bgp *bgp,
			     uint32_t distinguisher);

/* The policy at a "policy" node, for the caller to free; NULL if it has a fault. */
struct written_policy *policy_of_data(const struct lyd_node *node, char error[WRITTEN_ERROR_SIZE]);

struct policy_line {
	uint32_t distinguisher;
	bool remove;
	const char *path;  /* under the policy; empty to remove all of it */
	const char *value; /* NULL unless the path is a leaf's */
};

/* The caller has checked that the policy stays valid. Returns a command's status. */
int policy_line_commit(struct vty *vty, struct bgp *bgp, const struct policy_line *line);

/* Reads a decimal or hexadecimal code point. False if it is not one, or is out of range. */
bool code_point_parse(enum code_point which, const char *text, uint32_t *value);

/* NULL, or a static phrase for why this cannot be a static membership. */
const char *route_target_fault(const char *text);
const char *bitmask_membership_fault(const char *text);

#define EVPN_ASES_MAX 256
#define EVPN_ASES_FAULT "evpn-auto takes up to 256 AS numbers, each from 1 to 4294967295"

/* Returns how many ASes the text lists, or 0 if it has a fault. */
size_t evpn_ases_parse(const char *text, uint32_t ases[EVPN_ASES_MAX]);

/* Frees what the last request for operational state left. */
void state_release(void);

/* Why this bgpd cannot take these code points, or NULL. */
struct code_points;
const char *code_points_refusal(const struct code_points *values);

#endif
