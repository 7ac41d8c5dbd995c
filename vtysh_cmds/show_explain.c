// SPDX-License-Identifier: GPL-2.0-or-later
/* The "show bgp ext explain" command. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_rd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/export/explain.h"
#include "bgpd_ext/family/explain.h"
#include "bgpd_ext/rtc/filter.h"
#include "vtysh_cmds/export_commands.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/show_explain_clippy.c"

#define EXPLAIN_STR "Why a route is or is not sent to a neighbor\n"
#define RD_STR "Under one route distinguisher\nRoute distinguisher\n"
#define TO_NEIGHBOR_STR                                                                            \
	"Toward one neighbor\n"                                                                    \
	"Neighbor address\n"                                                                       \
	"Neighbor IPv6 address\n"                                                                  \
	"Neighbor on a BGP configured interface\n"

static void show_steps(struct vty *vty, struct json_object *json)
{
	struct json_object *steps = json_member(json, "steps");
	const char *path = "";

	for (size_t i = 0; i < json_object_array_length(steps); i++) {
		struct json_object *step = json_object_array_get_idx(steps, i);

		if (!strmatch(path, text_of(step, "path") ?: "")) {
			path = text_of(step, "path") ?: "";
			vty_out(vty, "Path %s\n", path);
		}
		vty_out(vty, "  %-14s %-9s %s\n", text_of(step, "stage"), text_of(step, "result"),
			text_of(step, "detail"));
	}
}

/* Takes over the steps. */
static int show_explanation(struct vty *vty, const char *route, const struct peer *to,
			    bool advertised, struct json_object *steps, bool as_json)
{
	struct json_object *json = json_object_new_object();

	json_object_boolean_add(json, "advertised", advertised);
	json_object_object_add(json, "steps", steps);
	if (!as_json)
		vty_out(vty, "%s is %s to %s\n", route,
			advertised ? "advertised" : "not advertised", to->host);
	return show_answer(vty, json, as_json, show_steps);
}

static struct peer *neighbor_to_show(struct vty *vty, const char *instance, const char *neighbor,
				     bool as_json)
{
	struct bgp *bgp = instance_to_show(vty, instance, as_json);

	return bgp ? peer_lookup_in_view(vty, bgp, neighbor, as_json) : NULL;
}

struct explain_answer {
	struct long_answer answer;
	struct explain_question question;
	struct explanation run;
	struct prefix_rd rd;
	char route[];
};

static bool explain_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	struct explain_answer *state = container_of(answer, struct explain_answer, answer);

	if (!explain_continue(&state->run, slice))
		return false;
	answer->status = show_explanation(out, state->route, state->question.to,
					  state->run.advertised,
					  json_object_get(state->run.probe.steps), answer->json);
	return true;
}

static void explain_release(struct long_answer *answer)
{
	struct explain_answer *state = container_of(answer, struct explain_answer, answer);

	explain_end(&state->run);
	json_object_put(state->run.probe.steps);
	peer_unlock(state->question.to);
	XFREE(MTYPE_TMP, state);
}

static int explain(struct vty *vty, const char *instance, struct explain_question question,
		   const char *rd_text, const char *neighbor, bool as_json)
{
	struct peer *to = neighbor_to_show(vty, instance, neighbor, as_json);
	size_t route_size = strlen(question.route) + 1;
	struct explain_answer *state;
	struct prefix_rd rd = {};

	if (!to)
		return CMD_WARNING;
	if (rd_text && question.safi != SAFI_MPLS_VPN && question.safi != SAFI_EVPN)
		return show_warning(vty, as_json,
				    "Only VPN and EVPN routes have a route distinguisher");
	if (rd_text && !str2prefix_rd(rd_text, &rd))
		return show_warning(vty, as_json,
				    "\"%s\" is no route distinguisher: write ASN:NN or A.B.C.D:NN",
				    rd_text);

	state = XMALLOC(MTYPE_TMP, sizeof(*state) + route_size);
	state->answer = (struct long_answer){
		.vty = vty,
		.bgp = to->bgp,
		.json = as_json,
		.step = explain_step,
		.release = explain_release,
		.interrupted = "The instance was deleted during the explanation",
	};
	state->rd = rd;
	question.route = memcpy(state->route, question.route, route_size);
	question.rd = rd_text ? &state->rd : NULL;
	question.to = peer_lock(to);
	question.explain_memberships = filter_explain;
	state->question = question;
	explain_begin(&state->run, &state->question, json_object_new_array());
	return long_answer_serve(&state->answer);
}

