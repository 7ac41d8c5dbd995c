// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's families in bgpd's summary, peer groups and graceful restart status. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_show_af.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/table.h"
#include "bgpd_ext/settings/neighbor.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/show_family.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/show_in_bgpd_clippy.c"

static bool is_active(const struct bgp_show_af *af, struct peer *peer)
{
	return neighbor_setting(peer, SETTING_ACTIVATE, af->safi);
}

static struct bgp_show_af_table describe_table(const struct bgp_show_af *af, struct bgp *bgp)
{
	struct bgp_show_af_table facts = { .entry_size = sizeof(struct ext_dest) };
	const struct ext_table *table = ext_table_find(bgp, af->safi);
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		facts.peers += CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) &&
			       is_active(af, peer);
	if (!table)
		return facts;
	facts.version = table->version;
	facts.entries = dests_count(&table->dests);
	/* The default membership may have a dest only because we offer it to a neighbor. */
	if (facts.entries && !dest_paths_count(&dests_const_first(&table->dests)->paths))
		facts.entries--;
	return facts;
}

static struct bgp_show_af_peer describe_peer(const struct bgp_show_af *af, struct peer *peer)
{
	struct family_status status;

	family_status(peer, af->safi, &status);
	return (struct bgp_show_af_peer){
		.received = status.received,
		.sending = status.negotiated,
		.version = status.version,
		.prefixes_in = status.accepted,
		.prefixes_out = status.sent,
	};
}

/* RPD has an AFI of its own, so it stays out of the summaries of IPv4 and IPv6, as EVPN does. */
static struct bgp_show_af af_of(enum family_id family)
{
	return (struct bgp_show_af){
		.name = families[family]->title,
		.json_name = family_json_name(family),
		.afi = family == FAMILY_RPD ? AFI_UNSPEC : afi_iana2int(families[family]->afi),
		.safi = family,
		.is_active = is_active,
		.table = describe_table,
		.peer = describe_peer,
	};
}

static int list_families(struct bgp_show_af **afs)
{
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
		darr_push(*afs, af_of(family));
	return 0;
}

/* End-of-RIB follows the last of the first routes, so it is always "after update". */
static json_object *restart_json(const struct peer *peer, const struct family_status *status)
{
	json_object *json = json_object_new_object(), *end_of_rib = json_object_new_object();
	json_object *timers = json_object_new_object();

	json_object_boolean_add(json, "fBit", status->restart_preserved);
	json_object_boolean_add(end_of_rib, "endOfRibSend", status->end_of_rib_sent);
	json_object_boolean_add(end_of_rib, "endOfRibSentAfterUpdate", status->end_of_rib_sent);
	json_object_boolean_add(end_of_rib, "endOfRibRecv", status->end_of_rib_received);
	json_object_object_add(json, "endOfRibStatus", end_of_rib);
	json_object_int_add(timers, "stalePathTimer", peer->bgp->stalepath_time);
	json_object_int_add(timers, "llgrStaleTime", status->long_lived_time);
	json_object_object_add(json, "timers", timers);
	return json;
}

static void show_restart(struct vty *vty, json_object *json)
{
	json_object *end_of_rib = json_member(json, "endOfRibStatus");
	json_object *timers = json_member(json, "timers");
	const char *sent = flag_of(end_of_rib, "endOfRibSend") ? "Yes" : "No";

	vty_out(vty, "      F bit: %s\n", flag_of(json, "fBit") ? "True" : "False");
	vty_out(vty, "      End-of-RIB sent: %s\n", sent);
	vty_out(vty, "      End-of-RIB sent after update: %s\n", sent);
	vty_out(vty, "      End-of-RIB received: %s\n",
		flag_of(end_of_rib, "endOfRibRecv") ? "Yes" : "No");
	vty_out(vty, "      Timers:\n");
	vty_out(vty, "        Configured Stale Path Time(sec): %s\n",
		text_of(timers, "stalePathTimer"));
	vty_out(vty, "        LLGR Stale Path Time(sec): %s\n", text_of(timers, "llgrStaleTime"));
}

static int show_restarts(struct vty *vty, struct peer *peer, json_object *json)
{
	if (!CHECK_FLAG(peer->cap, PEER_CAP_RESTART_ADV) ||
	    !CHECK_FLAG(peer->cap, PEER_CAP_RESTART_RCV))
		return 0;
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++) {
		struct family_status status;

		family_status(peer, family, &status);
		if (!status.activated)
			continue;
		if (json) {
			json_object_object_add(json, family_json_name(family),
					       restart_json(peer, &status));
		} else {
			vty_out(vty, "    %s:\n", families[family]->title);
			show_answer(vty, restart_json(peer, &status), false, show_restart);
		}
	}
	return 0;
}

struct summary_options {
	struct bgp_show_af af;
	const char *neighbor;
	enum peer_asn_type as_type;
	as_t as;
	uint16_t flags;
};

static int show_summary(struct vty *vty, struct bgp *bgp, bool json, const void *arg)
{
	const struct summary_options *options = arg;
	struct peer *only = options->neighbor
				    ? peer_lookup_in_view(vty, bgp, options->neighbor, json)
				    : NULL;

	if (options->neighbor && !only)
		return CMD_WARNING;
	bgp_show_summary_af(vty, bgp, &options->af, only, options->as_type, options->as,
			    options->flags);
	return CMD_SUCCESS;
}

DEFPY(show_family_summary, show_family_summary_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] <rpd|ipv4 <rt-constraint|bitmask-constraint|mvpn|mdt>|ipv6 mvpn> summary [established$established|failed$failed] [<neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor|remote-as <ASNUM$as|internal$internal|external$external>>] [terse$terse] [wide$wide] [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR FAMILY_HELP_STR
      "Summary of BGP neighbor status\n"
      "Show only sessions in Established state\n"
      "Show only sessions not in Established state\n"
      "Show only the specified neighbor session\n"
      NEIGHBOR_NAME_HELP_STR
      "Show only the specified remote AS sessions\n" AS_STR
      "Internal (iBGP) AS sessions\n"
      "External (eBGP) AS sessions\n"
      "Shorten the information on BGP instances\n"
      "Increase table width for longer output\n"
      JSON_STR)
{
	struct summary_options options = {
		.af = af_of(family_in(argv, argc)),
		.neighbor = neighbor,
		.as_type = internal   ? AS_INTERNAL
			   : external ? AS_EXTERNAL
				      : AS_UNSPECIFIED,
		.as = as,
		.flags = (established ? BGP_SHOW_OPT_ESTABLISHED : 0) |
			 (failed ? BGP_SHOW_OPT_FAILED : 0) | (terse ? BGP_SHOW_OPT_TERSE : 0) |
			 (wide ? BGP_SHOW_OPT_WIDE : 0) | (json ? BGP_SHOW_OPT_JSON : 0),
	};

	return show_instances(vty, name, json, show_summary, &options);
}

void show_in_bgpd_install(void)
{
	install_element(VIEW_NODE, &show_family_summary_cmd);
	hook_register(bgp_show_module_afs, list_families);
	hook_register(bgp_show_peer_gr_afs, show_restarts);
}
