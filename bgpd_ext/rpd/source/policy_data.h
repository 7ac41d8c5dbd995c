// SPDX-License-Identifier: GPL-2.0-or-later
/* The YANG data of a configured policy, which is the one record of its "policy N" lines. */
#ifndef EXT_RPD_SOURCE_POLICY_DATA_H
#define EXT_RPD_SOURCE_POLICY_DATA_H

#include "bgpd_ext/rpd/source/fields.h"
#include "bgpd_ext/settings/instance_data.h"

#define POLICY_XPATH "rpd/policy[distinguisher='%u']"

/* The "policy" node, or NULL. */
struct lyd_node *policy_data_find(const struct nb_config *config, const struct bgp *bgp,
				  uint32_t distinguisher);

uint32_t policy_data_distinguisher(const struct lyd_node *policy);

/* The field that a node under a policy holds, or FIELD_COUNT for a key or a container. */
enum field_id policy_data_field(const struct lyd_node *node);

/*
 * Reads the policy at a node, without the field to skip, which may be FIELD_COUNT. The caller frees
 * the result. Returns NULL if the data has a fault.
 */
struct policy_spec *policy_data_read(const struct lyd_node *policy, enum field_id skip,
				     char error[SPEC_ERROR_SIZE]);

/* Prints the command for a node that holds a field. */
void policy_data_write(struct vty *vty, const struct lyd_node *node);

/* One change under a policy. */
struct policy_change {
	char path[160];	   /* empty for the whole policy; it names the item of a FORM_SET */
	const char *value; /* of a leaf, or NULL */
};

/*
 * Returns the changes that a line makes, as a darr. The policy has the line's items and no others,
 * and the text is their text.
 */
struct policy_change *policy_data_changes(enum field_id id, const struct policy_spec *alone,
					  const char *text);

#endif
