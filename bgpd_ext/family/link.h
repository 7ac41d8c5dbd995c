// SPDX-License-Identifier: GPL-2.0-or-later
/* One family with one neighbor: its Adj-RIB-In and Adj-RIB-Out, through sessions and restarts. */
#ifndef EXT_FAMILY_LINK_H
#define EXT_FAMILY_LINK_H

#include "bgpd_ext/family/adj_out.h"

PREDECL_HASH(links);

struct route_target_list;

/* What the two OPENs, and any CAPABILITY messages since, say about a family. */
struct family_terms {
	bool advertised, received;
	bool restart, restart_preserved;
	bool long_lived_preserved;
	uint32_t long_lived_time; /* the lower of the neighbor's and ours */
};

/* Made when the family is first negotiated or heard of, and kept until the neighbor is deleted. */
struct link {
	struct links_item item;
	struct table_links_item in_table;
	struct peer *peer;
	enum family_id family;
	struct table *table;
	bool up;
	time_t up_since;     /* zero if the latest session is, or ended, without the family */
	uint32_t identifier; /* in host byte order; bgpd forgets it while the neighbor restarts */
	uint32_t cluster_id; /* as far as the routes that it reflects to us tell */

	bool stands_in; /* it is not up, and its paths are configured ones: see link_stand_in() */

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
	struct entry *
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

DECLARE_DLIST(table_links, struct link, in_table);

struct link *link_find(const struct peer *peer, enum family_id family);
struct link *link_get(struct peer *peer, enum family_id family);
void link_delete(struct link *link);

void link_up(struct link *link);
void link_read_settings(struct link *link);

/* For a link that is not up: as if the neighbor had sent these NLRI, until link_down() or
 * link_up(). */
void link_stand_in(struct link *link, struct reader nlri);

/* A graceful end keeps the routes for as long as was agreed. Also for a link that is down. */
void link_down(struct link *link, bool graceful);

/* Each removes the paths that are still stale. */
void link_end_of_rib(struct link *link);
void link_refresh_ends(struct link *link);
void link_refresh_begins(struct link *link);

/* Runs the input rules again on what the neighbor sent. */
void link_reconsider(struct link *link);

/* Logs "NEIGHBOR FAMILY: WHAT: REASON", once in five seconds at most, and keeps the reason. */
void link_complain(struct link *link, const char *what, const char *reason);
/* Logs "NEIGHBOR FAMILY: WHAT NLRI" under the family's "debug bgp ext". */
void link_debug(const struct link *link, const char *what, struct reader nlri);

#endif
