// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs the "policy N" commands. One function serves all the fields. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/rpd/source/configured.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/settings/running_data.h"
#include "bgpd_ext/wire/time.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/policy.h"
#include "vtysh_cmds/policy_grammar.h"

struct parsed_line {
	struct policy_line line;
	char *text;		       /* a darr: the words after the keywords, or NULL */
	struct policy_spec *alone;     /* has the line's items, and no others */
	struct policy_change *changes; /* a darr */
	char error[SPEC_ERROR_SIZE];
};

/* "expires +2h" becomes a time. In a file it stays as it is, and the field then refuses it. */
static void resolve_duration(const struct vty *vty, char **text)
{
	char absolute[TIME_TEXT_SIZE];
	uint64_t duration;
	struct timeval now;

	if (vty->type == VTY_FILE || vty->pending_allowed || edit_is_reload(vty) ||
	    !duration_from_text(*text, &duration))
		return;
	gettimeofday(&now, NULL);
	darr_in_sprintf(*text, "%s", text_time(now.tv_sec + duration, absolute));
}

/* The vty is NULL for a line that is only spelled. The caller clears the result in any case. */
static bool parse(struct parsed_line *parsed, const struct vty *vty, enum field_id field, int argc,
		  struct cmd_token *argv[])
{
	bool no = strmatch(argv[0]->text, "no");
	int i = no + 1;

	*parsed =
		(struct parsed_line){ .line = { strtoul(argv[i++]->arg, NULL, 10), no, field, 0 } };
	for (const char *at = field == FIELD_COUNT ? NULL : fields[field].keywords; at; i++)
		at = strchr(at + 1, ' ');
	for (; i < argc; i++)
		darr_in_strcatf(parsed->text, "%s%s", parsed->text ? " " : "",
				argv[i]->type == WORD_TKN ? argv[i]->text : argv[i]->arg);
	if (parsed->text)
		parsed->line.value_hash = jhash(parsed->text, strlen(parsed->text), 0);
	if (vty && parsed->text && field == FIELD_EXPIRES)
		resolve_duration(vty, &parsed->text);

	/* The "no" of a field that has one line removes that line, whatever value it names. */
	parsed->alone = spec_new(parsed->line.distinguisher);
	if (field != FIELD_COUNT && (!no || fields[field].form == FORM_SET) &&
	    !field_read(field, parsed->alone, parsed->text, parsed->error))
		return false;
	parsed->changes = policy_data_changes(field, parsed->alone, parsed->text);
	return true;
}

static void clear(struct parsed_line *parsed)
{
	darr_free(parsed->text);
	darr_free(parsed->changes);
	spec_free(&parsed->alone);
}

/* Leaves only the changes that add something. Returns whether the policy has room for them. */
static bool check_additions(struct vty *vty, struct bgp *bgp, struct parsed_line *parsed)
{
	for (uint i = darr_len(parsed->changes); i--;)
		if (configured_has(vty, bgp, parsed->line.distinguisher, &parsed->changes[i]))
			darr_remove(parsed->changes, i);
	return !darr_len(parsed->changes) ||
	       configured_has_room(vty, bgp, parsed->line.field, parsed->alone, parsed->text,
				   parsed->error);
}

struct other_source {
	struct vty *vty;
	bool is_named;
};

static void name_source(const struct policy_view *view, void *arg)
{
	struct other_source *source = arg;

	if (source->is_named)
		return;
	source->is_named = true;
	vty_out(source->vty,
		"Warning: policy %u is not configured here, and stays: it comes from %s\n",
		view->key->distinguisher, view->from ?: "the policy file");
}

/* In an emergency, an operator must not believe that a "no" has ended such a policy. */
static void warn_of_other_source(struct vty *vty, struct bgp *bgp, uint32_t distinguisher)
{
	if (!configured_find(bgp, distinguisher))
		policy_store_visit(bgp, policy_span_of(distinguisher), name_source,
				   &(struct other_source){ .vty = vty });
}

static int run_line(const struct cmd_element *self, struct vty *vty, int argc,
		    struct cmd_token *argv[])
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	int status = CMD_SUCCESS;
	struct parsed_line parsed;
	char text[HOLD_TEXT_SIZE];
	enum field_id field;

	policy_grammar_field(self, &field);
	if (!parse(&parsed, vty, field, argc, argv) ||
	    (!parsed.line.no && !check_additions(vty, bgp, &parsed))) {
		vty_out(vty, "%% Policy %u: %s\n", parsed.line.distinguisher, parsed.error);
		status = CMD_WARNING_CONFIG_FAILED;
	} else {
		if (parsed.line.no)
			warn_of_other_source(vty, bgp, parsed.line.distinguisher);
		edit_place_line(vty, bgp, parsed.line.distinguisher);
		if (running_data_is_open(vty))
			edit_policy(vty, bgp, &parsed.line);
	}
	for (uint i = 0; status == CMD_SUCCESS && i < darr_len(parsed.changes); i++)
		status = configured_change(vty, bgp, &parsed.line, &parsed.changes[i]);

	/* The line may be abbreviated, so that its text does not name the policy. */
	if (status != CMD_SUCCESS)
		edit_slip_of_policy(vty, bgp, hold_tidy(vty->buf, text), &parsed.line);
	else if (parsed.alone->warning)
		vty_out(vty, "Warning: policy %u: %s\n", parsed.line.distinguisher,
			parsed.alone->warning);
	clear(&parsed);
	return status;
}

/* libyang gives each value its canonical form, so the line goes through a tree of its own. */
static bool spell_change(struct vty *vty, uint32_t distinguisher,
			 const struct policy_change *change)
{
	struct lyd_node *tree = NULL, *node = NULL;
	char xpath[XPATH_MAXLEN];

	snprintf(xpath, sizeof(xpath), INSTANCE_XPATH "/" POLICY_XPATH "/%s", VRF_DEFAULT_NAME,
		 distinguisher, change->path);
	if (lyd_new_path(NULL, ly_native_ctx, xpath, change->value, 0, &tree) == LY_SUCCESS &&
	    lyd_find_path(tree, xpath, false, &node) == LY_SUCCESS)
		policy_data_write(vty, node);
	ly_err_clean(ly_native_ctx, NULL);
	lyd_free_all(tree);
	return node;
}

bool policy_spell(struct vty *vty, const struct cmd_element *command, int argc,
		  struct cmd_token *argv[])
{
	struct parsed_line parsed;
	enum field_id field;
	bool good;

	if (!policy_grammar_field(command, &field))
		return false;
	good = parse(&parsed, NULL, field, argc, argv) && !parsed.line.no;
	for (uint i = 0; good && i < darr_len(parsed.changes); i++)
		good = spell_change(vty, parsed.line.distinguisher, &parsed.changes[i]);
	clear(&parsed);
	return good;
}

void policy_commands_install(void)
{
	policy_grammar_install(run_line, 0);
}
