// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts MCAST-VPN and MDT. */
#ifndef EXT_MCAST_START_H
#define EXT_MCAST_START_H

void mcast_start(void);

#endif
