// SPDX-License-Identifier: GPL-2.0-or-later
/* Lists the routes of the module's families, and the filter toward a neighbor. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/family/attr.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/host/json.h"
#include "bgpd_ext/rtc/default.h"
#include "bgpd_ext/rtc/filter.h"
#include "bgpd_ext/rtc/membership_paths.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/membership.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_family.h"
#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/target_query.h"

#include "vtysh_cmds/show_family_routes_clippy.c"

DEFINE_MTYPE_STATIC(EXT, ROUTE_LISTING, "Listing of a family's routes");

/* Routes are printed one by one: a large table as one JSON tree would take gigabytes. */
struct listing {
	struct long_answer answer;
	struct vty *out;
	struct bgp **instances; /* a darr */
	unsigned int done;	/* how many of those are listed */
	char *neighbor;		/* or NULL */
	bool is_exchange;	/* "neighbors X routes" and the like, in the form of bgpd's own */
	struct target_query query;

	/* For the instance that is being listed, if routes.bgp is set. routes.peer is locked. */
	struct family_listing routes;
	size_t count;
};

static void add_next_hop(json_object *json, struct reader next_hop)
{
	struct in6_addr ipv6;
	struct in_addr ipv4;

	if (read_bytes(&next_hop, &ipv6, sizeof(ipv6)))
		json_object_string_addf(json, "nextHop", "%pI6", &ipv6);
	else if (read_bytes(&next_hop, &ipv4, sizeof(ipv4)))
		json_object_string_addf(json, "nextHop", "%pI4", &ipv4);
}

static json_object *array_in(json_object *json, const char *key)
{
	json_object *array = json_object_new_array();

	json_object_object_add(json, key, array);
	return array;
}

static void add_targets(json_object *json, const struct family_route *route)
{
	json_object *targets = array_in(json, "targets"), *nodes = array_in(json, "nodeTargets");
	struct reader rest = route->ext_communities;
	char text[BITMASK_TEXT_SIZE];
	struct bitmask_target bitmask;
	struct node_target node;
	const uint8_t *target;

	while ((target = next_route_target(&rest)))
		json_array_string_add(targets, route_target_text(target, text));
	for (struct container_walk walk = containers_of(route->containers);
	     next_bitmask_target(&walk, &bitmask);)
		json_array_string_add(targets, bitmask_text(&bitmask, text));
	for (rest = route->ext_communities; next_node_target(&rest, &node);)
		json_array_string_addf(nodes, "%pI4", &node.identifier);
}

static void add_path(json_object *json, const struct ext_attr *attributes)
{
	struct in_addr identifier = { htonl(attributes->originator) };
	json_object *clusters = array_in(json, "clusterList");
	struct reader rest = attributes->cluster_list;
	char path[AS_PATH_TEXT_SIZE];

	add_next_hop(json, attributes->next_hop);
	json_object_string_add(json, "asPath", as_path_text(attributes->as_path, path));
	json_object_int_add(json, "localPref", attributes->local_pref);
	json_object_int_add(json, "med", attributes->med);
	if (attributes->originator)
		json_object_string_addf(json, "originatorId", "%pI4", &identifier);
	while (read_bytes(&rest, &identifier, sizeof(identifier)))
		json_array_string_addf(clusters, "%pI4", &identifier);
}

static void add_further_paths(json_object *json, const struct ext_attr *attributes)
{
	struct reader further = membership_paths_attribute(attributes).further, path;
	int count = 0;

	while (read_paths_field(&further, &path))
		count++;
	if (count)
		json_object_int_add(json, "furtherPaths", count);
}

static json_object *describe(const struct listing *listing, const struct family_route *route,
			     bool best)
{
	enum family_id family = listing->routes.family;
	bool membership = scope_carries_memberships(family);
	json_object *json = json_object_new_object();
	char text[FAMILY_NLRI_TEXT_SIZE];

	json_object_string_add(json, membership ? "membership" : "route",
			       family_nlri_text(family, route->nlri, text));
	json_object_string_add(json, "nlri", text_hex(route->nlri, text, sizeof(text)));
	if (membership) {
		json_object_int_add(json, "originAs", membership_origin_as(route->nlri));
		if (route->from && !route->refused && !CHECK_FLAG(route->flags, FILTER_COUNTS))
			json_object_boolean_true_add(json, "pruned");
		add_further_paths(json, route->attributes);
		if (route->proxied)
			json_object_boolean_true_add(json, "proxy");
	}
	if (listing->routes.view != VIEW_ADVERTISED) {
		json_object_string_add(json, "from", route->from ? route->from->host : "local");
		json_object_boolean_add(json, "best", best);
		json_object_boolean_add(json, "stale", route->stale);
		json_object_boolean_add(json, "forThisRouter", route->for_this_router);
	}
	if (route->refused)
		json_object_boolean_true_add(json, "refused");
	add_path(json, route->attributes);
	if (!membership)
		add_targets(json, route);
	return json;
}

