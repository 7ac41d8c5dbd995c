// SPDX-License-Identifier: GPL-2.0-or-later
/* RPD as a family of the engine. */
#ifndef EXT_RPD_STORE_RPD_FAMILY_H
#define EXT_RPD_STORE_RPD_FAMILY_H

#include "bgpd_ext/wire/fault.h"
#include "bgpd_ext/wire/reader.h"

/* Whether the containers of a policy or a trial can be read. */
enum wire_fault check_policy(struct reader containers);

struct bgp;
struct ext_path;
struct ext_table;

/* The arguments are the operations of those names in struct family. */
void rpd_family_register(void (*path_changed)(struct ext_table *table, struct ext_path *path),
			 const char *(*own_wait)(struct bgp *bgp));

#endif
