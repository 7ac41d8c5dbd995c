// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The instance in which a policy acts.
 *
 * A policy travels in one instance, its "home", and acts there unless it names a VRF. Only the
 * default instance's policies may name one, so that a controller in one VRF cannot reach another.
 */
#ifndef EXT_RPD_ACTION_VRF_H
#define EXT_RPD_ACTION_VRF_H

struct bgp;

#define VRF_DOES_NOT_IMPORT "its VRF has no \"import vrf default\""

/* The name may be NULL. Returns NULL if the policy can act nowhere, and then sets a static reason.
 */
struct bgp *acting_instance(struct bgp *home, const char *vrf, const char **reason);

/* The default instance, if its policies may act in this one, which is another. Otherwise NULL. */
struct bgp *imported_instance(const struct bgp *bgp);

#endif
