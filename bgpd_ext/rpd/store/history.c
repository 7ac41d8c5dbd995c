// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each instance's latest changes of policies in a ring. */
#include <zebra.h>

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/rpd/store/history.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, HISTORY, "Policy history");

/* One block: the event, and all that its view points to. */
struct history_entry {
	struct history_event event;
	struct policy_key key;
	uint8_t bytes[];
};

struct policy_history {
	uint64_t end;
	struct history_entry *ring[HISTORY_LENGTH];
};

static const void *keep(struct writer *out, const void *bytes, size_t length)
{
	write_bytes(out, bytes, length);
	return bytes ? out->bytes + out->length - length : NULL;
}

static size_t size_of_text(const char *text)
{
	return text ? strlen(text) + 1 : 0;
}

static struct history_entry *entry_new(enum history_kind kind, const struct policy_view *view)
{
	size_t size = view->containers.left + view->ext_communities.left +
		      size_of_text(view->from) + size_of_text(view->description);
	struct history_entry *entry = XMALLOC(MTYPE_HISTORY, sizeof(*entry) + size);
	struct writer out = writer_of(entry->bytes, size);
	struct policy_view *copy = &entry->event.view;
	struct timeval now;

	gettimeofday(&now, NULL);
	entry->event = (struct history_event){ now.tv_sec, kind, *view };
	entry->key = *view->key;
	copy->key = &entry->key;
	copy->policy = NULL;
	copy->reason = NULL;
	copy->containers.at = keep(&out, view->containers.at, view->containers.left);
	copy->ext_communities.at = keep(&out, view->ext_communities.at, view->ext_communities.left);
	copy->from = keep(&out, view->from, size_of_text(view->from));
	copy->description = keep(&out, view->description, size_of_text(view->description));
	return entry;
}

void history_add(struct bgp *bgp, enum history_kind kind, const struct policy_view *view)
{
	struct ext_instance *instance = ext_instance_of(bgp);
	struct history_entry **place;

	assert(view->from && !view->trial && !view->refused);
	if (!instance->policy_history)
		instance->policy_history = XCALLOC(MTYPE_HISTORY, sizeof(struct policy_history));
	place = &instance->policy_history->ring[instance->policy_history->end++ % HISTORY_LENGTH];
	XFREE(MTYPE_HISTORY, *place);
	*place = entry_new(kind, view);
}

uint64_t history_end(const struct bgp *bgp)
{
	const struct policy_history *history = EXT_INSTANCE_PART(bgp, policy_history);

	return history ? history->end : 0;
}

const struct history_event *history_next(const struct bgp *bgp, uint64_t *position)
{
	const struct policy_history *history = EXT_INSTANCE_PART(bgp, policy_history);

	if (!history || *position >= history->end)
		return NULL;
	if (history->end - *position > HISTORY_LENGTH)
		*position = history->end - HISTORY_LENGTH;
	return &history->ring[(*position)++ % HISTORY_LENGTH]->event;
}

const char *history_kind_name(enum history_kind kind)
{
	static const char *const names[] = {
		[HISTORY_ADDED] = "added",
		[HISTORY_CHANGED] = "changed",
		[HISTORY_WITHDRAWN] = "withdrawn",
		[HISTORY_EXPIRED] = "expired",
	};

	return names[kind];
}

void history_free(struct bgp *bgp)
{
	struct policy_history *history = EXT_INSTANCE_PART(bgp, policy_history);

	if (!history)
		return;
	for (size_t i = 0; i < HISTORY_LENGTH; i++)
		XFREE(MTYPE_HISTORY, history->ring[i]);
	XFREE(MTYPE_HISTORY, ext_instance_of(bgp)->policy_history);
}
