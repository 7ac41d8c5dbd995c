// SPDX-License-Identifier: GPL-2.0-or-later
/* What the inbound policies make of one path. Changes nothing. */
#ifndef EXT_RPD_INBOUND_EVALUATE_H
#define EXT_RPD_INBOUND_EVALUATE_H

#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/rpd/action/policy_run.h"

struct inbound_result {
	struct attr *attr; /* a reference, or NULL if the path keeps its unmodified attributes */
	bool denied;	   /* a denied path keeps them */
};

/* Whether the path is a unicast route that an eBGP neighbor has sent. Policies touch no other. */
bool inbound_may_touch(const struct bgp_path_info *path);

/* Starts from the path's unmodified attributes. The probe and the filter may be NULL. */
struct inbound_result inbound_evaluate(struct bgp_path_info *path, struct export_probe *probe,
				       const struct policy_filter *filter);
void inbound_result_release(struct inbound_result *result);

static inline struct attr *inbound_result_attr(const struct inbound_result *result,
					       const struct bgp_path_info *path)
{
	return result->attr ?: path_unmodified_attr(path);
}

/* Whether the path is as the result says. */
static inline bool inbound_result_holds(const struct inbound_result *result,
					const struct bgp_path_info *path)
{
	return inbound_result_attr(result, path) == path->attr &&
	       result->denied == BGP_PATH_IS_DENIED(path);
}

/* The local preference that path selection takes a route to have. */
uint32_t inbound_preference(const struct bgp *bgp, const struct attr *attr);
/* Whether the two differ, within this instance, in anything that a policy can change. */
bool inbound_attrs_differ(const struct bgp *bgp, const struct attr *one, const struct attr *other);
bool attr_has_community(const struct attr *attr, uint32_t community);

#endif
