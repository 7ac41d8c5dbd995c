// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of the module's families, for show commands and operational data. */
#ifndef EXT_FAMILY_STATUS_H
#define EXT_FAMILY_STATUS_H

#include "bgpd_ext/family/routes.h"

struct family_status {
	bool activated;
	bool advertised, received; /* the multiprotocol capability */
	bool negotiated;
	bool graceful_restart;	  /* the neighbor asked us to retain its routes while it restarts */
	bool restart_preserved;	  /* the neighbor's F bit */
	uint32_t long_lived_time; /* seconds for which the routes then stay long-lived stale */
	bool end_of_rib_sent, end_of_rib_received;
	size_t held;	 /* routes in the Adj-RIB-In */
	size_t accepted; /* of those, the usable ones */
	size_t stale;
	size_t sent;
	uint64_t version;	    /* of the table, up to which the neighbor has been served */
	uint32_t limit;		    /* maximum-prefix, or the family's default */
	uint64_t refused;	    /* routes past the limit */
	uint64_t ignored_updates;   /* these three count from the neighbor's creation */
	uint64_t withdrawn_updates; /* treated as withdrawals (RFC 7606) */
	const char *last_reason;    /* a static phrase for the last of these, or NULL */
};

void family_status(const struct peer *peer, enum family_id family, struct family_status *status);

/* As after "address-family", and as a JSON key: "ipv4 rt-constraint", "ipv4RtConstraint". */
const char *family_name(enum family_id family);
const char *family_json_name(enum family_id family);

/* An NLRI as the operator reads it: "65000:1", "65000:0/64", "default". Returns the buffer. */
#define FAMILY_NLRI_TEXT_SIZE 640
const char *family_nlri_text(enum family_id family, struct reader nlri,
			     char text[FAMILY_NLRI_TEXT_SIZE]);

/* A visitor must not change any route. */
typedef void family_visitor(const struct family_route *route, bool best, void *arg);

/* A listing of routes in the order of their NLRI. The table may change between two steps. */
struct family_listing {
	struct bgp *bgp;
	enum family_id family;
	enum family_view {
		VIEW_USABLE,	 /* the usable paths: the peer's or, without a peer, all */
		VIEW_RECEIVED,	 /* the peer's Adj-RIB-In, before the input rules */
		VIEW_ADVERTISED, /* the peer's Adj-RIB-Out */
	} view;
	struct peer *peer;
	uint8_t last[NLRI_MAX]; /* the NLRI of the latest step */
	size_t last_length;
};

/* Visits the routes, if any, of the next NLRI. Returns false at the end of the table. */
bool family_listing_step(struct family_listing *listing, family_visitor *visit, void *arg);

#endif
