// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads the policy file: its encoding, and the list around the policies.
 *
 * json-c gets one policy at a time. Its tree of a whole file would take many times the file's size,
 * and would not tell which line a policy is on.
 */
#include <zebra.h>

#include <iconv.h>

#include "lib/darr.h"
#include "lib/json.h"

#include "bgpd_ext/rpd/source/file_reader.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, POLICY_FILE, "Policy file");

/* Far beyond any policy that fits in an UPDATE. It bounds the size of json-c's tree. */
#define POLICY_TEXT_MAX ((size_t)1 << 20)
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
	snprintf(parser->error, FILE_ERROR_SIZE, "Line %zu: %s", parser->line, why);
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

/* NULL, or a clearer message than json-c's for a comment or a trailing comma at this place. */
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

/* Parses the next value, which must start with this character. */
static struct json_object *next_value(struct parser *parser, char first, const char *otherwise)
{
	bool is_cut = parser->text.left > POLICY_TEXT_MAX;
	enum json_tokener_error fault;
	struct json_object *json;
	char why[128];

	skip_space(parser);
	if (at_end(&parser->text) || *parser->text.at != (uint8_t)first) {
		expect(parser, first, otherwise);
		return NULL;
	}
	json_tokener_reset(parser->tokener);
	json = json_tokener_parse_ex(parser->tokener, (const char *)parser->text.at,
				     (int)MIN(parser->text.left, POLICY_TEXT_MAX));
	fault = json_tokener_get_error(parser->tokener);
	advance(parser, json_tokener_get_parse_end(parser->tokener));
	if (json)
		return json;
	snprintf(why, sizeof(why), "not valid JSON: %s",
		 fault != json_tokener_continue ? json_tokener_error_desc(fault)
		 : is_cut			? "a policy has more than 1 MB of text"
						: "the file ends too early");
	fail(parser, common_slip(parser) ?: why);
	return NULL;
}

static size_t count_colons(const char *text, size_t length)
{
	size_t count = 0;

	for (size_t i = 0; i < length; i++)
		count += text[i] == ':' || (length - i >= strlen("\\u003a") &&
					    !strncasecmp(&text[i], "\\u003a", strlen("\\u003a")));
	return count;
}

/* Of two members with one name, json-c silently keeps the last. A colon is lost with the first. */
static bool repeats_a_key(struct json_object *json, const uint8_t *start, const uint8_t *end)
{
	const char *kept = json_object_to_json_string_ext(json, JSON_C_TO_STRING_PLAIN);

	return count_colons(kept, strlen(kept)) < count_colons((const char *)start, end - start);
}

static bool read_one_policy(struct parser *parser, struct policy_set *set)
{
	struct policy_spec *spec;
	struct json_object *json;
	const uint8_t *start;
	bool repeats_key;
	size_t line;

	skip_space(parser);
	line = parser->line;
	start = parser->text.at;
	json = next_value(parser, '{', "a policy, in braces, must come next in \"policies\"");
	if (!json)
		return false;
	repeats_key = repeats_a_key(json, start, parser->text.at);
	spec = file_fields_read(json, line, parser->error);
	json_object_put(json);
	if (!spec) {
		set->drafts++;
		return !parser->error[0];
	}
	darr_push(set->policies, spec);
	if (repeats_key)
		snprintf(parser->error, FILE_ERROR_SIZE,
			 "Policy %u (line %zu): one of its objects has the same key twice",
			 spec->key.distinguisher, line);
	return !repeats_key;
}

static bool read_top_key(struct parser *parser, bool first)
{
	struct json_object *key = next_value(parser, '"', FRAME);
	char shown[64], why[160];
	struct reader name;
	bool known;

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

/* The first character of JSON is ASCII, so its zero octets give the encoding (RFC 4627 §3). */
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
			snprintf(parser->error, FILE_ERROR_SIZE,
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
	return spec_order(*(struct policy_spec *const *)a, *(struct policy_spec *const *)b);
}

static bool sort_and_check(struct policy_set *set, char *error)
{
	if (set->policies)
		qsort(set->policies, darr_len(set->policies), sizeof(struct policy_spec *), by_key);
	for (size_t i = 1; i < darr_len(set->policies); i++) {
		const struct policy_key *key = &set->policies[i]->key;

		if (by_key(&set->policies[i - 1], &set->policies[i]) == 0) {
			snprintfrr(error, FILE_ERROR_SIZE,
				   "Policy %u: this distinguisher is given twice for peer %pIA",
				   key->distinguisher, &key->peer);
			return false;
		}
	}
	return true;
}

bool file_reader_parse(struct reader content, struct policy_set *set, char error[FILE_ERROR_SIZE])
{
	struct parser parser = { .text = content, .line = 1, .error = error };
	char *decoded = NULL;
	bool good;

	*set = (struct policy_set){};
	if (content.left > POLICY_FILE_MAX) {
		snprintf(error, FILE_ERROR_SIZE, "The file is larger than the limit of 64 MB");
		return false;
	}
	parser.tokener = json_tokener_new();
	json_tokener_set_flags(parser.tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8 |
						       JSON_TOKENER_ALLOW_TRAILING_CHARS);
	good = decode(&parser, &decoded) && read_frame(&parser, set) && sort_and_check(set, error);
	json_tokener_free(parser.tokener);
	XFREE(MTYPE_POLICY_FILE, decoded);
	if (!good)
		file_reader_clear(set);
	return good;
}

void file_reader_clear(struct policy_set *set)
{
	for (uint i = 0; i < darr_len(set->policies); i++)
		spec_free(&set->policies[i]);
	darr_free(set->policies);
}
