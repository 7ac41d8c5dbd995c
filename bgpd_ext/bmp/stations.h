// SPDX-License-Identifier: GPL-2.0-or-later
/* The BMP stations that are connected. */
#ifndef EXT_BMP_STATIONS_H
#define EXT_BMP_STATIONS_H

#include "bgpd_ext/bmp/monitored.h"

/* Sends the view's present routes to each station of that "bmp targets". */
void stations_view_added(uint64_t targets, enum family_id family, enum bmp_view view);

#endif
