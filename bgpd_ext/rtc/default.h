// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which neighbors are sent the default membership as our own, and why.
 *
 * A router that passes routes on to an unconstrained neighbor must hold them all. So the instance
 * counts, for each family, the neighbors that are sent every route. A change to one neighbor
 * updates the counts and that neighbor's offer. Only a count that crosses a threshold makes the job
 * look at every neighbor. Nothing is counted until a membership family first comes up.
 *
 * Bitmask targets are a case of the same rule. A neighbor that has rt-constraint without
 * bitmask-constraint can be asked for them only by the default membership. So whoever asks for one,
 * this router included, counts as unconstrained toward such neighbors.
 */
#ifndef EXT_RTC_DEFAULT_H
#define EXT_RTC_DEFAULT_H

#include "bgpd_ext/core/scope.h"

struct adj_in;
struct bgp;
struct peer;

/* Call when the session or the settings of a neighbor or a peer group have changed. */
void default_review_peer(struct peer *peer);
void default_review_instance(struct bgp *bgp);
/* Call when a bitmask membership of that source has come or gone. */
void default_bitmasks_changed(const struct adj_in *source);
/* Call when a membership family comes up. Completes all pending reviews before it returns. */
void default_review_now(struct peer *peer);

bool default_is_pending(const struct bgp *bgp);
void default_free(struct bgp *bgp);

/* The phrase is static, and follows the neighbor's name. A NULL cause is this router's own import.
 */
typedef void cause_visitor(const struct peer *cause, scope_t scope, const char *phrase, void *arg);

/* Visits the neighbors because of which "asked", or with NULL any, is asked for every route. */
void default_causes_visit(const struct bgp *bgp, const struct peer *asked, cause_visitor *visit,
			  void *arg);

#endif
