// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of families, and their names and numbers. */
#include <zebra.h>

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/wire/code_points.h"

const struct family *families[FAMILY_COUNT];

struct afi_safi family_code(enum family_id family)
{
	const struct family *own = families[family];
	uint8_t safi = own->safi ?: code_point(own->safi_code_point);

	return (struct afi_safi){ own->afi, own->safi_from ? own->safi_from(safi) : safi };
}

enum family_id family_by_code(struct afi_safi code)
{
	enum family_id family;

	for (family = 0; family < FAMILY_COUNT; family++) {
		struct afi_safi own = family_code(family);

		if (own.afi == code.afi && own.safi == code.safi)
			break;
	}
	return family;
}

const char *family_name(enum family_id family)
{
	return families[family]->name;
}

const char *family_json_name(enum family_id family)
{
	return families[family]->json_name;
}

const char *family_nlri_text(enum family_id family, struct reader nlri,
			     char text[FAMILY_NLRI_TEXT_SIZE])
{
	families[family]->print_nlri(nlri, text);
	return text;
}