static const char *field(json_object *json, const char *key)
{
	return text_of(json, key) ?: "-";
}

static void print_list(struct vty *vty, const char *title, json_object *list)
{
	size_t count = json_object_array_length(list);

	for (size_t i = 0; i < count; i++)
		vty_out(vty, "%s %s%s", i ? "" : title,
			json_object_get_string(json_object_array_get_idx(list, i)),
			i + 1 == count ? "\n" : "");
}

static void print_route(struct vty *vty, json_object *route, bool membership)
{
	vty_out(vty, "%c%c ",
		flag_of(route, "stale")	  ? 'S'
		: flag_of(route, "proxy") ? 'P'
					  : ' ',
		flag_of(route, "pruned")    ? 'x'
		: flag_of(route, "refused") ? '-'
		: flag_of(route, "best")    ? '>'
					    : ' ');
	if (membership)
		vty_out(vty, "%-28s %-10s ", field(route, "membership"), field(route, "originAs"));
	else
		vty_out(vty, "%s\n%43s", field(route, "route"), "");
	vty_out(vty, "%-16s %-16s %s\n", field(route, "from"), field(route, "nextHop"),
		field(route, "asPath"));
	if (membership)
		return;
	print_list(vty, "      Targets:", json_member(route, "targets"));
	print_list(vty, "      Node Targets:", json_member(route, "nodeTargets"));
}

static void list_route(const struct family_route *route, bool best, void *arg)
{
	struct listing *listing = arg;
	bool membership = scope_carries_memberships(listing->routes.family);
	struct vty *vty = listing->out;
	json_object *json;

	if (!target_query_matches(&listing->query, route->ext_communities, route->containers))
		return;
	json = describe(listing, route, best);
	if (listing->answer.json) {
		vty_out(vty, "%s", listing->count++ ? "," : "\n");
		vty_json_no_pretty(vty, json);
		return;
	}
	if (!listing->count++) {
		vty_out(vty, "Status codes: > best, - refused, S stale%s\n\n",
			membership ? ", P proxy, x past external-paths" : "");
		vty_out(vty, "   %-28s %-10s %-16s %-16s %s\n", membership ? "Membership" : "Route",
			membership ? "Origin AS" : "", "From", "Next hop", "Path");
	}
	print_route(vty, json, membership);
	json_object_free(json);
}

const char *scope_name(scope_t scope, bool json)
{
	if (scope < FAMILY_COUNT)
		return json ? family_json_name(scope) : family_name(scope);
	return get_afi_safi_str(scope_afi(scope), scope_safi(scope), json);
}

static void print_cause(const struct peer *cause, scope_t scope, const char *phrase, void *vty)
{
	vty_out(vty, "The default membership is sent because %s%s %s (%s)\n",
		cause ? "neighbor " : "", cause ? cause->host : "this router", phrase,
		scope_name(scope, false));
}

static void add_cause(const struct peer *cause, scope_t scope, const char *phrase, void *list)
{
	json_object *json = json_object_new_object();

	json_object_string_add(json, "neighbor", cause ? cause->host : "local");
	json_object_string_add(json, "family", scope_name(scope, true));
	json_object_string_add(json, "reason", phrase);
	json_object_array_add(list, json);
}

static void show_default_causes(struct vty *vty, bool json, const struct bgp *bgp,
				const struct peer *asked)
{
	json_object *list;

	if (!json) {
		default_causes_visit(bgp, asked, print_cause, vty);
		return;
	}
	list = json_object_new_array();
	default_causes_visit(bgp, asked, add_cause, list);
	if (json_object_array_length(list))
		vty_out(vty, "\"defaultCauses\":%s,",
			json_object_to_json_string_ext(list, JSON_C_TO_STRING_PLAIN));
	json_object_free(list);
}

static void add_filter(struct vty *vty, json_object *filters, const struct peer *peer,
		       scope_t scope)
{
	const char *name = scope_name(scope, filters);
	bool constrained = constraint_applies(peer, scope);
	const char *no_rt = neighbor_setting(peer, SETTING_NO_RT_SEND, scope) ? "send" : "withhold";
	json_object *json;

	if (!filters) {
		vty_out(vty, "  %s: %s%s\n", name,
			constrained ? "constrained, no-rt " : "not constrained",
			constrained ? no_rt : "");
		return;
	}
	json = json_object_new_object();
	json_object_boolean_add(json, "constrained", constrained);
	json_object_string_add(json, "noRt", no_rt);
	json_object_object_add(filters, name, json);
}

