// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes the route of "default-originate", which is in no table, through the export pipeline. */
#ifndef EXT_EXPORT_DEFAULT_ROUTE_H
#define EXT_EXPORT_DEFAULT_ROUTE_H

struct attr;
struct ext_subgroup;
struct update_subgroup;

enum default_due {
	DEFAULT_NOT_DUE,
	DEFAULT_DUE_IF_CHANGED,
	DEFAULT_DUE,
};

struct default_route {
	struct attr *made, *sent; /* before and after the pipeline; interned, or NULL */
	enum default_due due;
};

/* The route as bgpd made it, or NULL if it originates none for this subgroup. */
const struct attr *default_route_of(const struct update_subgroup *subgroup);

/* Schedules the route to be sent or withdrawn, if the pipeline now gives another result. */
void default_route_refresh(struct update_subgroup *subgroup);

/* The route as it left the pipeline, or NULL. */
const struct attr *default_route_sent(const struct update_subgroup *subgroup);

void default_route_inherit(struct ext_subgroup *child, const struct ext_subgroup *parent);
void default_route_forget(struct ext_subgroup *state);

/* Operations of struct bgp_announce_ops. */
bool default_route_announce(struct update_subgroup *subgroup, struct attr *attr);
void default_route_pack(struct update_subgroup *subgroup);
bool default_route_is_withheld(struct update_subgroup *subgroup);

#endif
