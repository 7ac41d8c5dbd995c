// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads the policy file: its encoding, and the list around the policies.
 *
 * json-c gets one policy at a time. Its tree of a whole file would take many times the file's size,
 * and would not tell which line a policy is on.
 */
#include <zebra.h>

#include <iconv.h>

#include "lib/json.h"

#include "bgpd_ext/rpd/source/file_reader.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, POLICY_FILE, "Policy file");

/* Far beyond any policy that fits in an UPDATE; it bounds the size of json-c's tree. */
#define POLICY_VALUES_MAX 100000
#define FRAME "the file must be {\"policies\": [...]}"

struct parser {
	struct reader text;
	const uint8_t *start;
	size_t line;
	struct json_tokener *tokener;
	char *error;
};

static bool fail(struct parser *parser, const char *why)
{
	snprintf(parser->error, POLICY_FILE_ERROR_SIZE, "Line %zu: %s", parser->line, why);
	return false;
}

static void advance(struct parser *parser, size_t length)
{
	uint8_t octet;

	while (length-- && read_u8(&parser->text, &octet))
		parser->line += octet == '\n';
}

static void skip_space(struct parser *parser)
{
	while (!at_end(&parser->text) && *parser->text.at && strchr(" \t\r\n", *parser->text.at))
		advance(parser, 1);
}

static bool take(struct parser *parser, char wanted)
{
	skip_space(parser);
	if (at_end(&parser->text) || *parser->text.at != (uint8_t)wanted)
		return false;
	advance(parser, 1);
	return true;
}

/* What people commonly write, and JSON does not allow, if the text is at such a place; or NULL. */
static const char *common_slip(const struct parser *parser)
{
	const uint8_t *before = parser->text.at;

	if (at_end(&parser->text))
		return NULL;
	if (*before == '/' || *before == '#')
		return "JSON has no comments";
	if (*before != ']' && *before != '}')
		return NULL;
	while (before > parser->start && isspace(before[-1]))
		before--;
	return before > parser->start && before[-1] == ','
		       ? "JSON allows no comma after the last item"
		       : NULL;
}

static bool expect(struct parser *parser, char wanted, const char *otherwise)
{
	return take(parser, wanted) ||
	       fail(parser, at_end(&parser->text) ? "the file ends too early; " FRAME
						  : common_slip(parser) ?: otherwise);
}

/* Counts the punctuation of the string, object or array that the text starts with. */
static void count_marks(struct reader text, size_t *colons, size_t *values)
{
	bool quoted = false;
	size_t depth = 0;
	uint8_t octet;

	*colons = *values = 0;
	while (read_u8(&text, &octet)) {
		if (quoted && octet == '\\') {
			read_u8(&text, &octet);
		} else if (octet == '"') {
			quoted = !quoted;
		} else if (!quoted) {
			*colons += octet == ':';
			*values += octet == ',' || octet == '{' || octet == '[';
			depth += octet == '{' || octet == '[';
			depth -= depth && (octet == '}' || octet == ']');
		}
		if (!quoted && !depth)
			return;
	}
}

/* NOLINTNEXTLINE(misc-no-recursion): json-c limits the depth */
static size_t count_members(struct json_object *json)
{
	size_t count = 0;

	if (json_object_is_type(json, json_type_object)) {
		struct json_object_iter member;

		json_object_object_foreachC (json, member) {
			count += 1 + count_members(member.val);
		}
	} else if (json_object_is_type(json, json_type_array)) {
		for (size_t i = 0; i < json_object_array_length(json); i++)
			count += count_members(json_object_array_get_idx(json, i));
	}
	return count;
}

/* The next value, which must start with this character. */
static struct json_object *next_value(struct parser *parser, char first, const char *otherwise,
				      bool *repeats_key)
{
	struct json_object *json;
	size_t colons, values;
	char why[128];

	skip_space(parser);
	if (at_end(&parser->text) || *parser->text.at != (uint8_t)first) {
		expect(parser, first, otherwise);
		return NULL;
	}
	count_marks(parser->text, &colons, &values);
	if (values > POLICY_VALUES_MAX) {
		fail(parser, "this policy has more than 100000 values, and must fit in one UPDATE");
		return NULL;
	}
	json_tokener_reset(parser->tokener);
	json = json_tokener_parse_ex(parser->tokener, (const char *)parser->text.at,
				     (int)parser->text.left);
	advance(parser, json_tokener_get_parse_end(parser->tokener));
	if (!json) {
		enum json_tokener_error fault = json_tokener_get_error(parser->tokener);

		snprintf(why, sizeof(why), "not valid JSON: %s",
			 fault == json_tokener_continue ? "the file ends too early"
							: json_tokener_error_desc(fault));
		fail(parser, common_slip(parser) ?: why);
		return NULL;
	}
	/* Of two members with one name, json-c silently keeps the last. */
	*repeats_key = colons != count_members(json);
	return json;
}

static bool read_one_policy(struct parser *parser, struct policy_set *set)
{
	struct written_policy *written;
	struct json_object *json;
	bool repeats_key;
	size_t line;

	skip_space(parser);
	line = parser->line;
	json = next_value(parser, '{', "a policy, in braces, must come next in \"policies\"",
			  &repeats_key);
	if (!json)
		return false;
	written = policy_from_json(json, line, parser->error);
	json_object_put(json);
	if (!written) {
		set->drafts++;
		return !parser->error[0];
	}
	if (!(set->count & (set->count - 1)))
		set->policies = XREALLOC(MTYPE_POLICY_FILE, set->policies,
					 MAX(2 * set->count, (size_t)1) * sizeof(written));
	set->policies[set->count++] = written;
	if (repeats_key)
		snprintf(parser->error, POLICY_FILE_ERROR_SIZE,
			 "Policy %u (line %zu): one of its objects has the same key twice",
			 written->key.distinguisher, line);
	return !repeats_key;
}

