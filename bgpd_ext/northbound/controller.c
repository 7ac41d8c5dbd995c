// SPDX-License-Identifier: GPL-2.0-or-later
/* Northbound callbacks for how an instance's policies are sent. A change is part of an edit. */
#include <zebra.h>

#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/source/originated.h"

static int change(enum nb_event event, const struct nb_context *context,
		  const struct lyd_node *node, bool is_set)
{
	struct bgp *bgp = event == NB_EV_APPLY ? instance_of(node) : NULL;
	struct originated_settings *wanted;

	if (!bgp)
		return NB_OK;
	edit_guards(author_of(context), bgp);
	wanted = originated_settings_wanted(bgp);
	if (strmatch(LYD_NAME(node), "send-metadata")) {
		wanted->sends_metadata = is_set;
	} else {
		wanted->has_local_pref = is_set;
		wanted->local_pref = is_set ? yang_dnode_get_uint32(node, NULL) : 0;
	}
	return NB_OK;
}

int controller_setting_create(struct nb_cb_create_args *args)
{
	return change(args->event, args->context, args->dnode, true);
}

int controller_setting_modify(struct nb_cb_modify_args *args)
{
	return change(args->event, args->context, args->dnode, true);
}

int controller_setting_destroy(struct nb_cb_destroy_args *args)
{
	return change(args->event, args->context, args->dnode, false);
}
