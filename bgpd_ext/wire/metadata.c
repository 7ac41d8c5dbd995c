// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads and writes the container of a policy's metadata. */
#include <zebra.h>

#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/metadata.h"

static bool is_metadata(const struct container *container)
{
	return container->type == code_point(CODE_METADATA_CONTAINER) &&
	       code_point_to_write(CODE_METADATA_CONTAINER);
}

/* What follows the description is left for later releases. */
static bool read_body(struct reader body, struct policy_metadata *metadata)
{
	uint8_t length;

	return read_bytes(&body, &metadata->originator, sizeof(metadata->originator)) &&
	       read_u64(&body, &metadata->edited) && read_u64(&body, &metadata->expires) &&
	       read_u8(&body, &length) && read_nested(&body, length, &metadata->description);
}

bool read_metadata(struct reader containers, struct policy_metadata *metadata)
{
	struct container_walk walk = containers_of(containers);
	struct container container;

	while (read_container(&walk, &container))
		if (is_metadata(&container) && read_body(container.body, metadata))
			return true;
	*metadata = (struct policy_metadata){};
	return false;
}

void write_metadata(struct writer *out, const struct policy_metadata *metadata)
{
	uint16_t type = code_point_to_write(CODE_METADATA_CONTAINER);
	size_t mark;

	assert(metadata->description.left <= METADATA_DESCRIPTION_MAX);
	if (!type)
		return;
	mark = open_container(out, own_container_form(), type, 0);
	write_bytes(out, &metadata->originator, sizeof(metadata->originator));
	write_u64(out, metadata->edited);
	write_u64(out, metadata->expires);
	write_u8(out, (uint8_t)metadata->description.left);
	write_rest(out, metadata->description);
	close_container(out, own_container_form(), mark);
}

void write_without_metadata(struct writer *out, struct reader containers)
{
	struct container_walk walk = containers_of(containers);
	struct container container;

	while (read_container(&walk, &container))
		if (!is_metadata(&container))
			write_rest(out, container.whole);
	write_rest(out, walk.rest);
}
