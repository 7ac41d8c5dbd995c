// SPDX-License-Identifier: GPL-2.0-or-later
/* The body of an UPDATE message, and its multiprotocol attributes (RFC 4760). */
#ifndef EXT_WIRE_UPDATE_H
#define EXT_WIRE_UPDATE_H

#include "bgpd_ext/wire/reader.h"
#include "bgpd_ext/wire/writer.h"

struct afi_safi {
	uint16_t afi;
	uint8_t safi;
};

struct multiprotocol {
	bool present;
	bool malformed; /* repeated, or cut short: its NLRI cannot be found */
	struct afi_safi code;
	struct reader next_hop, nlri;
};

/* Borrows the message's bytes. */
struct update {
	struct reader ipv4_withdrawn, attributes, ipv4_nlri;
	struct multiprotocol reach, unreach;
	bool broken; /* the attributes' framing; what came before the break has been read */
};

/* False if the message's three parts cannot be told apart. */
bool read_update(struct reader body, struct update *update);

/*
 * Writes the UPDATE without one or both multiprotocol attributes, and without the other attributes
 * if they then describe no route. The result is never longer. False if nothing would be left.
 */
bool write_update_without(struct writer *out, const struct update *update, bool reach,
			  bool unreach);

/* The size of an announcement's body, and the most that a withdrawal's adds to its NLRI. */
size_t announcement_size(size_t next_hop, size_t attributes, size_t nlri);
#define WITHDRAWAL_OVERHEAD 11
void write_announcement(struct writer *out, struct afi_safi code, struct reader next_hop,
			struct reader attributes, struct reader nlri);
/* Without NLRI this is End-of-RIB. */
void write_withdrawal(struct writer *out, struct afi_safi code, struct reader nlri);

#endif
