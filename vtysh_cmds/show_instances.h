// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the BGP instances that a show command is about. A NULL name is the default instance. */
#ifndef EXT_VTYSH_CMDS_SHOW_INSTANCES_H
#define EXT_VTYSH_CMDS_SHOW_INSTANCES_H

#include "lib/json.h"
#include "lib/vty.h"

#include "bgpd_ext/host/json.h"

struct bgp;
struct peer;

/* Text is made from JSON. NULL if there is no such key. */
static inline const char *text_of(struct json_object *json, const char *key)
{
	return json_object_get_string(json_member(json, key));
}

/* Says why there is nothing to show, in text or as JSON, and returns the command's status. */
int show_warning(struct vty *vty, bool json, const char *format, ...) PRINTFRR(3, 4);

/* Without such an instance, says so and returns NULL. */
struct bgp *instance_to_show(struct vty *vty, const char *name, bool json);

/* The same, but "all" shows each instance under its name. Both return a command's status. */
typedef int instance_shower(struct vty *vty, struct bgp *bgp, bool json, const void *arg);
int show_instances(struct vty *vty, const char *name, bool json, instance_shower *show,
		   const void *arg);

/* By address, interface or host name; NULL if there is none. */
struct peer *neighbor_named(struct bgp *bgp, const char *name);
#define NEIGHBOR_NAME_HELP_STR                                                                     \
	"Neighbor address\nNeighbor IPv6 address\nInterface name or host name\n"

#endif
