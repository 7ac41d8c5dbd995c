// SPDX-License-Identifier: GPL-2.0-or-later
/* Compares the copies of a policy that different controllers have sent. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/rpd/reports/copies.h"
#include "bgpd_ext/rpd/reports/lookup.h"
#include "bgpd_ext/wire/metadata.h"

/* The result is in the buffer. */
static struct reader content_of(const struct ext_path *path, uint8_t buffer[UINT16_MAX])
{
	struct writer out = writer_of(buffer, UINT16_MAX);

	write_without_metadata(&out, ext_attr_containers(path->attributes));
	return written(&out);
}

static bool has_content(const struct ext_path *path, struct reader content)
{
	uint8_t buffer[UINT16_MAX];

	return reader_same(content_of(path, buffer), content);
}

struct reference_copy reference_copy_of(const struct bgp *bgp, const struct policy_view *view)
{
	const struct ext_path *own = report_subject_own_path(bgp, view->key, view->trial), *path;
	const struct ext_dest *dest = report_subject_dest(bgp, view->key, view->trial);
	struct reference_copy copy = { .ext_communities = view->ext_communities };
	struct reader content = view->containers;
	uint8_t buffer[UINT16_MAX];

	assert(view->is_stored && dest);
	if (own && own->attributes) {
		content = content_of(own, buffer);
		copy.ext_communities = own->attributes->ext_communities;
	}
	darr_push(copy.versions, policy_version(content));
	frr_each (dest_paths_const, &dest->paths, path) {
		struct reader whole = path->attributes ? ext_attr_containers(path->attributes)
						       : content;

		if (whole.left > content.left && has_content(path, content))
			darr_push(copy.versions, policy_version(whole));
	}
	return copy;
}

bool reference_copy_has_version(const struct reference_copy *copy, uint64_t version)
{
	for (uint i = 0; i < darr_len(copy->versions); i++)
		if (copy->versions[i] == version)
			return true;
	return false;
}

void reference_copy_clear(struct reference_copy *copy)
{
	darr_free(copy->versions);
}

/*
 * In a tie this router keeps its own copy, and the others of its AS take the lower BGP Identifier.
 * An eBGP neighbor sends only the copy that it prefers.
 */
static bool is_preferred(const struct ext_path *path, const struct ext_path *own)
{
	struct bgp *bgp = path->from->table->bgp;
	uint32_t theirs = path->attributes->local_pref;
	uint32_t ours = bgp_in_graceful_shutdown(bgp) ? BGP_GSHUT_LOCAL_PREF
						      : own->attributes->local_pref;

	if (ext_path_is_stale(path) || path->attributes->long_lived_stale)
		return false;
	if (theirs != ours)
		return theirs > ours;
	return path->external ||
	       (!path->attributes->as_path.left && path->identifier < ntohl(bgp->router_id.s_addr));
}

const struct ext_path *copy_preferred_to(const struct ext_path *own)
{
	const struct ext_path *path;

	frr_each (dest_paths_const, &own->dest->paths, path)
		if (path != own && own->attributes && path->attributes && is_preferred(path, own))
			return path;
	return NULL;
}

bool copies_agree(const struct ext_path *a, const struct ext_path *b)
{
	struct policy_metadata of_a, of_b;
	uint8_t buffer[UINT16_MAX];

	if (read_metadata(ext_attr_containers(a->attributes), &of_a) &&
	    read_metadata(ext_attr_containers(b->attributes), &of_b) &&
	    of_a.expires != of_b.expires)
		return false;
	return reader_same(a->attributes->ext_communities, b->attributes->ext_communities) &&
	       has_content(b, content_of(a, buffer));
}
