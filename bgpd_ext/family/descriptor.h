// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The family engine, and the descriptor by which a feature adds an address family to it.
 *
 * bgpd sizes its arrays by AFI_MAX and SAFI_MAX, so a module cannot add a family to bgpd's tables.
 * The engine is therefore a small BGP of its own, which shares bgpd's sessions:
 *
 *	capabilities.h	negotiates each family on a connection
 *	messages.c	takes our families out of an UPDATE or a ROUTE-REFRESH
 *	receive.h	checks an UPDATE (RFC 7606), and applies the limits
 *	adj_in.h	the Adj-RIB-In: what one neighbor has sent, and what of that is stale
 *	input.h		loop checks and borders, which can be run again at any time
 *	table.h		the RIB: a dest for each NLRI, its paths, and a journal of the changes
 *	decision.h	best path selection
 *	output.h	the path that a neighbor gets, and its attributes on that session
 *	send.h		follows the journal for one neighbor, against its Adj-RIB-Out (adj_out.h)
 *	readiness.h	when End-of-RIB may follow; end_of_rib.h applies that rule
 *	peer_af.h	ties these together for one neighbor and family, through restarts
 *
 * A family with only the required members below is passed on and reflected as RFC 4271 and RFC 4456
 * say. Whatever a family does differently is an operation here, written in its feature's folder.
 *
 * Invariants:
 * - The engine tests no family's ID.
 * - What a neighbor should hold is a function of the table and the configuration: output_for().
 *   Whoever changes an argument of that function touches the dest, or calls send_differences().
 * - Work that grows with a table is a job: the review of an Adj-RIB-In, sending, and the freeing
 *   of an Adj-RIB-Out.
 */
#ifndef EXT_FAMILY_DESCRIPTOR_H
#define EXT_FAMILY_DESCRIPTOR_H

#include "bgpd_ext/family/status.h"
#include "bgpd_ext/settings/debug.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/fault.h"
#include "bgpd_ext/wire/update.h"

struct export_probe;
struct ext_dest;
struct ext_path;
struct ext_peer_af;
struct ext_table;
struct output_memo;

struct family {
	const char *name, *json_name, *title;
	uint16_t afi;
	uint8_t safi; /* 0 stands for the value of safi_code_point */
	enum code_point safi_code_point;
	uint32_t default_limit;
	enum debug_topic topic;

	/* Consumes one NLRI and writes it in the form in which equal ones have equal bytes. */
	enum wire_fault (*read_nlri)(struct reader *nlri, struct writer *key);
	void (*print_nlri)(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE]);
	enum wire_fault (*check_containers)(struct reader containers);

	/* Each member from here on is optional. */
	uint8_t (*safi_from)(uint8_t code_point); /* if the SAFI is not that value itself */
	bool has_next_hop;
	bool ignores_faulty_updates; /* for faulty containers, instead of treat-as-withdraw */
	bool ends_with_session;	     /* graceful restart does not retain its routes */
	bool holds_update_delay;     /* until the neighbors have sent their End-of-RIB */
	bool has_redundant_sources;  /* one neighbor can send all routes: see readiness.h */
	bool always_counts_ases;     /* whatever "bgp bestpath as-path" says */
	/*
	 * Several routers originate copies of one route. A stale path then loses to any live one,
	 * and our own to a higher LOCAL_PREF. Our own is sent even so, to be there when needed.
	 */
	bool has_copies;
	bool paces_updates; /* every neighbor is sent every other's routes: see table.c */
	/*
	 * An optional non-transitive attribute of the family's own. A neighbor announces it by the
	 * capability, whose value is the AFI and SAFI. From any other neighbor it is discarded.
	 */
	bool has_private_attribute;
	enum code_point private_attribute, private_capability;
	/* The engine allocates this many zeroed bytes for ext_table.data and ext_peer_af.data. */
	size_t table_data_size, peer_data_size;

	/* Sessions and settings. */

	/* Called when the family comes up or goes down with a neighbor, before any hook. */
	void (*negotiated)(struct ext_peer_af *paf, bool up);
	/* Called for the neighbor's End-of-RIB, once its stale paths are void. */
	void (*end_of_rib_received)(struct ext_peer_af *paf);
	/* Whether a stale path must go at once. Asked whenever its Adj-RIB-In is reviewed. */
	bool (*is_superseded)(const struct ext_table *table, const struct ext_path *path);
	/* Called at the end of ext_peer_af_read_settings(). */
	void (*read_settings)(struct ext_peer_af *paf);
	/* Called for a change of any setting of a neighbor, in any scope. */
	void (*setting_changed)(struct peer *peer, enum family_id family,
				enum neighbor_setting setting, scope_t scope);
	/*
	 * Returns NULL, or what this router's own routes still need, as a phrase that follows
	 * "waiting for". End-of-RIB waits for that with no timer. Call end_of_rib_review() when it
	 * changes.
	 */
	const char *(*own_wait)(struct bgp *bgp);
	/* True while more of our own routes may follow shortly. Only a starting router waits. */
	bool (*is_unsettled)(struct bgp *bgp);
	/*
	 * Whether a neighbor without the family adds to our own routes by coming up. End-of-RIB
	 * then waits for that neighbor's session as it would for a source.
	 */
	bool (*causes_routes)(const struct peer *peer);
	/* In a constrained family: the member of struct readiness_recipient. */
	time_t (*memberships_since)(const struct peer *peer, scope_t scope);
	/* As own_wait, for a wait that holds this router's update-delay and no End-of-RIB. */
	const char *(*update_delay_wait)(const struct bgp *bgp);

	/* Input and selection. */

	/* Whether a neighbor's route for this NLRI may be used. */
	bool (*admits)(const struct ext_peer_af *from, struct reader nlri);
	/* Takes the place of input_standard(). */
	struct ext_attr *(*input)(struct ext_peer_af *from, const struct ext_attr *received,
				  bool long_lived_stale);
	/* Breaks a tie between two paths before their BGP Identifiers do. Negative prefers a. */
	int (*compare)(const struct ext_path *a, const struct ext_path *b);

	/* Changes of the table. */

	/* Called when a path has come or changed. A path that goes first loses its attributes. */
	void (*path_changed)(struct ext_table *table, struct ext_path *path);
	/* Called when a dest's best path or its attributes changed; with NULL if none is left. */
	void (*best_changed)(struct bgp *bgp, struct reader nlri, const struct family_route *route);
	/* Called when all of a neighbor's paths are void. path_changed follows for each, later. */
	void (*adj_in_retired)(struct ext_peer_af *paf);
	/* Called after a run of changes to a neighbor's paths, within the same event. */
	void (*changes_done)(void);

	/* Output. */

	/* Takes the place of output_standard(). The dest may have no usable path. */
	struct ext_attr *(*output)(struct ext_peer_af *to, struct ext_dest *dest,
				   struct output_memo *memo, struct export_probe *probe);
	/* The last check of output_standard(): whether the neighbor wants the chosen path. */
	bool (*permits)(const struct ext_peer_af *to, const struct ext_attr *attributes,
			struct export_probe *probe);
	/* True for a route that can go only to neighbors with takes_selective set. */
	bool (*is_selective)(struct reader nlri);
};

/* Each feature fills its rows when it starts. */
extern const struct family *families[FAMILY_COUNT];

struct afi_safi family_code(enum family_id family);
/* Returns FAMILY_COUNT for a family that is not the module's. */
enum family_id family_by_code(struct afi_safi code);

#endif
