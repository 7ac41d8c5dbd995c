// SPDX-License-Identifier: GPL-2.0-or-later
/* What sets one family apart from another. The engine does the rest, once for all. */
#ifndef EXT_FAMILY_DESCRIPTOR_H
#define EXT_FAMILY_DESCRIPTOR_H

#include "bgpd_ext/family/status.h"
#include "bgpd_ext/settings/debug.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/fault.h"
#include "bgpd_ext/wire/update.h"

struct peer;

/* The longest: a type, a length and 255 octets. */
#define NLRI_MAX 257

struct family {
	const char *name, *json_name, *title;
	uint16_t afi;
	uint8_t safi; /* 0 stands for the code point */
	enum code_point safi_code_point;
	uint32_t default_limit;
	enum debug_topic topic;
	bool has_next_hop;
	/* Its routes are memberships, and are distributed as RFC 4684 §3 says. */
	bool memberships;
	/* Its routes go only where memberships ask for them. */
	bool constrained;
	/* Graceful restart does not hold its routes. */
	bool ends_with_session;

	/* Consumes one NLRI and writes it in the form in which equal ones have equal bytes. */
	enum wire_fault (*read_nlri)(struct reader *nlri, struct writer *key);
	void (*print_nlri)(struct reader nlri, char text[FAMILY_NLRI_TEXT_SIZE]);
	enum wire_fault (*check_containers)(struct reader containers);
	/* Whether faulty containers make us ignore the UPDATE, not treat it as a withdrawal. */
	bool ignores_faulty_updates;
	/* Optional. Whether the neighbor's route may be used. */
	bool (*admits)(const struct peer *from, struct reader nlri);
	/* Optional. A route that goes back is sent to the neighbors that lead back, and to no
	 * other. */
	bool (*is_reverse_path)(struct reader nlri);
	bool (*leads_back)(const struct peer *to, struct reader nlri);
	/* Optional. The family came up or went down on a session; called before any hook. */
	void (*negotiated)(struct peer *peer, enum family_id family, bool up);
	/* For memberships. One of a peer's has begun or ceased to count. */
	void (*entered)(struct peer *peer, enum family_id family, struct reader nlri);
	void (*left)(struct peer *peer, enum family_id family, struct reader nlri);
};

/* Each feature fills its rows when it starts. */
extern const struct family *families[FAMILY_COUNT];

struct afi_safi family_code(enum family_id family);
/* FAMILY_COUNT if it is not one of ours. */
enum family_id family_by_code(struct afi_safi code);

#endif
