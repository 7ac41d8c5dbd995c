// SPDX-License-Identifier: GPL-2.0-or-later
/* The transitions of a policy's hold. hold.h has the table. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/jhash.h"

#include "bgpd_ext/rpd/source/hold.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, REFUSED_LINE, "Refused line");

/* The refusals beyond this number share one, which no line corrects. */
#define REFUSALS_MAX 32
#define FURTHER_LINES "(and further lines)"

struct refusal {
	edit_id edit;
	enum field_id field; /* FIELD_COUNT if no line corrects it */
	bool no;

	/* For an edit that was cut short: its lines, and the latest edit that has repeated them. */
	bool is_cut;
	uint32_t lines_hash;
	edit_id repeated_in;
};

const char *hold_tidy(const char *line, char text[HOLD_TEXT_SIZE])
{
	char plain[HOLD_TEXT_SIZE + 1];
	size_t length = 0;

	for (; *line && length < sizeof(plain); line++) {
		if (!isspace((unsigned char)*line))
			plain[length++] = *line;
		else if (length && plain[length - 1] != ' ')
			plain[length++] = ' ';
	}
	length -= length && plain[length - 1] == ' ';
	return text_escape(reader_of(plain, length), text, HOLD_TEXT_SIZE);
}

static bool scan_words(const char **text, const char *words)
{
	const char *end;

	if (!frrstr_startswith(*text, words))
		return false;
	end = *text + strlen(words);
	if (*end && *end != ' ')
		return false;
	*text = end + (*end == ' ');
	return true;
}

bool hold_parse(const char *text, struct policy_line *line)
{
	*line = (struct policy_line){ .no = scan_words(&text, "no") };
	if (!scan_words(&text, "policy") || !scan_number(&text, UINT32_MAX, &line->distinguisher) ||
	    !scan_words(&text, ""))
		return false;
	while (line->field < FIELD_COUNT && !scan_words(&text, fields[line->field].keywords))
		line->field++;
	return true;
}

static void end_refusal(struct hold *hold, uint index)
{
	XFREE(MTYPE_REFUSED_LINE, hold->texts[index]);
	darr_remove(hold->texts, index);
	darr_remove(hold->refusals, index);
	if (darr_len(hold->texts))
		return;
	darr_free(hold->texts);
	darr_free(hold->refusals);
}

void hold_release(struct hold *hold)
{
	while (hold_is_on(hold))
		end_refusal(hold, darr_len(hold->texts) - 1);
}

static void enter_edit(struct hold *hold, edit_id edit)
{
	if (hold->edit == edit)
		return;
	hold->edit = edit;
	hold->gave_prefix = hold->gave_action = hold->gave_advertise = hold->was_refused = false;
	hold->lines_hash = 0;
}

/* The same line again is the same refusal, so that a file that is loaded twice needs one cure. */
static void add_refusal(struct hold *hold, const char *text, struct refusal refusal)
{
	uint index = 0;

	if (darr_len(hold->texts) >= REFUSALS_MAX) {
		text = FURTHER_LINES;
		refusal = (struct refusal){ .edit = refusal.edit, .field = FIELD_COUNT };
	}
	while (index < darr_len(hold->texts) && !(strmatch(hold->texts[index], text) &&
						  hold->refusals[index].is_cut == refusal.is_cut))
		index++;
	if (index == darr_len(hold->texts)) {
		darr_push(hold->texts, XSTRDUP(MTYPE_REFUSED_LINE, text));
		darr_push(hold->refusals, refusal);
	}
	hold->refusals[index] = refusal;
	hold->advertised_in = 0;
	hold->withdraws = false;
	hold->was_refused = true;
}

void hold_refuse(struct hold *hold, edit_id edit, const char *text, const struct policy_line *line)
{
	enter_edit(hold, edit);
	add_refusal(hold, text,
		    (struct refusal){ .edit = edit,
				      .field = line ? line->field : FIELD_COUNT,
				      .no = line && line->no });
}

/* A repeatable field needs a line for each refused one. Any other field has but one value. */
static void correct(struct hold *hold, edit_id edit, const struct policy_line *line)
{
	for (uint i = darr_len(hold->refusals); i--;) {
		const struct refusal *refusal = &hold->refusals[i];

		if (refusal->edit >= edit || refusal->field != line->field ||
		    refusal->no != line->no)
			continue;
		end_refusal(hold, i);
		if (fields[line->field].form == FORM_SET)
			return;
	}
}

static void advertise(struct hold *hold, edit_id edit)
{
	hold->gave_advertise = true;
	hold->withdraws = false;
	if (!hold->advertised_in)
		hold->advertised_in = edit;
	else if (hold->advertised_in < edit)
		hold_release(hold);
}

void hold_accept(struct hold *hold, edit_id edit, const struct policy_line *line)
{
	struct refusal *refusal;

	enter_edit(hold, edit);
	hold->lines_hash = jhash_3words(line->field, line->no, line->value_hash, hold->lines_hash);
	if (line->field == FIELD_COUNT) {
		hold_release(hold);
		hold->gave_prefix = hold->gave_action = hold->gave_advertise = false;
		hold->was_refused = false;
		return;
	}
	correct(hold, edit, line);
	darr_foreach_p (hold->refusals, refusal)
		if (refusal->is_cut && refusal->lines_hash == hold->lines_hash)
			refusal->repeated_in = edit;

	if (line->field == FIELD_ADVERTISE && line->no) {
		hold->gave_advertise = false;
		hold->withdraws = !hold->was_refused;
	} else if (line->field == FIELD_ADVERTISE) {
		advertise(hold, edit);
	} else if (!line->no) {
		hold->gave_prefix |= line->field == FIELD_PREFIX;
		hold->gave_action |= fields[line->field].part == PART_ACTIONS;
	}
}

void hold_end_cut(struct hold *hold, edit_id edit, const char *text)
{
	enter_edit(hold, edit);
	if (!hold->was_refused)
		add_refusal(hold, text,
			    (struct refusal){ .edit = edit,
					      .field = FIELD_COUNT,
					      .is_cut = true,
					      .lines_hash = hold->lines_hash });
}

void hold_end_clean(struct hold *hold, edit_id edit)
{
	bool is_whole;

	enter_edit(hold, edit);
	is_whole = hold->gave_prefix && hold->gave_action && hold->gave_advertise;
	for (uint i = darr_len(hold->refusals); hold->refusals && i--;)
		if (hold->refusals[i].edit < edit &&
		    (is_whole || hold->refusals[i].repeated_in == edit))
			end_refusal(hold, i);
}
