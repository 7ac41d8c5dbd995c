// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BMP route monitoring of the module's families (RFC 7854, RFC 9069).
 *
 * FRR's BMP module owns the connections, and asks for a message whenever a station can take one.
 * Each station has a backlog of changed paths, and a list of tables that it is being sent whole.
 *
 * Invariants:
 * - A station's view of a path is the "reported" of the path's backlog entry, if there is one.
 * - The backlog is sent first, so a dump never tells of a path that has an entry.
 * - A backlog names instances and peers by their object IDs, since it may outlast them.
 */
#ifndef EXT_BMP_START_H
#define EXT_BMP_START_H

struct peer;

void bmp_start(void);

/* For lifecycle.c. */
void bmp_peer_changed(struct peer *peer);

#endif
