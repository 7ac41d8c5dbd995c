// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds a BGP instance's data in the YANG model frr-bgp-ext, and the instance that data is for. */
#ifndef EXT_SETTINGS_INSTANCE_DATA_H
#define EXT_SETTINGS_INSTANCE_DATA_H

#include "lib/northbound.h"

#define ROOT_XPATH "/frr-bgp-ext:bgp-ext"
#define INSTANCE_XPATH ROOT_XPATH "/instance[vrf='%s']"

struct bgp;

/* The instance's key in the model, and the reverse, which is NULL if there is no such instance. */
const char *instance_name(const struct bgp *bgp);
struct bgp *instance_named(const char *name);

/* The instance that a data node is, or is under. */
struct bgp *instance_of(const struct lyd_node *node);

/* The data at a path under the instance, or NULL. The path may be empty. */
struct lyd_node *instance_data(const struct nb_config *config, const struct bgp *bgp,
			       const char *path);

/* Takes a deleted instance out of the configuration, without any callback. */
void instance_data_forget(const struct bgp *bgp);

#endif
