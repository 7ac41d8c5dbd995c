// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The fields of a policy. Knows no daemon.
 *
 * fields.def has one row for each field. These read the rows, and know no field by name:
 *
 *	vtysh_cmds/policy_grammar.c	the "policy N" commands, in bgpd and in vtysh
 *	policy_data.c			the YANG data, the running configuration, and frr-reload.py
 *	northbound/model.c		the northbound callbacks
 *	file_fields.c			the policy file
 *	vtysh_cmds/policy_json.c	"show bgp rpd", as JSON and as text
 *
 * To add a field, add its row, and write read_NAME() and show_NAME() in fields.c. The YANG model
 * and the JSON schema are documents of their own, which need the field too. The test
 * configuration/test_fields.py fails until the commands, the model and the schema agree.
 */
#ifndef EXT_RPD_SOURCE_FIELDS_H
#define EXT_RPD_SOURCE_FIELDS_H

#include "bgpd_ext/rpd/source/spec.h"

struct json_object;

enum field_id {
#define FIELD(id, ...) FIELD_##id,
#include "bgpd_ext/rpd/source/fields.def"
	FIELD_COUNT,
};

/* A neighbor's policy may have several rules, and a rule several route matches. */
enum field_part {
	PART_HEAD,     /* once in a policy, printed before its rules */
	PART_SCOPE,    /* once in a rule, printed before its routes */
	PART_ROUTES,   /* once in each route match */
	PART_PEERS,    /* once in the Targets of a rule, and once in its Exclude Targets */
	PART_EXCLUDED, /* for writing Exclude Targets, which the two parts above show */
	PART_ACTIONS,  /* once in a rule */
	PART_TAIL,     /* once in a policy, printed after its rules */
	PART_STATE,    /* whether the policy is sent, and how */
};

enum field_form {
	FORM_SWITCH,   /* no value */
	FORM_VALUE,    /* one item, which may have spaces in it */
	FORM_SEQUENCE, /* items in order, on one line and in one leaf; a new line replaces them */
	FORM_SET,      /* repeatable: each item is a line and a YANG node of its own */
};

enum field_type {
	TYPE_NONE,
	TYPE_TEXT,    /* a string, which the configuration keeps as it was typed */
	TYPE_ADDRESS, /* a string: an address or a prefix */
	TYPE_AS,      /* in JSON a number, or a dotted AS as a string */
	TYPE_CHANGE,  /* N, +N or -N; in JSON a number, or a string with a sign */
	TYPE_RANGE,   /* "P [ge N] [le N]"; an object in JSON, and a list entry in YANG */
};

/* Where the values of fields are found. A field reads only the members of its part. */
struct field_source {
	const struct policy_key *key;
	struct reader ext_communities;
	const char *description;
	uint64_t expires;
	bool trial;

	const struct route_match *routes;
	const struct policy_targets *peers;
	const struct policy_rule *actions; /* also for PART_SCOPE and PART_EXCLUDED */
};

struct field {
	enum field_part part;
	enum field_form form;
	enum field_type type;
	const char *keywords;
	const char *yang; /* the path under the "policy" node */
	const char *json; /* "key" or "object.key"; empty if JSON does not have the field */

	/* Adds one item to the policy. */
	bool (*read)(struct policy_spec *spec, const char *text, char error[SPEC_ERROR_SIZE]);
	/* Returns the field's value in JSON, or NULL if it is not set. */
	struct json_object *(*show)(const struct field_source *source);
};

extern const struct field fields[FIELD_COUNT];

/*
 * Adds the items of a line or of a YANG node to a policy. Only a FORM_SET may be added to twice.
 * On failure the error says what is wrong, and the policy is good only for spec_free().
 */
bool field_read(enum field_id id, struct policy_spec *spec, const char *text,
		char error[SPEC_ERROR_SIZE]);

struct field_source field_source_of(const struct policy_spec *spec);

/* Appends one item that show() has returned to a darr of characters, as a command has it. */
void field_print(struct json_object *value, char **text);

/* The number of ASes that a rule prepends. */
size_t field_prepend_total(const struct policy_rule *rule);

#endif
