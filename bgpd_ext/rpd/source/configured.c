// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the versions of each configured policy. */
#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/libfrr.h"
#include "lib/northbound_cli.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/rpd/source/configured.h"
#include "bgpd_ext/rpd/source/originated.h"
#include "bgpd_ext/settings/running_data.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, CONFIGURED, "Configured policy");

/* As a policy grows, the length fields of its two attributes may each take a further octet. */
#define LONGER_LENGTHS 2

struct configured_policies {
	struct configured_tree_head tree;
	size_t held_since_start;
};

static int configured_compare(const struct configured_policy *a, const struct configured_policy *b)
{
	return numcmp(a->distinguisher, b->distinguisher);
}

DECLARE_RBTREE_UNIQ(configured_tree, struct configured_policy, item, configured_compare);

static struct configured_policies *policies_of(const struct bgp *bgp)
{
	return EXT_INSTANCE_PART(bgp, configured_policies);
}

struct configured_policy *configured_from(const struct bgp *bgp, uint64_t distinguisher)
{
	struct configured_policy wanted = { .distinguisher = distinguisher };

	return policies_of(bgp) && distinguisher <= UINT32_MAX
		       ? configured_tree_find_gteq(&policies_of(bgp)->tree, &wanted)
		       : NULL;
}

struct configured_policy *configured_find(const struct bgp *bgp, uint32_t distinguisher)
{
	struct configured_policy *policy = configured_from(bgp, distinguisher);

	return policy && policy->distinguisher == distinguisher ? policy : NULL;
}

struct configured_policy *configured_get(struct bgp *bgp, uint32_t distinguisher)
{
	struct configured_policy *policy = configured_find(bgp, distinguisher);

	if (policy)
		return policy;
	if (!policies_of(bgp)) {
		ext_instance_of(bgp)->configured_policies =
			XCALLOC(MTYPE_CONFIGURED, sizeof(struct configured_policies));
		configured_tree_init(&policies_of(bgp)->tree);
	}
	policy = XCALLOC(MTYPE_CONFIGURED, sizeof(*policy));
	policy->bgp = bgp;
	policy->distinguisher = distinguisher;
	configured_tree_add(&policies_of(bgp)->tree, policy);
	return policy;
}

static void drop_saved(struct configured_policy *policy)
{
	lyd_free_tree(policy->saved);
	policy->saved = NULL;
}

static void configured_delete(struct configured_policy *policy)
{
	configured_mark_start(policy, false);
	configured_tree_del(&policies_of(policy->bgp)->tree, policy);
	hold_release(&policy->hold);
	drop_saved(policy);
	spec_free(&policy->draft);
	spec_free(&policy->sent);
	XFREE(MTYPE_CONFIGURED, policy);
}

static struct lyd_node *data_of(const struct configured_policy *policy)
{
	return policy_data_find(running_config, policy->bgp, policy->distinguisher);
}

const struct policy_spec *configured_draft(struct configured_policy *policy)
{
	char error[SPEC_ERROR_SIZE];
	const struct lyd_node *data;

	if (policy->sent && !policy->is_changed)
		return policy->sent;
	if (!policy->draft && (data = data_of(policy)))
		policy->draft = policy_data_read(data, FIELD_COUNT, error);
	return policy->draft;
}

bool configured_is_in_force(const struct configured_policy *policy)
{
	return policy->sent && !policy->sent->trial;
}

bool configured_is_held_back(struct configured_policy *policy)
{
	const struct policy_spec *draft;

	if (hold_is_on(&policy->hold))
		return true;
	draft = policy->saved ? configured_draft(policy) : NULL;
	return draft && draft->advertise && draft->matches_no_path;
}

void configured_will_change(struct configured_policy *policy)
{
	if (configured_is_in_force(policy) && !policy->is_changed && data_of(policy))
		lyd_dup_single(data_of(policy), NULL, LYD_DUP_RECURSIVE, &policy->saved);
	policy->is_changed = true;
	spec_free(&policy->draft);
}