static bool read_top_key(struct parser *parser, bool first)
{
	char shown[64], why[160];
	bool known, repeats_key;
	struct json_object *key = next_value(parser, '"', FRAME, &repeats_key);
	struct reader name;

	if (!key)
		return false;
	name = reader_of(json_object_get_string(key), json_object_get_string_len(key));
	known = reader_same(name, reader_of_string("policies"));
	snprintf(why, sizeof(why), "%s key \"%s\"; " FRAME, known ? "repeated" : "unknown",
		 text_escape(name, shown, sizeof(shown)));
	json_object_put(key);
	return (known && first) || fail(parser, why);
}

static bool read_frame(struct parser *parser, struct policy_set *set)
{
	if (!expect(parser, '{', FRAME) || !read_top_key(parser, true) ||
	    !expect(parser, ':', FRAME) || !expect(parser, '[', "\"policies\" must be a list"))
		return false;
	if (!take(parser, ']')) {
		do {
			if (!read_one_policy(parser, set))
				return false;
		} while (take(parser, ','));
		if (!expect(parser, ']', "a comma or \"]\" must follow a policy"))
			return false;
	}
	if (take(parser, ','))
		return read_top_key(parser, false);
	if (!expect(parser, '}', FRAME))
		return false;
	skip_space(parser);
	return at_end(&parser->text) || fail(parser, "text follows the closing brace");
}

/* The first character of JSON is ASCII, so its zero octets tell even without a mark (RFC 4627). */
static const char *wide_encoding(struct reader content)
{
	uint8_t b[4];

	if (!read_bytes(&content, b, sizeof(b)))
		return NULL;
	if (!b[0] && !b[1])
		return "UTF-32BE";
	if (!b[2] && !b[3])
		return "UTF-32LE";
	if (!b[0] || (b[0] == 0xFE && b[1] == 0xFF))
		return "UTF-16BE";
	if (!b[1] || (b[0] == 0xFF && b[1] == 0xFE))
		return "UTF-16LE";
	return NULL;
}

/* Leaves UTF-8 without a byte-order mark. The caller frees the buffer, even after a failure. */
static bool decode(struct parser *parser, char **buffer)
{
	const char *encoding = wide_encoding(parser->text);

	if (encoding) {
		size_t size = parser->text.left / 2 * 3, room = size, left = parser->text.left;
		char *in = (char *)parser->text.at,
		     *out = *buffer = XMALLOC(MTYPE_POLICY_FILE, size);
		iconv_t converter = iconv_open("UTF-8", encoding);
		bool converted = false;

		if ((intptr_t)converter != -1) {
			converted = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
			iconv_close(converter);
		}
		if (!converted) {
			snprintf(parser->error, POLICY_FILE_ERROR_SIZE,
				 "The file starts as %s, but cannot be read so: save it as UTF-8",
				 encoding);
			return false;
		}
		parser->text = reader_of(*buffer, size - room);
	}
	if (parser->text.left >= 3 && !memcmp(parser->text.at, "\xEF\xBB\xBF", 3))
		advance(parser, 3);
	parser->start = parser->text.at;
	return true;
}

static int by_key(const void *a, const void *b)
{
	return policy_key_order(&(*(struct written_policy *const *)a)->key,
				&(*(struct written_policy *const *)b)->key);
}

static bool sort_and_check(struct policy_set *set, char *error)
{
	if (set->count)
		qsort(set->policies, set->count, sizeof(struct written_policy *), by_key);
	for (size_t i = 1; i < set->count; i++) {
		const struct policy_key *key = &set->policies[i]->key;

		if (by_key(&set->policies[i - 1], &set->policies[i]) == 0) {
			snprintfrr(error, POLICY_FILE_ERROR_SIZE,
				   "Policy %u: this distinguisher is given twice for peer %pIA",
				   key->distinguisher, &key->peer);
			return false;
		}
	}
	return true;
}

bool policy_file_parse(struct reader content, struct policy_set *set,
		       char error[POLICY_FILE_ERROR_SIZE])
{
	struct parser parser = { .text = content, .line = 1, .error = error };
	char *decoded = NULL;
	bool good;

	*set = (struct policy_set){};
	if (content.left > POLICY_FILE_MAX) {
		snprintf(error, POLICY_FILE_ERROR_SIZE,
			 "The file is larger than the limit of 64 MB");
		return false;
	}
	parser.tokener = json_tokener_new();
	json_tokener_set_flags(parser.tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8 |
						       JSON_TOKENER_ALLOW_TRAILING_CHARS);
	good = decode(&parser, &decoded) && read_frame(&parser, set) && sort_and_check(set, error);
	json_tokener_free(parser.tokener);
	XFREE(MTYPE_POLICY_FILE, decoded);
	if (!good)
		policy_set_clear(set);
	return good;
}

void policy_set_clear(struct policy_set *set)
{
	for (size_t i = 0; i < set->count; i++)
		written_free(&set->policies[i]);
	XFREE(MTYPE_POLICY_FILE, set->policies);
	set->count = 0;
}
