// SPDX-License-Identifier: GPL-2.0-or-later
/* The "show bgp ext audit" command. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/audit/audit.h"
#include "bgpd_ext/audit/report.h"
#include "bgpd_ext/host/json.h"
#include "bgpd_ext/wire/memory.h"
#include "vtysh_cmds/export_commands.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/show_audit_clippy.c"

DEFINE_MTYPE_STATIC(EXT, AUDIT_REQUEST, "Audit being shown");

struct request {
	struct long_answer answer;
	bool json;
	struct audit *audits; /* a darr, with one for each instance */
	uint done;
};

static bool advance(struct long_answer *answer)
{
	struct request *request = (struct request *)answer;

	if (request->done < darr_len(request->audits))
		request->done += audit_advance(&request->audits[request->done]);
	return request->done == darr_len(request->audits);
}

static void show_report(struct vty *vty, struct json_object *report)
{
	struct json_object *samples = json_member(report, "samples");
	struct json_object_iter neighbor, family;
	static const char row[] = "%-25s %-22s %9s %9s %11s\n";

	vty_out(vty, row, "Neighbor", "Family", "Routes", "Pending", "Differences");
	json_object_object_foreachC (json_member(report, "neighbors"), neighbor) {
		json_object_object_foreachC (neighbor.val, family)
			vty_out(vty, row, neighbor.key, family.key, text_of(family.val, "routes"),
				text_of(family.val, "pending"), text_of(family.val, "differences"));
	}
	vty_out(vty, row, "Total", "", text_of(report, "routes"), text_of(report, "pending"),
		text_of(report, "differences"));

	for (size_t i = 0; i < json_object_array_length(samples); i++) {
		struct json_object *sample = json_object_array_get_idx(samples, i);
		const char *rd = text_of(sample, "rd");

		vty_out(vty, "%s%-7s %s %s %s%s%s\n", i ? "" : "\n", text_of(sample, "kind"),
			text_of(sample, "neighbor"), text_of(sample, "family"), rd ?: "",
			rd ? " " : "", text_of(sample, "prefix"));
	}
}

static int print(struct long_answer *answer, bool done)
{
	struct request *request = (struct request *)answer;
	struct json_object *all;
	struct audit *audit;

	if (!done)
		return show_warning(answer->vty, request->json,
				    "An instance went during the audit; ask again");
	if (request->json && answer->bgp)
		return vty_json(answer->vty, json_object_get(request->audits[0].report));
	if (request->json) {
		all = json_object_new_object();
		darr_foreach_p (request->audits, audit)
			json_object_object_add(all, audit->bgp->name ?: VRF_DEFAULT_NAME,
					       json_object_get(audit->report));
		return vty_json(answer->vty, all);
	}
	darr_foreach_p (request->audits, audit) {
		if (!answer->bgp)
			vty_out(answer->vty, "\nInstance %s:\n",
				audit->bgp->name ?: VRF_DEFAULT_NAME);
		show_report(answer->vty, audit->report);
	}
	return CMD_SUCCESS;
}

static void release(struct long_answer *answer)
{
	struct request *request = (struct request *)answer;
	struct audit *audit;

	darr_foreach_p (request->audits, audit) {
		audit_end(audit);
		json_object_free(audit->report);
	}
	darr_free(request->audits);
	XFREE(MTYPE_AUDIT_REQUEST, request);
}

DEFPY(show_ext_audit, show_ext_audit_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext audit [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR
      "Compare what each neighbor was sent with what it should hold\n"
      JSON_STR)
{
	bool all = name && strmatch(name, "all");
	struct bgp *only = all ? NULL : instance_to_show(vty, name, json), *bgp;
	struct request *request;
	struct listnode *node;

	if (!all && !only)
		return CMD_WARNING;
	request = XMALLOC(MTYPE_AUDIT_REQUEST, sizeof(*request));
	*request = (struct request){
		.answer = { .vty = vty,
			    .bgp = only,
			    .advance = advance,
			    .print = print,
			    .release = release },
		.json = json,
	};
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (all ? !IS_BGP_INSTANCE_HIDDEN(bgp) : bgp == only)
			*darr_append(request->audits) = (struct audit){ .bgp = bgp,
									.report = report_new() };
	return long_answer_serve(&request->answer);
}

void audit_command_install(void)
{
	install_element(VIEW_NODE, &show_ext_audit_cmd);
}