/* The draft is measured only when the room that is known to be left does not suffice. */
bool configured_has_room(struct vty *vty, struct bgp *bgp, enum field_id id,
			 const struct policy_spec *alone, const char *text,
			 char error[SPEC_ERROR_SIZE])
{
	uint32_t distinguisher = alone->key.distinguisher;
	struct configured_policy *policy = configured_find(bgp, distinguisher);
	const struct lyd_node *data = policy_data_find(vty->candidate_config, bgp, distinguisher);
	struct policy_spec *spec = spec_new(distinguisher);
	size_t growth = originated_size(alone) - originated_size(spec) + LONGER_LENGTHS;
	bool fits;

	if (policy && policy->room >= growth) {
		policy->room -= growth;
		spec_free(&spec);
		return true;
	}
	if (data) {
		spec_free(&spec);
		spec = policy_data_read(data, fields[id].form == FORM_SET ? FIELD_COUNT : id,
					error);
	}
	fits = spec && field_read(id, spec, text, error) && originated_fits(spec, error);
	if (fits && policy)
		policy->room = FAMILY_UPDATE_LIMIT - originated_size(spec);
	spec_free(&spec);
	return fits;
}

static bool is_only_field(const struct lyd_node *policy, const struct lyd_node *field)
{
	const struct lyd_node *child, *inner;

	LY_LIST_FOR (lyd_child_no_keys(policy), child) {
		if (child->schema->nodetype != LYS_CONTAINER && child != field)
			return false;
		LY_LIST_FOR (lyd_child(child), inner)
			if (inner != field)
				return false;
	}
	return true;
}

static int change_at(struct vty *vty, struct bgp *bgp, const struct policy_line *line,
		     const char *path, const char *value)
{
	char xpath[XPATH_MAXLEN];
	const char *error;

	snprintf(xpath, sizeof(xpath), INSTANCE_XPATH "/" POLICY_XPATH "%s%s", instance_name(bgp),
		 line->distinguisher, *path ? "/" : "", path);
	if (!running_data_is_open(vty)) {
		nb_cli_enqueue_change(vty, xpath, line->no ? NB_OP_DESTROY : NB_OP_CREATE, value);
		return nb_cli_apply_changes(vty, NULL);
	}
	configured_will_change(configured_get(bgp, line->distinguisher));
	error = running_data_change(vty, xpath, line->no, value);
	if (error)
		vty_out(vty, "%% Policy %u: %s\n", line->distinguisher, error);
	return error ? CMD_WARNING_CONFIG_FAILED : CMD_SUCCESS;
}

static struct lyd_node *node_of(const struct lyd_node *data, const struct policy_change *change)
{
	struct lyd_node *node;

	return data && *change->path &&
			       lyd_find_path(data, change->path, false, &node) == LY_SUCCESS
		       ? node
		       : NULL;
}

bool configured_has(struct vty *vty, struct bgp *bgp, uint32_t distinguisher,
		    const struct policy_change *change)
{
	const struct lyd_node *node =
		node_of(policy_data_find(vty->candidate_config, bgp, distinguisher), change);

	return node && (!change->value || strmatch(lyd_get_value(node), change->value));
}

/* Removing what is not there succeeds, or frr-reload.py would retry with ever fewer words. */
int configured_change(struct vty *vty, struct bgp *bgp, const struct policy_line *line,
		      const struct policy_change *change)
{
	struct configured_policy *policy = configured_find(bgp, line->distinguisher);
	const struct lyd_node *data, *node;

	if (!line->no)
		return change_at(vty, bgp, line, change->path, change->value);
	data = policy_data_find(vty->candidate_config, bgp, line->distinguisher);
	node = node_of(data, change);
	/* A script that is run again removes a field that its held draft has lost already. */
	if (policy && (!*change->path || node || policy->saved))
		policy->lost_a_field = *change->path && (policy->lost_a_field ||
							 (line->field != FIELD_DESCRIPTION &&
							  fields[line->field].part != PART_STATE));
	if (!data || (*change->path && !node))
		return CMD_SUCCESS;
	return change_at(vty, bgp, line, is_only_field(data, node) ? "" : change->path, NULL);
}

