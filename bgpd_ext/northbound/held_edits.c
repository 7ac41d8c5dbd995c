// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Edits of a policy that a refused line holds back; docs/commands.md has the rules.
 *
 * The accepted lines stay in the data, so that a correction completes the edit. What is written as
 * the configuration is a copy of the version in force or, if there is none, a draft.
 */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/start.h"
#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/northbound/held_edits.h"
#include "bgpd_ext/rpd/source/command_policies.h"
#include "bgpd_ext/rpd/source/line_text.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, HELD_EDIT, "Held edit of a policy");

PREDECL_RBTREE_UNIQ(edits);

struct edit {
	struct edits_item item;
	struct bgp *bgp;
	uint32_t distinguisher;
	struct lyd_node *in_force;  /* NULL if no version is */
	char **refused;		    /* a darr, oldest first; while it is empty nothing is held */
	uint earlier;		    /* so many of them came before the present lines */
	const struct vty *editor;   /* NULL once it has left */
	const struct vty *rewriter; /* a later script that has given a prefix */
	struct timeval last_time;
	char last_line[LINE_TEXT_SIZE];
	bool from_reload;
	bool confirmable; /* the next "advertise" is meant, refused lines or not */
};

static int edit_compare(const struct edit *a, const struct edit *b)
{
	return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp)
		       ?: numcmp(a->distinguisher, b->distinguisher);
}

DECLARE_RBTREE_UNIQ(edits, struct edit, item, edit_compare);

static struct edits_head edits = INIT_RBTREE_UNIQ(edits);

static struct edit *edit_find(struct bgp *bgp, uint32_t distinguisher)
{
	struct edit wanted = { .bgp = bgp, .distinguisher = distinguisher };

	return edits_find(&edits, &wanted);
}

static struct edit *edit_get(struct bgp *bgp, uint32_t distinguisher)
{
	struct edit *edit = edit_find(bgp, distinguisher);
	const struct lyd_node *data;

	if (!edit) {
		edit = XCALLOC(MTYPE_HELD_EDIT, sizeof(*edit));
		edit->bgp = bgp;
		edit->distinguisher = distinguisher;
		edits_add(&edits, edit);
	}
	if (!edit->in_force && configured_is_sent(bgp, distinguisher) &&
	    (data = policy_data(running_config, bgp, distinguisher)))
		lyd_dup_single(data, NULL, LYD_DUP_RECURSIVE, &edit->in_force);
	return edit;
}

static void forget_refused(struct edit *edit, uint first, uint count)
{
	for (uint i = first; i < first + count; i++)
		XFREE(MTYPE_HELD_EDIT, edit->refused[i]);
	if (count)
		darr_remove_n(edit->refused, first, count);
	edit->earlier -= MIN(edit->earlier, count);
}

static void edit_delete(struct edit *edit)
{
	forget_refused(edit, 0, darr_len(edit->refused));
	darr_free(edit->refused);
	lyd_free_tree(edit->in_force);
	edits_del(&edits, edit);
	XFREE(MTYPE_HELD_EDIT, edit);
}

void held_edit_keep_in_force(struct bgp *bgp, uint32_t distinguisher)
{
	if (configured_is_sent(bgp, distinguisher))
		edit_get(bgp, distinguisher);
}

static void restore_data(struct nb_config *config, const struct edit *edit)
{
	struct lyd_node *rpd = instance_data(config, edit->bgp, "rpd");

	lyd_free_tree(policy_data(config, edit->bgp, edit->distinguisher));
	if (rpd)
		lyd_dup_single(edit->in_force, (struct lyd_node_inner *)rpd, LYD_DUP_RECURSIVE,
			       NULL);
}

static void restore(struct vty *vty, const struct edit *edit)
{
	const struct lyd_node *data;

	if (!edit->in_force)
		return;
	restore_data(running_config, edit);
	restore_data(vty->candidate_config, edit);
	vty->candidate_config->version = ++running_config->version;
	data = policy_data(running_config, edit->bgp, edit->distinguisher);
	if (data)
		policy_apply(data, vty);
}

static bool take_as_correction(struct edit *edit, const char *text)
{
	for (uint i = 0; i < edit->earlier; i++) {
		if (line_corrects(text, edit->refused[i])) {
			forget_refused(edit, i, 1);
			return true;
		}
	}
	return false;
}

/* A line of another script, or one that is typed after a pause, is written knowing the error. */
static bool follow(struct vty *vty, struct edit *edit, const char *text)
{
	bool is_new_editor = edit->editor != vty, corrects;

	if (is_new_editor || (!configured_is_script(vty) &&
			      monotime_since(&edit->last_time, NULL) > PAUSE_MSEC * 1000L))
		edit->earlier = darr_len(edit->refused);
	corrects = !edit->from_reload && take_as_correction(edit, text);
	if (is_new_editor && !corrects && edit->in_force && edit->earlier) {
		restore(vty, edit);
		forget_refused(edit, 0, edit->earlier);
	}
	if (is_new_editor && edit->in_force)
		edit->confirmable = false;
	edit->editor = vty;
	edit->from_reload = false;
	monotime(&edit->last_time);
	strlcpy(edit->last_line, text, sizeof(edit->last_line));
	return corrects;
}

