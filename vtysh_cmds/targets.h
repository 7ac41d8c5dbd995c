// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands that attach, match, import and export targets. */
#ifndef EXT_VTYSH_CMDS_TARGETS_H
#define EXT_VTYSH_CMDS_TARGETS_H

#include "bgpd/bgpd.h"

#define BITMASK_TARGET_STR                                                                         \
	"GA:LA:0xMASK, where GA is an AS, A.B.C.D or [X:X::X:X], as in 65000:100:0x0f\n"

void route_map_commands_install(void);

void bitmask_vpn_commands_install(void);
int bitmask_vpn_write(struct bgp *bgp, struct vty *vty, afi_t afi, safi_t safi);

#endif