static int explain_in_family(struct vty *vty, const char *instance, enum family_id family,
			     const char *route, const char *neighbor, bool as_json)
{
	struct peer *to = neighbor_to_show(vty, instance, neighbor, as_json);
	struct json_object *steps;

	if (!to)
		return CMD_WARNING;
	steps = json_object_new_array();
	return show_explanation(vty, route, to, family_explain(to, family, route, steps), steps,
				as_json);
}

DEFPY(show_ext_explain, show_ext_explain_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext explain <ipv4|ipv6>$afi"
      " <unicast|multicast|vpn|labeled-unicast|flowspec>$safi [rd ASN:NN_OR_IP-ADDRESS:NN$rd]"
      " <A.B.C.D/M|X:X::X:X/M>$prefix neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR EXPLAIN_STR
      BGP_AFI_HELP_STR
      "Unicast\n"
      "Multicast\n"
      "VPN\n"
      "Labeled unicast\n"
      "Flowspec rules with this destination or source\n"
      RD_STR
      "IPv4 prefix\n"
      "IPv6 prefix\n"
      TO_NEIGHBOR_STR JSON_STR)
{
	struct explain_question question = { .afi = bgp_vty_afi_from_str(afi),
					     .safi = bgp_vty_safi_from_str(safi),
					     .route = prefix_str };

	return explain(vty, name, question, rd, neighbor, json);
}

DEFPY(show_ext_explain_evpn, show_ext_explain_evpn_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext explain l2vpn evpn"
      " [rd ASN:NN_OR_IP-ADDRESS:NN$rd] ROUTE$route neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor"
      " [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR EXPLAIN_STR
      "Layer 2 VPN\n"
      "Ethernet VPN\n"
      RD_STR
      "The MAC or IP address of a type-2 route, the prefix of a type-5 route, or any route as bgpd prints it\n"
      TO_NEIGHBOR_STR JSON_STR)
{
	struct explain_question question = { .afi = AFI_L2VPN, .safi = SAFI_EVPN, .route = route };

	return explain(vty, name, question, rd, neighbor, json);
}

DEFPY(show_ext_explain_multicast, show_ext_explain_multicast_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext explain <ipv4 <mvpn|mdt$mdt>|ipv6$ipv6 mvpn>"
      " ROUTE$route neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR EXPLAIN_STR
      BGP_AF_STR
      "MCAST-VPN routes\n"
      "MDT routes\n"
      BGP_AF_STR
      "MCAST-VPN routes\n"
      "A route as the family's show command prints it, or its leading fields\n"
      TO_NEIGHBOR_STR JSON_STR)
{
	enum family_id mvpn = ipv6 ? FAMILY_IPV6_MVPN : FAMILY_IPV4_MVPN;

	return explain_in_family(vty, name, mdt ? FAMILY_IPV4_MDT : mvpn, route, neighbor, json);
}

DEFPY(show_ext_explain_membership, show_ext_explain_membership_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext explain ipv4 <rt-constraint|bitmask-constraint$bitmask>"
      " MEMBERSHIP$membership neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR EXPLAIN_STR
      BGP_AF_STR
      "Route target memberships\n"
      "Bitmask target memberships\n"
      "A membership as the family's show command prints it\n"
      TO_NEIGHBOR_STR JSON_STR)
{
	return explain_in_family(vty, name,
				 bitmask ? FAMILY_BITMASK_CONSTRAINT : FAMILY_RT_CONSTRAINT,
				 membership, neighbor, json);
}

DEFPY(show_ext_explain_policy, show_ext_explain_policy_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext explain rpd policy (0-4294967295)$number"
      " neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR EXPLAIN_STR
      "Routing Policy Distribution\n"
      "The policies with one distinguisher\n"
      "Distinguisher\n"
      TO_NEIGHBOR_STR JSON_STR)
{
	char route[sizeof("policy 4294967295")];

	snprintf(route, sizeof(route), "policy %u", (uint32_t)number);
	return explain_in_family(vty, name, FAMILY_RPD, route, neighbor, json);
}

void explain_command_install(void)
{
	install_element(VIEW_NODE, &show_ext_explain_multicast_cmd);
	install_element(VIEW_NODE, &show_ext_explain_membership_cmd);
	install_element(VIEW_NODE, &show_ext_explain_policy_cmd);
	install_element(VIEW_NODE, &show_ext_explain_cmd);
	install_element(VIEW_NODE, &show_ext_explain_evpn_cmd);
}