static bool is_to_be_sent(const struct policy_spec *draft)
{
	return draft && (draft->advertise || draft->trial) && !spec_incomplete(draft);
}

bool configured_would_withdraw(struct configured_policy *policy)
{
	return policy->sent && (configured_is_held_back(policy)
					? policy->hold.withdraws && configured_is_in_force(policy)
					: !is_to_be_sent(configured_draft(policy)));
}

static void replace_sent(struct configured_policy *policy, struct policy_spec *spec)
{
	struct policy_spec *earlier = policy->sent;

	policy->sent = spec;
	if (spec)
		originated_set(policy->bgp, FROM_COMMANDS, spec);
	if (earlier)
		originated_unset(policy->bgp, FROM_COMMANDS, earlier);
	spec_free(&earlier);
	drop_saved(policy);
}

void configured_commit(struct configured_policy *policy)
{
	if (configured_would_withdraw(policy))
		replace_sent(policy, NULL);
	policy->hold.withdraws = policy->lost_a_field = false;
	if (!hold_is_on(&policy->hold))
		configured_mark_start(policy, false);
	if (configured_is_held_back(policy))
		return;
	if (policy->is_changed && is_to_be_sent(configured_draft(policy))) {
		replace_sent(policy, policy->draft);
		policy->draft = NULL;
	}
	policy->is_changed = false;
	assert(!policy->saved && !(policy->sent && policy->draft));
	if (!configured_draft(policy) && !policy->open_edits)
		configured_delete(policy);
}

static bool is_state(const struct lyd_node *node)
{
	return policy_data_field(node) != FIELD_COUNT &&
	       fields[policy_data_field(node)].part == PART_STATE;
}

static void restore_data(struct nb_config *config, const struct configured_policy *policy)
{
	struct lyd_node *data = policy_data_find(config, policy->bgp, policy->distinguisher),
			*child, *next;
	struct lyd_node *block = instance_data(config, policy->bgp, "rpd");

	if (policy->saved && block) {
		lyd_free_tree(data);
		lyd_dup_single(policy->saved, (struct lyd_node_inner *)block, LYD_DUP_RECURSIVE,
			       NULL);
	} else if (!configured_is_in_force(policy)) {
		LY_LIST_FOR_SAFE (lyd_child(data), next, child)
			if (is_state(child))
				lyd_free_tree(child);
	}
}

void configured_discard_draft(struct configured_policy *policy)
{
	configured_will_change(policy);
	policy->room = 0;
	restore_data(running_config, policy);
	restore_data(vty_shared_candidate_config, policy);
	running_config->version++;
	hold_release(&policy->hold);
}

void configured_mark_start(struct configured_policy *policy, bool is_held_since_start)
{
	policies_of(policy->bgp)->held_since_start += is_held_since_start;
	policies_of(policy->bgp)->held_since_start -= policy->is_held_since_start;
	policy->is_held_since_start = is_held_since_start;
}

size_t configured_held_since_start(const struct bgp *bgp)
{
	return policies_of(bgp) ? policies_of(bgp)->held_since_start : 0;
}

void configured_write(struct vty *vty, struct bgp *bgp)
{
	FOR_EACH_CONFIGURED (policy, bgp) {
		bool is_held = configured_is_held_back(policy);
		const struct lyd_node *child, *inner;

		LY_LIST_FOR (lyd_child_no_keys(is_held && policy->saved ? policy->saved
									: data_of(policy)),
			     child) {
			if (child->schema->nodetype == LYS_CONTAINER)
				LY_LIST_FOR (lyd_child(child), inner)
					policy_data_write(vty, inner);
			else if (!is_held || configured_is_in_force(policy) || !is_state(child))
				policy_data_write(vty, child);
		}
	}
}

void configured_free(struct bgp *bgp)
{
	struct configured_policy *policy;

	while ((policy = configured_from(bgp, 0)))
		configured_delete(policy);
	if (policies_of(bgp))
		XFREE(MTYPE_CONFIGURED, ext_instance_of(bgp)->configured_policies);
}
