// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the show commands share.
 *
 * A command builds its answer as JSON, and makes its text from that, so that the two cannot
 * disagree. A neighbor is found with bgpd's peer_lookup_in_view(). The name of an instance may be
 * NULL, for the default instance.
 */
#ifndef EXT_VTYSH_CMDS_SHOW_INSTANCES_H
#define EXT_VTYSH_CMDS_SHOW_INSTANCES_H

#include "lib/json.h"
#include "lib/vty.h"

#include "bgpd_ext/host/json.h"

struct bgp;
struct peer;

/* A member's value as text, or NULL if there is no such key. */
static inline const char *text_of(struct json_object *json, const char *key)
{
	return json_object_get_string(json_member(json, key));
}

static inline bool flag_of(struct json_object *json, const char *key)
{
	return json_object_get_boolean(json_member(json, key));
}

/* Prints the answer as JSON or with the function, frees it, and returns CMD_SUCCESS. */
int show_answer(struct vty *vty, struct json_object *answer, bool json,
		void (*print_text)(struct vty *vty, struct json_object *answer));

/* Says why there is nothing to show, in text or as JSON, and returns the command's status. */
int show_warning(struct vty *vty, bool json, const char *format, ...) PRINTFRR(3, 4);

/* Without such an instance, says so and returns NULL. */
struct bgp *instance_to_show(struct vty *vty, const char *name, bool json);

static inline bool names_all_instances(const char *name)
{
	return name && strmatch(name, "all");
}

/* As instance_to_show(), but also for "all". Appends to a darr, or returns false. */
bool instances_to_show(struct vty *vty, const char *name, bool json, struct bgp ***instances);

/* For "all": what comes before the instance at this index or, past the last, ends the answer. */
void show_instance_frame(struct vty *vty, bool json, struct bgp **instances, unsigned int index);

/* Shows the named instance or, for "all", each under its name. Returns a command's status. */
typedef int instance_shower(struct vty *vty, struct bgp *bgp, bool json, const void *arg);
int show_instances(struct vty *vty, const char *name, bool json, instance_shower *show,
		   const void *arg);

#define NEIGHBOR_NAME_HELP_STR                                                                     \
	"Neighbor address\nNeighbor IPv6 address\nInterface name or host name\n"

#endif
