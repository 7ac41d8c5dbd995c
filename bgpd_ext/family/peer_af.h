// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One of the module's families with one neighbor, as bgpd's struct peer_af is for its own.
 *
 * The record is made when the family is first negotiated or heard of, and lasts until the neighbor
 * is deleted. It is in one of these states:
 *
 *	down		No paths, and nothing is sent.
 *	up		The established session has negotiated the family.
 *	restarting	Down, but graceful restart retains the paths (RFC 4724). After the restart
 *			time they may stay on as long-lived stale (RFC 9494).
 *	proxy		Down, and the paths are configured on the neighbor's behalf.
 *
 * Invariants:
 * - "in" is never NULL, but a new Adj-RIB-In replaces it whenever all its paths go at once.
 * - "rx" and "tx" are all zero unless the family is up.
 */
#ifndef EXT_FAMILY_PEER_AF_H
#define EXT_FAMILY_PEER_AF_H

#include "bgpd_ext/family/adj_out.h"

/* The state of receiving, for the present session. */
struct peer_af_rx {
	bool end_of_rib;
	bool overflowed; /* routes were refused, and are to be asked for when there is room */
	struct event *ask_again, *refresh_timer;
};

/* The state of sending: see send.h. */
struct peer_af_tx {
	struct adj_out sent;
	struct job job;
	uint64_t position; /* the version in the journal up to which the neighbor has been served */
	struct ext_dest **again; /* a darr of locked dests to look at, outside the journal */

	bool rescan;	 /* another pass over the whole table is due after this one */
	bool resend;	 /* that pass answers a route refresh */
	bool refreshing; /* between BoRR and EoRR */
	bool blocked;	 /* by a full output queue */
	bool end_of_rib, end_of_rib_waits;
};

struct peer_af_restart {
	uint32_t long_lived_time; /* nonzero while the paths are, or will be, long-lived stale */
	struct event *restart_timer, *stale_timer, *long_lived_timer;
};

/* Counted from the neighbor's creation. */
struct peer_af_faults {
	uint64_t refused, ignored_updates, withdrawn_updates;
	const char *last_reason;
	time_t quiet_until;
};

struct ext_peer_af {
	struct table_peer_afs_item in_table;
	struct peer *peer;
	enum family_id family;
	struct ext_table *table;
	bool up, is_proxy;
	time_t up_since; /* zero if the latest session is, or ended, without the family */

	bool added_late; /* by a dynamic capability, when the session was already running */

	bool client; /* of this route reflector, as of ext_peer_af_read_settings() */
	/* These two are the family's to set. */
	bool own_routes_only; /* the neighbor is sent no other neighbor's route */
	bool takes_selective; /* see is_selective in struct family */

	struct adj_in *in;
	struct peer_af_rx rx;
	struct peer_af_tx tx;
	struct peer_af_restart restart;
	struct peer_af_faults faults;
	void *data; /* the family's */
};

/*
 * When a dynamic capability adds RT Constraint to a running session, the neighbor keeps its routes
 * until its End-of-RIB, or for this long. Its memberships can thus arrive before they are applied.
 */
#define HANDOVER_SECONDS 1

DECLARE_DLIST(table_peer_afs, struct ext_peer_af, in_table);

struct ext_peer_af *ext_peer_af_find(const struct peer *peer, enum family_id family);
struct ext_peer_af *ext_peer_af_get(struct peer *peer, enum family_id family);
void ext_peer_af_delete(struct ext_peer_af *paf);

/* "late" if a dynamic capability adds the family to a running session. */
void ext_peer_af_up(struct ext_peer_af *paf, bool late);
/* Call in any state. A graceful end retains the paths for as long as was negotiated. */
void ext_peer_af_down(struct ext_peer_af *paf, bool graceful);
/* Ends graceful restart's hold on the stale paths, in an event of its own. */
void ext_peer_af_expire_stale(struct ext_peer_af *paf);
/* Enters the proxy state. The caller then sets the paths, and tells of the new negotiation. */
void ext_peer_af_begin_proxy(struct ext_peer_af *paf);
void ext_peer_af_tell_negotiation(struct ext_peer_af *paf);

/* Caches the settings that each route asks about. */
void ext_peer_af_read_settings(struct ext_peer_af *paf);
/* Does that, and applies the settings to what the neighbor has sent and was sent. */
void ext_peer_af_apply_settings(struct ext_peer_af *paf);

/* The neighbor has sent End-of-RIB, BoRR or EoRR. */
void ext_peer_af_end_of_rib(struct ext_peer_af *paf);
void ext_peer_af_refresh_begins(struct ext_peer_af *paf);
void ext_peer_af_refresh_ends(struct ext_peer_af *paf);

/* Logs "NEIGHBOR FAMILY: WHAT: REASON", once in five seconds at most, and keeps the reason. */
void ext_peer_af_complain(struct ext_peer_af *paf, const char *what, const char *reason);
/* Logs "NEIGHBOR FAMILY: WHAT NLRI" under the family's "debug bgp ext". */
void ext_peer_af_debug(const struct ext_peer_af *paf, const char *what, struct reader nlri);

#endif
