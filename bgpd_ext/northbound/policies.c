// SPDX-License-Identifier: GPL-2.0-or-later
/* Northbound callbacks for configured policies and the policy file. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/log.h"

#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/rpd/source/configured.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/source/file_policies.h"
#include "bgpd_ext/rpd/source/originated.h"

/* With "policy N" and the keywords, a command then stays within CMD_ARGC_MAX. */
#define WORDS_MAX 250

/* A value is saved as the rest of a command, which is read back as words between single spaces. */
static bool survives_saving(const char *value)
{
	size_t words = 1;

	for (const char *at = value; *at; at++) {
		if (isspace((unsigned char)*at) &&
		    (*at != ' ' || at == value || at[1] == ' ' || !at[1]))
			return false;
		words += *at == ' ';
	}
	return words <= WORDS_MAX;
}

static int validate_field(const struct lyd_node *field, char *message, size_t size)
{
	const struct lyd_node *node = yang_dnode_get_parent(field, "policy");
	const char *value = lyd_get_value(field) ?: "";
	char error[SPEC_ERROR_SIZE];
	struct policy_spec *spec = policy_data_read(node, FIELD_COUNT, error);
	bool good = spec && originated_fits(spec, error);

	spec_free(&spec);
	if (good && (policy_data_field(field) == FIELD_DESCRIPTION ? !value[strspn(value, " ")]
								   : !survives_saving(value))) {
		snprintf(
			error, sizeof(error),
			"%s could not be saved as a command: it may have up to %d words, with one space between them and none around them",
			LYD_NAME(field), WORDS_MAX);
		good = false;
	}
	if (good)
		return NB_OK;
	snprintf(message, size, "Policy %u: %s", policy_data_distinguisher(node), error);
	return NB_ERR_VALIDATION;
}

struct vty *author_of(const struct nb_context *context)
{
	return context->client == NB_CLIENT_CLI ? (struct vty *)context->user : NULL;
}

/*
 * To a hold, each node that a transaction changes is one line. The running configuration is still
 * the old one here, and the edit ends after that is replaced.
 */
static int note_change(const struct nb_context *context, const struct lyd_node *node, bool no)
{
	bool is_whole = strmatch(LYD_NAME(node), "policy");
	struct policy_line line = {
		policy_data_distinguisher(is_whole ? node : yang_dnode_get_parent(node, "policy")),
		no, is_whole ? FIELD_COUNT : policy_data_field(node), 0
	};
	struct bgp *bgp = instance_of(node);
	struct configured_policy *policy;

	if (!bgp)
		return NB_OK;
	edit_policy(author_of(context), bgp, &line);
	policy = configured_get(bgp, line.distinguisher);
	configured_will_change(policy);
	policy->room = 0;
	return NB_OK;
}

int policy_field_create(struct nb_cb_create_args *args)
{
	if (args->event == NB_EV_VALIDATE)
		return validate_field(args->dnode, args->errmsg, args->errmsg_len);
	return args->event == NB_EV_APPLY ? note_change(args->context, args->dnode, false) : NB_OK;
}

int policy_field_modify(struct nb_cb_modify_args *args)
{
	if (args->event == NB_EV_VALIDATE)
		return validate_field(args->dnode, args->errmsg, args->errmsg_len);
	return args->event == NB_EV_APPLY ? note_change(args->context, args->dnode, false) : NB_OK;
}

int policy_destroy(struct nb_cb_destroy_args *args)
{
	return args->event == NB_EV_APPLY ? note_change(args->context, args->dnode, true) : NB_OK;
}

/* A file that cannot be read does not cost the line: at boot, its writer may not have run yet. */
int policy_file_modify(struct nb_cb_modify_args *args)
{
	const char *path = lyd_get_value(args->dnode);
	struct bgp *bgp = instance_of(args->dnode);
	char error[FILE_ERROR_SIZE];
	const struct policy_set *set;

	if (args->event != NB_EV_APPLY || !bgp)
		return NB_OK;
	edit_guards(author_of(args->context), bgp);
	set = file_policies_stage(bgp, path, error);
	for (size_t i = 0; set && i < darr_len(set->policies) && !*args->errmsg; i++)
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
	struct bgp *bgp = instance_of(args->dnode);

	if (args->event == NB_EV_APPLY && bgp) {
		edit_guards(author_of(args->context), bgp);
		file_policies_stage_removal(bgp);
	}
	return NB_OK;
}