static void show_filters(struct vty *vty, bool json, const struct peer *peer, enum family_id family)
{
	json_object *filters = json ? json_object_new_object() : NULL;
	bool negotiated = family_negotiated(peer, family);
	afi_t afi;
	safi_t safi;

	if (json)
		vty_out(vty, "\"negotiated\":%s,\"families\":", negotiated ? "true" : "false");
	else
		vty_out(vty, "Filter toward %s (%s is %snegotiated)\n", peer->host,
			family_name(family), negotiated ? "" : "not ");
	FOREACH_AFI_SAFI (afi, safi)
		if (peer->afc_nego[afi][safi])
			add_filter(vty, filters, peer, scope_of(afi, safi));
	for (enum family_id each = 0; each < FAMILY_COUNT; each++)
		if (scope_carries_vpn_routes(each) && family_negotiated(peer, each))
			add_filter(vty, filters, peer, each);
	if (json)
		vty_json_no_pretty(vty, filters);
	vty_out(vty, "%s", json ? "," : "\n");
}

static void print_head(const struct listing *listing)
{
	static const char *const keys[] = { [VIEW_USABLE] = "routes",
					    [VIEW_RECEIVED] = "receivedRoutes",
					    [VIEW_ADVERTISED] = "advertisedRoutes" };
	const struct family_listing *routes = &listing->routes;
	bool memberships = scope_carries_memberships(routes->family) && !listing->is_exchange;
	bool json = listing->answer.json;

	if (json)
		vty_out(listing->out, "{");
	if (memberships && routes->peer)
		show_filters(listing->out, json, routes->peer, routes->family);
	if (memberships && routes->family == FAMILY_RT_CONSTRAINT)
		show_default_causes(listing->out, json, routes->bgp, routes->peer);
	if (json)
		vty_out(listing->out, "\"%s\":[", memberships ? "memberships" : keys[routes->view]);
}

static void print_tail(const struct listing *listing)
{
	const char *gap = listing->count ? "\n" : "";

	if (listing->answer.json && listing->is_exchange)
		vty_out(listing->out, "],\"totalPrefixCounter\":%zu}\n", listing->count);
	else if (listing->answer.json)
		vty_out(listing->out, "]}\n");
	else if (listing->is_exchange)
		vty_out(listing->out, "%sTotal number of prefixes %zu\n", gap, listing->count);
	else
		vty_out(listing->out, "%sDisplayed %zu %s\n", gap, listing->count,
			scope_carries_memberships(listing->routes.family) ? "memberships"
									  : "paths");
}

/* Returns false, and has said why, if the instance has no such neighbor. */
static bool begin_instance(struct listing *listing, struct bgp *bgp)
{
	struct family_listing *routes = &listing->routes;
	bool json = listing->answer.json;
	struct peer *peer = NULL;

	if (listing->neighbor) {
		peer = peer_lookup_in_view(listing->out, bgp, listing->neighbor, json);
		if (!peer)
			return false;
	}
	if (listing->is_exchange && !neighbor_setting(peer, SETTING_ACTIVATE, routes->family)) {
		show_warning(listing->out, json, "No such neighbor or address family");
		return false;
	}
	routes->bgp = bgp;
	routes->peer = peer ? peer_lock(peer) : NULL;
	routes->last_length = 0;
	listing->count = 0;
	print_head(listing);
	return true;
}

static void end_instance(struct listing *listing)
{
	if (listing->routes.peer)
		peer_unlock(listing->routes.peer);
	listing->routes.peer = NULL;
	listing->routes.bgp = NULL;
}

static bool listing_step(struct long_answer *answer, struct vty *out, const struct slice *slice)
{
	struct listing *listing = container_of(answer, struct listing, answer);
	bool is_for_all = !answer->bgp;

	listing->out = out;
	for (; listing->done < darr_len(listing->instances); listing->done++) {
		if (!listing->routes.bgp) {
			if (is_for_all)
				show_instance_frame(out, answer->json, listing->instances,
						    listing->done);
			if (!begin_instance(listing, listing->instances[listing->done])) {
				answer->status = is_for_all ? CMD_SUCCESS : CMD_WARNING;
				continue;
			}
		}
		while (family_listing_step(&listing->routes, list_route, listing))
			if (slice_is_over(slice))
				return false;
		print_tail(listing);
		end_instance(listing);
	}
	if (is_for_all)
		show_instance_frame(out, answer->json, listing->instances, listing->done);
	return true;
}

static void listing_release(struct long_answer *answer)
{
	struct listing *listing = container_of(answer, struct listing, answer);

	end_instance(listing);
	darr_free(listing->instances);
	XFREE(MTYPE_ROUTE_LISTING, listing->neighbor);
	XFREE(MTYPE_ROUTE_LISTING, listing);
}

