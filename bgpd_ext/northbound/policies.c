// SPDX-License-Identifier: GPL-2.0-or-later
/* Northbound callbacks for configured policies and the policy file. */
#include <zebra.h>

#include "lib/log.h"

#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/rpd/source/command_policies.h"
#include "bgpd_ext/rpd/source/file_policies.h"
#include "bgpd_ext/rpd/source/origination.h"

static const struct {
	const char *parent, *leaf;
	enum written_field field;
} fields[] = {
	{ "policy", "description", FIELD_DESCRIPTION },
	{ "policy", "peer", FIELD_PEER },
	{ "policy", "node-target", FIELD_NODE_TARGET },
	{ "match", "as-path", FIELD_AS_PATH },
	{ "match", "community", FIELD_COMMUNITY },
	{ "match", "large-community", FIELD_LARGE_COMMUNITY },
	{ "match", "peer-as", FIELD_PEER_AS },
	{ "match", "peer-prefix", FIELD_PEER_PREFIX },
	{ "set", "med", FIELD_MED },
	{ "set", "as-path-prepend", FIELD_PREPEND },
	{ "set", "community", FIELD_ADDED_COMMUNITIES },
	{ "set", "large-community", FIELD_ADDED_LARGE_COMMUNITIES },
	{ "policy", "deny", FIELD_DENY },
	{ "policy", "expires", FIELD_EXPIRES },
	{ "policy", "trial", FIELD_TRIAL },
};

static int64_t bound_of(const struct lyd_node *leaf)
{
	const char *text = lyd_get_value(leaf);

	return strmatch(text, "none") ? NO_BOUND : strtol(text, NULL, 10);
}

static bool add_node(struct written_policy *policy, const struct lyd_node *node, char *error)
{
	if (node->schema->nodetype == LYS_LIST) {
		const struct lyd_node *prefix = lyd_child(node), *ge = prefix->next, *le = ge->next;

		return written_add_range(policy, lyd_get_value(prefix), bound_of(ge), bound_of(le),
					 error);
	}
	for (size_t i = 0; i < array_size(fields); i++)
		if (strmatch(LYD_NAME(node), fields[i].leaf) &&
		    strmatch(LYD_NAME(lyd_parent(node)), fields[i].parent))
			return written_add(policy, fields[i].field, lyd_get_value(node), error);
	return true;
}

static uint32_t distinguisher_of(const struct lyd_node *policy)
{
	return yang_dnode_get_uint32(lyd_child(policy), NULL);
}

struct lyd_node *policy_data(const struct nb_config *config, const struct bgp *bgp,
			     uint32_t distinguisher)
{
	char path[sizeof(POLICY_XPATH "4294967295")];

	snprintf(path, sizeof(path), POLICY_XPATH, distinguisher);
	return instance_data(config, bgp, path);
}

struct written_policy *policy_of_data(const struct lyd_node *node, char error[WRITTEN_ERROR_SIZE])
{
	struct written_policy *policy = written_new(distinguisher_of(node));
	const struct lyd_node *child, *inner;
	bool good = true;

	LY_LIST_FOR (lyd_child(node), child) {
		good = good && add_node(policy, child, error);
		LY_LIST_FOR (lyd_child(child), inner)
			good = good && add_node(policy, inner, error);
	}
	if (!good)
		written_free(&policy);
	return policy;
}

static int validate_policy(const struct lyd_node *field, char *message, size_t size)
{
	const struct lyd_node *node = yang_dnode_get_parent(field, "policy");
	char error[WRITTEN_ERROR_SIZE];
	struct written_policy *policy = policy_of_data(node, error);
	bool good = policy && own_policy_fits(policy, error);

	written_free(&policy);
	if (good)
		return NB_OK;
	snprintf(message, size, "Policy %u: %s", distinguisher_of(node), error);
	return NB_ERR_VALIDATION;
}

int policy_field_create(struct nb_cb_create_args *args)
{
	if (args->event != NB_EV_VALIDATE)
		return NB_OK;
	return validate_policy(args->dnode, args->errmsg, args->errmsg_len);
}

int policy_field_modify(struct nb_cb_modify_args *args)
{
	if (args->event != NB_EV_VALIDATE)
		return NB_OK;
	return validate_policy(args->dnode, args->errmsg, args->errmsg_len);
}

void policy_apply(const struct lyd_node *node, const void *editor)
{
	struct bgp *bgp = instance_of(node);
	/* The model puts it last. */
	bool advertise = strmatch(LYD_NAME(lyd_child(node)->prev), "advertise");
	char error[WRITTEN_ERROR_SIZE];
	struct written_policy *policy = bgp ? policy_of_data(node, error) : NULL;

	if (policy)
		configured_edit(bgp, policy, advertise, editor);
}

/* A transaction is a whole change, so there is no editor to wait for. */
void policy_finish(struct nb_cb_apply_finish_args *args)
{
	policy_apply(args->dnode, NULL);
}

int policy_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		configured_remove(instance_of(args->dnode), distinguisher_of(args->dnode), NULL);
	return NB_OK;
}

/* A file that cannot be read does not cost the line: at boot, its writer may not have run yet. */
int policy_file_modify(struct nb_cb_modify_args *args)
{
	const char *path = lyd_get_value(args->dnode);
	struct bgp *bgp = instance_of(args->dnode);
	char error[POLICY_FILE_ERROR_SIZE];
	const struct policy_set *set;

	if (args->event != NB_EV_APPLY || !bgp)
		return NB_OK;
	set = filed_load(bgp, path, error);
	for (size_t i = 0; set && i < set->count && !*args->errmsg; i++)
		if (set->policies[i]->warning)
			snprintf(args->errmsg, args->errmsg_len, "Warning: policy %u: %s",
				 set->policies[i]->key.distinguisher, set->policies[i]->warning);
	if (set)
		return NB_OK;
	snprintf(args->errmsg, args->errmsg_len,
		 "%% %s: %s. No policy has changed: correct that, then \"rpd reload\"", path,
		 error);
	zlog_warn("RPD policy file %s: %s", path, error);
	return NB_OK;
}

int policy_file_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		filed_withdraw(instance_of(args->dnode));
	return NB_OK;
}
