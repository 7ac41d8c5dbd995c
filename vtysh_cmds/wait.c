// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The "rpd wait" command, by which a script learns what the network does with a policy.
 *
 * The wait ends when nothing is missing (see missing_from()), and no further router has reported
 * for a moment. Routers report within milliseconds of each other, and without that pause the
 * quickest would speak for a policy that names none.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/wire/memory.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/show_reports.h"

#include "vtysh_cmds/wait_clippy.c"

DEFINE_MTYPE_STATIC(EXT, REPORT_WAIT, "Wait for reports");

#define DEFAULT_SECONDS 10
#define QUIET_MICROSECONDS 200000

struct report_wait {
	struct long_answer answer;
	uint32_t distinguisher, routers;
	bool trial;
	int64_t timeout; /* in microseconds */

	struct timeval start, latest_news;
	size_t heard; /* the routers that had reported at the latest look */
};

/* NULL, or what is still to come, as a sentence. */
static const char *missing_from(const struct policy_reports *reports, uint32_t routers)
{
	const struct collected *collected = &reports->collected;
	const struct router_report *report;
	bool has_other = false;

	if (reports->awaits_edit)
		return "The policy's edit is not sent yet";
	if (darr_len(collected->silent))
		return "A router that the policy names has not reported";
	darr_foreach_p (collected->routers, report) {
		if (!report->current)
			return "A router has reported on another version";
		if (report->policies_for_all < collected->policies_for_all)
			return "A router has reported on only some of the policies";
		has_other |= !IPV4_ADDR_SAME(&report->router, &reports->bgp->router_id);
	}
	if (reports->is_own_for_all && !has_other)
		return "No other router has reported";
	return darr_len(collected->routers) < routers ? "Too few routers have reported" : NULL;
}

static const char *refusal_in(const struct collected *collected)
{
	const struct router_report *report;

	darr_foreach_p (collected->routers, report)
		if (report->values.status != REPORTED_APPLIED &&
		    report->values.status != REPORTED_TRIAL)
			return "A router does not apply the policy";
	return NULL;
}

/* Returns whether the wait is over. The failure is then NULL, or a sentence. */
static bool judge(struct report_wait *wait, const struct policy_reports *reports,
		  const char **failure)
{
	if (wait->heard != darr_len(reports->collected.routers))
		monotime(&wait->latest_news);
	wait->heard = darr_len(reports->collected.routers);

	if (reports->is_held_back || (!reports->is_sent && !reports->awaits_edit)) {
		*failure = reports->is_held_back ? "The policy's edit is held back"
						 : "The policy is not sent";
		return true;
	}
	*failure = missing_from(reports, wait->routers);
	if (wait->answer.is_late && monotime_since(&wait->start, NULL) < wait->timeout &&
	    (*failure || monotime_since(&wait->latest_news, NULL) < QUIET_MICROSECONDS))
		return false;
	*failure = *failure ?: refusal_in(&reports->collected);
	return true;
}

static bool wait_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	struct report_wait *wait = container_of(answer, struct report_wait, answer);
	struct policy_reports reports = { answer->bgp, wait->distinguisher, .trial = wait->trial };
	const char *failure;
	bool is_over;

	policy_reports_collect(&reports);
	is_over = judge(wait, &reports, &failure);
	if (is_over)
		policy_reports_show(out, &reports, answer->json, failure);
	if (is_over && !failure)
		answer->status = CMD_SUCCESS;
	policy_reports_clear(&reports);
	return is_over;
}

static void wait_release(struct long_answer *answer)
{
	struct report_wait *wait = container_of(answer, struct report_wait, answer);

	XFREE(MTYPE_REPORT_WAIT, wait);
}

DEFPY(ext_rpd_wait, ext_rpd_wait_cmd,
      "rpd wait policy (0-4294967295)$number [trial$trial] [{routers (1-4294967295)$count|timeout (0-3600)$seconds|<view|vrf> VIEWVRFNAME$name}] [json$json]",
      "Routing Policy Distribution\n"
      "Wait for the routers' reports, and fail unless all apply the policy\n"
      "The policies with one distinguisher\n"
      "Distinguisher\n"
      TRIAL_HELP_STR
      "Wait for at least so many routers, beside each that the policy names\n"
      "Number of routers (default 1)\n"
      "Give up after a time\n"
      "Seconds (default 10)\n"
      BGP_INSTANCE_HELP_STR JSON_STR)
{
	struct bgp *bgp = instance_to_show(vty, name, json);
	struct report_wait *wait;

	if (!bgp)
		return CMD_WARNING_CONFIG_FAILED;
	wait = XMALLOC(MTYPE_REPORT_WAIT, sizeof(*wait));
	*wait = (struct report_wait){
		.answer = { vty, bgp, json, wait_step, wait_release,
			    .interrupted = "The instance went during the wait",
			    .status = CMD_WARNING_CONFIG_FAILED, .polls = true },
		.distinguisher = number,
		.routers = count ?: 1,
		.trial = trial,
		.timeout = (seconds_str ? seconds : DEFAULT_SECONDS) * INT64_C(1000000),
	};
	monotime(&wait->start);
	return long_answer_serve(&wait->answer);
}

void wait_command_install(void)
{
	install_element(ENABLE_NODE, &ext_rpd_wait_cmd);
}
