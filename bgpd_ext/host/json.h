// SPDX-License-Identifier: GPL-2.0-or-later
/* A member of a JSON object, as an expression. */
#ifndef EXT_HOST_JSON_H
#define EXT_HOST_JSON_H

#include "lib/json.h"

/* Returns NULL if json is no object or lacks the key. The object still owns the member. */
static inline struct json_object *json_member(struct json_object *json, const char *key)
{
	struct json_object *member;

	return json_object_object_get_ex(json, key, &member) ? member : NULL;
}

#endif
