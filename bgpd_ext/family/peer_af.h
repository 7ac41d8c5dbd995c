// SPDX-License-Identifier: GPL-2.0-or-later
/* One family with one neighbor: its Adj-RIB-In and Adj-RIB-Out, through sessions and restarts. */
#ifndef EXT_FAMILY_PEER_AF_H
#define EXT_FAMILY_PEER_AF_H

#include "bgpd_ext/family/adj_out.h"

PREDECL_HASH(peer_afs);

struct route_target_list;

/* What the two OPENs, and any CAPABILITY messages since, say about a family. */
struct family_terms {
	bool advertised, received;
	bool restart, restart_preserved;
	bool long_lived_preserved;
	uint32_t long_lived_time; /* the lower of the neighbor's and ours */
};

/* Made when the family is first negotiated or heard of, and kept until the neighbor is deleted. */
struct ext_peer_af {
	struct peer_afs_item item;
	struct table_peer_afs_item in_table;
	struct peer *peer;
	enum family_id family;
	struct ext_table *table;
	bool up;
	time_t up_since;     /* zero if the latest session is, or ended, without the family */
	uint32_t identifier; /* in host byte order; bgpd forgets it while the neighbor restarts */
	uint32_t cluster_id; /* as far as the routes that it reflects to us tell */

	bool is_proxy; /* it is not up, and its paths are configured ones: see link_stand_in() */

	/* The settings that each route asks about, as of link_read_settings(). */
	bool client, local_only, default_only;
	const struct route_target_list *list_in, *list_out; /* NULL if there is none */

	struct source_paths_head paths;
	size_t accepted, held_bytes;
	bool end_of_rib_received;
	bool overflowed; /* routes were refused, and are to be asked for when there is room */
	struct event *ask_again;

	struct adj_out sent;
	uint64_t position; /* the version in the journal up to which the neighbor has been served */
	struct ext_dest *
		*concerned; /* a darr of held ones to look at again, for a membership's sake */

	bool rescan;	 /* another pass over the whole table is due after this one */
	bool resend;	 /* and it answers a route refresh */
	bool refreshing; /* between BoRR and EoRR */
	bool blocked;	 /* by a full output queue */
	bool end_of_rib_sent;
	bool offers_default; /* this neighbor is sent the default membership as our own */
	bool leads_back;     /* it has, for some route at some time: see struct family */
	struct event *send, *retry;

	uint32_t long_lived_time;
	struct event *restart_timer, *stale_timer, *long_lived_timer, *refresh_timer;

	uint64_t refused, ignored_updates, withdrawn_updates;
	const char *last_reason;
	time_t quiet_until;
};

DECLARE_DLIST(table_peer_afs, struct ext_peer_af, in_table);

struct ext_peer_af *ext_peer_af_find(const struct peer *peer, enum family_id family);
struct ext_peer_af *ext_peer_af_get(struct peer *peer, enum family_id family);
void ext_peer_af_delete(struct ext_peer_af *paf);

void ext_peer_af_up(struct ext_peer_af *paf);
void ext_peer_af_read_settings(struct ext_peer_af *paf);

/* For a link that is not up: as if the neighbor had sent these NLRI, until link_down() or
 * link_up(). */
void ext_peer_af_proxy(struct ext_peer_af *paf, struct reader nlri);

/* A graceful end keeps the routes for as long as was agreed. Also for a link that is down. */
void ext_peer_af_down(struct ext_peer_af *paf, bool graceful);

/* Each removes the paths that are still stale. */
void ext_peer_af_end_of_rib(struct ext_peer_af *paf);
void ext_peer_af_refresh_ends(struct ext_peer_af *paf);
void ext_peer_af_refresh_begins(struct ext_peer_af *paf);

/* Runs the input rules again on what the neighbor sent. */
void ext_peer_af_reconsider(struct ext_peer_af *paf);

/* Logs "NEIGHBOR FAMILY: WHAT: REASON", once in five seconds at most, and keeps the reason. */
void ext_peer_af_complain(struct ext_peer_af *paf, const char *what, const char *reason);
/* Logs "NEIGHBOR FAMILY: WHAT NLRI" under the family's "debug bgp ext". */
void ext_peer_af_debug(const struct ext_peer_af *paf, const char *what, struct reader nlri);

#endif
