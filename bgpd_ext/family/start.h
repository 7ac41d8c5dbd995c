// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the family engine. */
#ifndef EXT_FAMILY_START_H
#define EXT_FAMILY_START_H

#include "bgpd/bgpd.h"

struct bgp;
struct peer;

void family_engine_start(void);

/* From messages.c and changes.c, which offer nothing else to the engine. */
int family_take_update(struct peer *peer, uint8_t *body, bgp_size_t *size);
bool family_take_refresh(struct peer *peer, uint16_t afi, uint8_t safi, uint8_t subtype);
bool family_clear_peer(struct peer *peer, afi_t afi, safi_t safi, enum bgp_clear_type type,
		       struct listnode **next);
void family_changes_start(void);

/* For lifecycle.c. */
void family_instance_deleted(struct bgp *bgp);
void family_peer_changed(struct peer *peer);

#endif
