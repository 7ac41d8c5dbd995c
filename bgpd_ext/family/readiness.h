// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rule for End-of-RIB in the module's families: End-of-RIB means ready.
 *
 * A neighbor acts on our End-of-RIB. It drops the stale routes that graceful restart retained, and
 * it ends its update-delay. An End-of-RIB that comes before the routes therefore lifts a deny or
 * interrupts a VPN. So End-of-RIB waits, in this order, for:
 *
 * 1. The configuration, and whatever else this router's own routes need. No timer ends this wait.
 * 2. The sources, while update-delay or graceful restart runs. A source is a neighbor, or a listen
 *    range, whose routes we accept and would pass on to the recipient.
 * 3. The recipient's memberships, in a family that they constrain, for a minute at most.
 *
 * A source is waited for until its own End-of-RIB, with three exceptions:
 *
 * - A source that is down may never come, so it is waited for only until another source has
 *   finished. A listen range always counts as down. Where sources are redundant, as controllers
 *   are, the other's routes end the wait at once. Otherwise the source still has a few seconds, or
 *   with preserve-fw-state the whole restart time. Where sources are redundant, an End-of-RIB
 *   without routes from the recipient itself does not count: the recipient is no controller.
 * - Routers that start together could wait for each other in a ring. Where routes flow both ways
 *   between us and the recipient, a source that may be starting has only a few seconds. Toward a
 *   "send-only" recipient no such limit is needed, so the wait holds through any hierarchy.
 * - A source that is restarting, and that is sent routes which we already have, may be waiting for
 *   us. It too has only a few seconds.
 *
 * This router's own update-delay asks the same question, as a recipient that is no source.
 *
 * Invariants:
 * - The verdict is a function of the arguments. This file reads no clock and no state of bgpd's.
 * - The recipient is never waited for as a source.
 * - Only the first kind of wait is without a deadline.
 */
#ifndef EXT_FAMILY_READINESS_H
#define EXT_FAMILY_READINESS_H

#include <zebra.h>

#define READINESS_GRACE_SECONDS 5
/* RFC 4684 §6 allows 60, and the clock counts whole seconds. */
#define READINESS_MEMBERSHIP_SECONDS 59

/* RFC 4456 §6 */
enum readiness_role {
	NEIGHBOR_EXTERNAL,
	NEIGHBOR_NON_CLIENT,
	NEIGHBOR_CLIENT,
};

struct readiness_source {
	const char *name; /* its address tells one source from another */
	enum {
		SOURCE_DOWN,
		SOURCE_LISTEN_RANGE,
		SOURCE_SENDING,
		SOURCE_FINISHED
	} state;
	enum readiness_role role;
	/* By the R bit of the graceful restart capability; the first if there is no capability. */
	enum {
		SOURCE_MAY_BE_STARTING,
		SOURCE_RESTARTING,
		SOURCE_RUNNING
	} start;
	bool has_routes;
	/*
	 * When the source's session came up. For a source that is down: when this router's first
	 * session did. For a listen range: when its latest neighbor arrived.
	 */
	time_t since;
};

/* What holds for one family of one instance. Each time is in seconds, and 0 stands for none. */
struct readiness_facts {
	time_t now;
	const char *own_wait; /* what our own routes still need, or NULL */
	bool own_unsettled;   /* more of our own routes may follow shortly */
	bool has_own_routes;

	time_t delay_until, restart_until; /* the ends of update-delay and of the restart time */
	bool preserves_state;

	bool sources_are_redundant;
	bool reflects_between_clients;
	const struct readiness_source *sources;
	size_t source_count;
};

struct readiness_recipient {
	const char *name; /* as in its struct readiness_source, if it is a source too */
	enum readiness_role role;
	bool graceful_restart; /* is configured toward this neighbor */
	bool own_routes_only;
	/* When the neighbor's memberships began to come, while they are unfinished. */
	time_t memberships_since;
};

struct readiness {
	enum {
		READY,
		AWAITS_OWN,
		AWAITS_UNSETTLED,
		AWAITS_SOURCE,
		AWAITS_MEMBERSHIPS,
	} verdict;
	const struct readiness_source *source; /* for AWAITS_SOURCE */
	time_t until;			       /* when this wait ends by itself */
};

struct readiness readiness_of(const struct readiness_facts *facts,
			      const struct readiness_recipient *to);

/* Whether this router's update-delay may end. bgpd keeps the delay's own timer. */
struct readiness readiness_of_update_delay(const struct readiness_facts *facts);

#endif