/* Of the request, only is_exchange, the query, and the family and view of the routes are read. */
static int list_routes(struct vty *vty, const char *name, bool json, const char *neighbor,
		       const struct listing *request)
{
	struct bgp **instances = NULL;
	struct listing *listing;

	if (!instances_to_show(vty, name, json, &instances))
		return CMD_WARNING;
	listing = XMALLOC(MTYPE_ROUTE_LISTING, sizeof(*listing));
	*listing = *request;
	listing->answer = (struct long_answer){
		.vty = vty,
		.bgp = names_all_instances(name) ? NULL : instances[0],
		.json = json,
		.step = listing_step,
		.release = listing_release,
		.interrupted = "An instance went during the listing; ask again",
	};
	listing->instances = instances;
	listing->neighbor = neighbor ? XSTRDUP(MTYPE_ROUTE_LISTING, neighbor) : NULL;
	return long_answer_serve(&listing->answer);
}

DEFPY(show_neighbor_routes, show_neighbor_routes_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] <rpd|ipv4 <rt-constraint|bitmask-constraint|mvpn|mdt>|ipv6 mvpn> neighbors <A.B.C.D|X:X::X:X|WORD>$neighbor <routes|received-routes$received|advertised-routes$advertised> [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR FAMILY_HELP_STR
      "Detailed information on TCP and BGP neighbor connections\n"
      NEIGHBOR_NAME_HELP_STR
      "The routes that were accepted from the neighbor\n"
      "The routes as the neighbor sent them\n"
      "The routes as the neighbor was sent them\n"
      JSON_STR)
{
	struct family_listing routes = { .family = family_in(argv, argc) };

	routes.view = advertised ? VIEW_ADVERTISED : received ? VIEW_RECEIVED : VIEW_USABLE;
	return list_routes(vty, name, json, neighbor,
			   &(struct listing){ .is_exchange = true, .routes = routes });
}

DEFPY(show_memberships, show_memberships_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ipv4 <rt-constraint|bitmask-constraint$bitmask> [neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor] [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR BGP_AF_STR
      "Route target memberships\n"
      "Bitmask target memberships\n"
      "The filter in force toward a neighbor\n"
      NEIGHBOR_NAME_HELP_STR
      JSON_STR)
{
	struct family_listing routes = { .family = bitmask ? FAMILY_BITMASK_CONSTRAINT
							   : FAMILY_RT_CONSTRAINT };

	return list_routes(vty, name, json, neighbor, &(struct listing){ .routes = routes });
}

DEFPY(show_multicast_routes, show_multicast_routes_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] <ipv4 <mvpn|mdt$mdt>|ipv6$ipv6 mvpn> [neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor] [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR BGP_AF_STR
      "MCAST-VPN routes\n"
      "MDT routes\n"
      BGP_AF_STR
      "MCAST-VPN routes\n"
      "Only the routes from a neighbor\n"
      NEIGHBOR_NAME_HELP_STR
      JSON_STR)
{
	enum family_id mvpn = ipv6 ? FAMILY_IPV6_MVPN : FAMILY_IPV4_MVPN;
	struct family_listing routes = { .family = mdt ? FAMILY_IPV4_MDT : mvpn };

	return list_routes(vty, name, json, neighbor, &(struct listing){ .routes = routes });
}

DEFPY(show_ext_multicast_routes, show_ext_multicast_routes_cmd,
      "show bgp [<view|vrf> VIEWVRFNAME$name] ext routes <ipv4 <mvpn|mdt$mdt>|ipv6$ipv6 mvpn>"
      " <node-target A.B.C.D$node|route-target TARGET$target|bitmask-rt TARGET$bitmask>"
      " [json$json]",
      SHOW_STR BGP_STR BGP_INSTANCE_HELP_STR EXT_STR ROUTES_WITH_TARGET_STR BGP_AF_STR
      "MCAST-VPN routes\n"
      "MDT routes\n"
      BGP_AF_STR
      "MCAST-VPN routes\n"
      TARGET_QUERY_HELP_STR JSON_STR)
{
	enum family_id mvpn = ipv6 ? FAMILY_IPV6_MVPN : FAMILY_IPV4_MVPN;
	struct listing request = { .routes.family = mdt ? FAMILY_IPV4_MDT : mvpn };

	if (!target_query_parse(&request.query, vty, json, node_str, target, bitmask))
		return CMD_WARNING;
	return list_routes(vty, name, json, NULL, &request);
}

void show_family_routes_install(void)
{
	install_element(VIEW_NODE, &show_ext_multicast_routes_cmd);
	install_element(VIEW_NODE, &show_memberships_cmd);
	install_element(VIEW_NODE, &show_multicast_routes_cmd);
	install_element(VIEW_NODE, &show_neighbor_routes_cmd);
}
