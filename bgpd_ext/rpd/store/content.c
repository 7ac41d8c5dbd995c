// SPDX-License-Identifier: GPL-2.0-or-later
/* What a policy says, shared by all those that say the same. */
#include <zebra.h>

#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/store/content.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, BODY, "Policy body");

static int body_compare(const struct body *a, const struct body *b)
{
	return a->code_points != b->code_points || !reader_same(a->containers, b->containers);
}

static uint32_t body_hash(const struct body *body)
{
	return (uint32_t)fingerprint(0, body->containers.at, body->containers.left);
}

DECLARE_HASH(bodies, struct body, item, body_compare, body_hash);

static struct bodies_head bodies = INIT_HASH(bodies);

static size_t targets_range_count(const struct policy_targets *targets)
{
	size_t count = 0;

	for (size_t i = 0; i < targets->route_count; i++)
		count += targets->routes[i].range_count;
	return count;
}

size_t policy_range_count(const struct policy *policy)
{
	size_t count = 0;

	for (size_t i = 0; i < policy->rule_count; i++)
		count += targets_range_count(&policy->rules[i].targets) +
			 targets_range_count(&policy->rules[i].excluded);
	return count;
}

/* The bytes were checked on arrival, but perhaps with other code points. */
static void read_body(struct body *body)
{
	enum wire_fault fault = read_policy(body->containers, &body->policy);

	if (fault)
		body->policy = (struct policy){ .unsupported = wire_fault_text(fault) };
}

struct body *body_hold(struct reader containers)
{
	struct body key = { .containers = containers }, *body;

	key.code_points = fingerprint(own_container_form(), code_points.value,
				      sizeof(code_points.value));
	body = bodies_find(&bodies, &key);
	if (!body) {
		body = XMALLOC(MTYPE_BODY, sizeof(*body) + containers.left);
		*body = key;
		if (containers.left)
			body->containers.at = memcpy(body + 1, containers.at, containers.left);
		bodies_add(&bodies, body);
		read_body(body);
		body->unsupported = body->policy.unsupported;
		body->range_count = policy_range_count(&body->policy);
		body->too_costly = policy_is_too_costly(&body->policy);
	}
	body->holders++;
	return body;
}

void body_rest(struct body *body)
{
	if (body->readers)
		return;
	policy_clear(&body->policy);
	body->policy = (struct policy){};
}

void body_drop(struct body **held)
{
	struct body *body = *held;

	*held = NULL;
	if (!body || --body->holders)
		return;
	bodies_del(&bodies, body);
	body_rest(body);
	XFREE(MTYPE_BODY, body);
}

const struct policy *body_open(struct body *body)
{
	if (!body->policy.rule_count && !body->policy.unsupported)
		read_body(body);
	body->holders++;
	body->readers++;
	return &body->policy;
}

void body_close(struct body *body)
{
	body->readers--;
	body_rest(body);
	body_drop(&body);
}
