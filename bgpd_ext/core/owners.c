// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes and frees the records of instances and peers. */
#include <zebra.h>

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, INSTANCE, "Instance record");
DEFINE_MTYPE_STATIC(EXT, PEER, "Peer record");

DECLARE_DLIST(ext_instances, struct ext_instance, item);

static struct ext_instances_head instances = INIT_DLIST(instances);

struct ext_instance *ext_instance_of(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_find(bgp);

	if (instance)
		return instance;
	instance = bgp->module_data = XCALLOC(MTYPE_INSTANCE, sizeof(*instance));
	instance->bgp = bgp;
	jobs_own(&instance->jobs);
	ext_instances_add_tail(&instances, instance);
	return instance;
}

struct ext_peer *ext_peer_of(struct peer *peer)
{
	struct ext_peer *record = ext_peer_find(peer);

	if (record)
		return record;
	assert(peer->connection->status != Deleted);
	record = peer->module_data = XCALLOC(MTYPE_PEER, sizeof(*record));
	record->peer = peer;
	jobs_own(&record->jobs);
	return record;
}

/* The members of the parts lie between a record's jobs and its end. */
static void assert_parts_are_gone(const struct owned_jobs_head *jobs, const void *end)
{
	void *const *first = (void *const *)(jobs + 1);

	for (void *const *part = first; part != end; part++)
		assertf(!*part, "the teardown has left pointer %td of a record", part - first);
}

void ext_instance_cancel_jobs(struct bgp *bgp)
{
	if (ext_instance_find(bgp))
		jobs_cancel(&ext_instance_find(bgp)->jobs);
}

struct bgp *ext_instance_any(void)
{
	return ext_instances_count(&instances) ? ext_instances_first(&instances)->bgp : NULL;
}

void ext_instance_free(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_find(bgp);

	if (!instance)
		return;
	jobs_cancel(&instance->jobs);
	assert_parts_are_gone(&instance->jobs, instance + 1);
	ext_instances_del(&instances, instance);
	XFREE(MTYPE_INSTANCE, bgp->module_data);
}

void ext_peer_free(struct peer *peer)
{
	struct ext_peer *record = ext_peer_find(peer);

	if (!record)
		return;
	jobs_cancel(&record->jobs);
	assert_parts_are_gone(&record->jobs, record + 1);
	XFREE(MTYPE_PEER, peer->module_data);
}
