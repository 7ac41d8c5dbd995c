// SPDX-License-Identifier: GPL-2.0-or-later
/* Interns the content of policies, and decodes it on demand. */
#include <zebra.h>

#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/store/content.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, CONTENT, "Policy content");

static int content_compare(const struct content *a, const struct content *b)
{
	return a->code_points != b->code_points || !reader_same(a->containers, b->containers);
}

static uint32_t content_hash(const struct content *content)
{
	return (uint32_t)fingerprint(0, content->containers.at, content->containers.left);
}

DECLARE_HASH(contents, struct content, item, content_compare, content_hash);

static struct contents_head contents = INIT_HASH(contents);

static size_t targets_range_count(const struct policy_targets *targets)
{
	size_t count = 0;

	for (size_t i = 0; i < targets->route_count; i++)
		count += targets->routes[i].range_count;
	return count;
}

static size_t policy_range_count(const struct policy *policy)
{
	size_t count = 0;

	for (size_t i = 0; i < policy->rule_count; i++)
		count += targets_range_count(&policy->rules[i].targets) +
			 targets_range_count(&policy->rules[i].excluded);
	return count;
}

/* The bytes were checked on arrival, but perhaps with other code points. */
static void decode(struct content *content)
{
	enum wire_fault fault = read_policy(content->containers, &content->decoded);

	if (fault)
		content->decoded = (struct policy){ .unsupported = wire_fault_text(fault) };
}

struct content *content_intern(struct reader containers)
{
	struct content key = { .containers = containers }, *content;

	key.code_points = fingerprint(own_container_form(), code_points.value,
				      sizeof(code_points.value));
	content = contents_find(&contents, &key);
	if (!content) {
		content = XMALLOC(MTYPE_CONTENT, sizeof(*content) + containers.left);
		*content = key;
		if (containers.left)
			content->containers.at = memcpy(content + 1, containers.at,
							containers.left);
		contents_add(&contents, content);
		decode(content);
		content->unsupported = content->decoded.unsupported;
		content->range_count = policy_range_count(&content->decoded);
		if (policy_vrf(&content->decoded))
			content->vrf = XSTRDUP(MTYPE_CONTENT, policy_vrf(&content->decoded));
		content->too_costly = policy_is_too_costly(&content->decoded);
		content->matches_no_path = policy_matches_no_path(&content->decoded);
	}
	content->references++;
	return content;
}

void content_drop_decoded(struct content *content)
{
	if (content->readers)
		return;
	policy_clear(&content->decoded);
	content->decoded = (struct policy){};
}

void content_unintern(struct content **reference)
{
	struct content *content = *reference;

	*reference = NULL;
	if (!content || --content->references)
		return;
	contents_del(&contents, content);
	content_drop_decoded(content);
	XFREE(MTYPE_CONTENT, content->vrf);
	XFREE(MTYPE_CONTENT, content);
}

const struct policy *content_open(struct content *content)
{
	if (!content->decoded.rule_count && !content->decoded.unsupported)
		decode(content);
	content->references++;
	content->readers++;
	return &content->decoded;
}

void content_close(struct content *content)
{
	content->readers--;
	content_drop_decoded(content);
	content_unintern(&content);
}
