// SPDX-License-Identifier: GPL-2.0-or-later
/* The YANG model frr-bgp-ext: its paths, and what commands may ask about its data. */
#ifndef EXT_NORTHBOUND_MODEL_H
#define EXT_NORTHBOUND_MODEL_H

#include "bgpd_ext/settings/instance_data.h"
#include "bgpd_ext/wire/code_points.h"

#define CODE_POINTS_XPATH ROOT_XPATH "/code-points"
#define LOCAL_PREFERENCE_PATH "rpd/local-preference"
#define SEND_METADATA_PATH "rpd/send-metadata"
#define POLICY_FILE_PATH "rpd/policy-file"

extern const struct frr_yang_module_info model_info;

/* Reads a decimal or hexadecimal code point. Fails on other text, and out of range. */
bool code_point_parse(enum code_point which, const char *text, uint32_t *value);

/* Call when an instance's memberships have changed in the running data. */
void memberships_read_later(struct bgp *bgp);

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