static void tell(struct vty *vty, const struct edit *edit)
{
	configured_hold(edit->bgp, edit->distinguisher, (const char *const *)edit->refused, vty);
}

void held_edit_next_line(struct vty *vty, struct bgp *bgp, const struct policy_line *line)
{
	struct edit *edit = edit_find(bgp, line->distinguisher);
	bool is_advertise = strmatch(line->path, "advertise"), corrects;
	char text[LINE_TEXT_SIZE];

	if (!edit || !darr_len(edit->refused))
		return;
	corrects = follow(vty, edit, line_tidied(vty->buf, text));
	if (line->remove && (is_advertise || !*line->path)) {
		restore(vty, edit);
		edit->confirmable = false;
		if (!is_advertise)
			forget_refused(edit, 0, darr_len(edit->refused));
	} else if (is_advertise) {
		if (edit->confirmable || edit->rewriter == vty)
			forget_refused(edit, 0, edit->earlier);
		edit->confirmable = true;
	} else if (edit->earlier && !edit->in_force && configured_is_script(vty) &&
		   frrstr_startswith(line->path, "match/prefix")) {
		/* The script may be writing the policy afresh, up to its "advertise". */
		edit->rewriter = vty;
	}
	if (darr_len(edit->refused) && !line->remove &&
	    (is_advertise || corrects || !configured_is_script(vty)))
		vty_out(vty,
			"%% Policy %u is held back by the refused line \"%s\": correct that line%s\n",
			edit->distinguisher, edit->refused[0],
			is_advertise && (!edit->in_force || !configured_is_script(vty))
				? ", or give \"advertise\" again to do without it"
				: "");
	tell(vty, edit);
}

void held_edit_refuse(struct vty *vty, struct bgp *bgp, uint32_t distinguisher, const char *line)
{
	struct edit *edit = edit_get(bgp, distinguisher);
	char text[LINE_TEXT_SIZE];

	line_tidied(line, text);
	if (edit->editor != vty || !strmatch(text, edit->last_line))
		follow(vty, edit, text);
	edit->last_line[0] = '\0';
	if (!darr_len(edit->refused)) {
		edit->confirmable = false;
		zlog_warn("RPD policy %u in %s: its edit is held back by the refused line \"%s\"",
			  distinguisher, bgp->name_pretty, text);
	}
	darr_push(edit->refused, XSTRDUP(MTYPE_HELD_EDIT, text));
	tell(vty, edit);
}

static bool has_advertise(const struct lyd_node *policy)
{
	return policy && strmatch(LYD_NAME(lyd_child(policy)->prev), "advertise");
}

void held_edits_editor_left(const struct vty *vty, bool was_reload)
{
	struct edit *edit;

	frr_each (edits, &edits, edit) {
		if (edit->editor != vty)
			continue;
		edit->editor = edit->rewriter = NULL;
		edit->from_reload = was_reload && edit->in_force;
		edit->confirmable =
			has_advertise(policy_data(running_config, edit->bgp, edit->distinguisher));
	}
}

static void write_held(struct vty *vty, const struct edit *edit)
{
	const struct lyd_node *child;

	LY_LIST_FOR (lyd_child_no_keys(edit->in_force
					       ?: policy_data(running_config, edit->bgp,
							      edit->distinguisher)),
		     child)
		if (edit->in_force ||
		    !(strmatch(LYD_NAME(child), "advertise") || strmatch(LYD_NAME(child), "trial")))
			nb_cli_show_dnode_cmds(vty, child, false);
}

void held_edits_write(struct vty *vty, struct bgp *bgp, const struct lyd_node *rpd)
{
	const struct edit *next = edits_find_gteq(&edits, &(struct edit){ .bgp = bgp });

	for (const struct lyd_node *child = lyd_child(rpd);; child = child->next) {
		bool is_policy = child && child->schema->nodetype == LYS_LIST;
		uint32_t number = is_policy ? yang_dnode_get_uint32(lyd_child(child), NULL)
					    : UINT32_MAX;
		const struct edit *own = is_policy ? edit_find(bgp, number) : NULL;

		for (; (is_policy || !child) && next && next->bgp == bgp &&
		       next->distinguisher <= number;
		     next = edits_const_next(&edits, next))
			if (darr_len(next->refused))
				write_held(vty, next);
		if (!child)
			break;
		if (!own || !darr_len(own->refused))
			nb_cli_show_dnode_cmds(vty, child, false);
	}
}

static int edit_sent(struct bgp *bgp, uint32_t distinguisher)
{
	struct edit *edit = edit_find(bgp, distinguisher);

	if (edit && darr_len(edit->refused)) {
		lyd_free_tree(edit->in_force);
		edit->in_force = NULL;
	} else if (edit) {
		edit_delete(edit);
	}
	return 0;
}

void held_edits_instance_deleted(struct bgp *bgp)
{
	struct edit *edit;

	frr_each_safe (edits, &edits, edit)
		if (edit->bgp == bgp)
			edit_delete(edit);
}

void held_edits_start(void)
{
	hook_register(configured_policy_sent, edit_sent);
}
