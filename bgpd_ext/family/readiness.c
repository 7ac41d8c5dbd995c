// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides whether End-of-RIB may be sent, and otherwise what it waits for. */
#include <zebra.h>

#include "bgpd_ext/family/readiness.h"

/* What the sources that have finished mean for one recipient. */
struct progress {
	bool is_source; /* the recipient is one of the sources */
	bool any_finished, any_with_routes;
};

static bool passes(const struct readiness_facts *facts, enum readiness_role from,
		   enum readiness_role to)
{
	if (from == NEIGHBOR_EXTERNAL || to == NEIGHBOR_EXTERNAL)
		return true;
	return from != to || (from == NEIGHBOR_CLIENT && facts->reflects_between_clients);
}

static struct progress progress_for(const struct readiness_facts *facts,
				    const struct readiness_recipient *to)
{
	struct progress progress = {};

	for (size_t i = 0; i < facts->source_count; i++) {
		const struct readiness_source *source = &facts->sources[i];
		bool is_recipient = source->name == to->name;

		progress.is_source |= is_recipient;
		if (source->state != SOURCE_FINISHED ||
		    !(is_recipient ? source->has_routes || !facts->sources_are_redundant
				   : passes(facts, source->role, to->role)))
			continue;
		progress.any_finished = true;
		progress.any_with_routes |= source->has_routes;
	}
	return progress;
}

/* Whether this router already has routes, or a finished source, for the neighbor. */
static bool takes_from_us(const struct readiness_facts *facts,
			  const struct readiness_source *neighbor)
{
	for (size_t i = 0; i < facts->source_count; i++)
		if (facts->sources[i].state == SOURCE_FINISHED &&
		    passes(facts, facts->sources[i].role, neighbor->role))
			return true;
	return facts->has_own_routes;
}

/* Until when the source is waited for, given that no wait lasts beyond "end". */
static time_t deadline_of(const struct readiness_facts *facts, const struct readiness_recipient *to,
			  const struct readiness_source *source, struct progress progress,
			  time_t end)
{
	time_t grace = MIN(source->since + READINESS_GRACE_SECONDS, end);

	if (source->state == SOURCE_SENDING) {
		if (progress.is_source)
			return source->start == SOURCE_RUNNING ? end : grace;
		/* Our update-delay holds no End-of-RIB of ours back, so it is part of no ring. */
		return to->name && source->start == SOURCE_RESTARTING &&
				       takes_from_us(facts, source)
			       ? grace
			       : end;
	}
	if (!progress.any_finished)
		return end;
	if (facts->sources_are_redundant && progress.any_with_routes)
		return 0;
	return to->graceful_restart && facts->preserves_state ? MAX(facts->restart_until, grace)
							      : grace;
}

static struct readiness await_sources(const struct readiness_facts *facts,
				      const struct readiness_recipient *to, time_t end)
{
	struct progress progress = progress_for(facts, to);

	for (size_t i = 0; i < facts->source_count; i++) {
		const struct readiness_source *source = &facts->sources[i];
		time_t deadline;

		if (source->state == SOURCE_FINISHED || source->name == to->name ||
		    !passes(facts, source->role, to->role))
			continue;
		deadline = deadline_of(facts, to, source, progress, end);
		assert(deadline <= end);
		if (deadline > facts->now)
			return (struct readiness){ AWAITS_SOURCE, source, deadline };
	}
	return (struct readiness){};
}

struct readiness readiness_of(const struct readiness_facts *facts,
			      const struct readiness_recipient *to)
{
	time_t end = MAX(facts->delay_until, to->graceful_restart ? facts->restart_until : 0);
	time_t memberships_end = to->memberships_since + READINESS_MEMBERSHIP_SECONDS;
	struct readiness readiness = {};

	assert(to->name);
	if (facts->own_wait)
		return (struct readiness){ .verdict = AWAITS_OWN };
	if (end > facts->now && !to->own_routes_only)
		readiness = await_sources(facts, to, end);
	if (!readiness.verdict && end > facts->now && facts->own_unsettled)
		readiness = (struct readiness){ AWAITS_UNSETTLED, NULL, end };
	if (!readiness.verdict && to->memberships_since && memberships_end > facts->now)
		readiness = (struct readiness){ AWAITS_MEMBERSHIPS, NULL, memberships_end };
	return readiness;
}

struct readiness readiness_of_update_delay(const struct readiness_facts *facts)
{
	/* Every route that is accepted reaches this router, as it would an external neighbor. */
	static const struct readiness_recipient this_router = { .role = NEIGHBOR_EXTERNAL };

	if (facts->own_wait)
		return (struct readiness){ .verdict = AWAITS_OWN };
	/* bgpd also asks before the delay has begun. */
	return await_sources(facts, &this_router, MAX(facts->delay_until, facts->now + 1));
}
