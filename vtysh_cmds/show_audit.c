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

struct audit_answer {
	struct long_answer answer;
	struct audit *audits; /* a darr, with one for each instance */
	uint done;
};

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

static void show_reports(struct vty *vty, struct json_object *reports)
{
	struct json_object_iter instance;

	json_object_object_foreachC (reports, instance) {
		vty_out(vty, "\nInstance %s:\n", instance.key);
		show_report(vty, instance.val);
	}
}

static bool audit_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	struct audit_answer *state = container_of(answer, struct audit_answer, answer);
	struct json_object *all;
	struct audit *audit;

	if (state->done < darr_len(state->audits))
		state->done += audit_advance(&state->audits[state->done], slice);
	if (state->done < darr_len(state->audits))
		return false;

	if (answer->bgp) {
		show_answer(out, json_object_get(state->audits[0].report), answer->json,
			    show_report);
		return true;
	}
	all = json_object_new_object();
	darr_foreach_p (state->audits, audit)
		json_object_object_add(all, audit->bgp->name ?: VRF_DEFAULT_NAME,
				       json_object_get(audit->report));
	show_answer(out, all, answer->json, show_reports);
	return true;
}

static void audit_release(struct long_answer *answer)
{
	struct audit_answer *state = container_of(answer, struct audit_answer, answer);
	struct audit *audit;

	darr_foreach_p (state->audits, audit) {
		audit_end(audit);
		json_object_free(audit->report);
	}
	darr_free(state->audits);
	XFREE(MTYPE_AUDIT_REQUEST, state);
}

DEFPY(show_ext_audit, show_ext_audit_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext audit [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR
      "Compare what each neighbor was sent with what it should hold\n"
      JSON_STR)
{
	struct bgp **instances = NULL, **bgp;
	struct audit_answer *state;

	if (!instances_to_show(vty, name, json, &instances))
		return CMD_WARNING;
	state = XCALLOC(MTYPE_AUDIT_REQUEST, sizeof(*state));
	state->answer = (struct long_answer){
		.vty = vty,
		.bgp = names_all_instances(name) ? NULL : instances[0],
		.json = json,
		.step = audit_step,
		.release = audit_release,
		.interrupted = "An instance went during the audit; ask again",
	};
	darr_foreach_p (instances, bgp)
		*darr_append(state->audits) = (struct audit){ .bgp = *bgp, .report = report_new() };
	darr_free(instances);
	return long_answer_serve(&state->answer);
}

void audit_command_install(void)
{
	install_element(VIEW_NODE, &show_ext_audit_cmd);
}
