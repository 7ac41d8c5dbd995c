// SPDX-License-Identifier: GPL-2.0-or-later
/* Hands the YANG models to libfrr, and has their data follow bgpd. */
#ifndef EXT_NORTHBOUND_START_H
#define EXT_NORTHBOUND_START_H

void northbound_start(void);

#endif
