// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads an instance's policy file from disk, and originates its policies. */
#include <zebra.h>

#include <fcntl.h>
#include <sys/stat.h>

#include "lib/darr.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/rpd/source/file_policies.h"
#include "bgpd_ext/rpd/source/originated.h"
#include "bgpd_ext/rpd/store/expiry.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, FILE_POLICIES, "Policies from a file");

/* An instance has this record while a file is configured, and until the removal is committed. */
struct file_policies {
	struct policy_set in_force, staged;
	bool is_loaded;
	enum {
		STAGED_NOTHING,
		STAGED_FILE,
		STAGED_REMOVAL
	} stage;
};

static struct file_policies *file_of(const struct bgp *bgp)
{
	return EXT_INSTANCE_PART(bgp, file_policies);
}

static bool cannot_read(const char *why, char *error)
{
	snprintf(error, FILE_ERROR_SIZE, "Cannot read the file: %s", why);
	return false;
}

static bool read_open_file(int fd, struct policy_set *set, char *error)
{
	size_t length = 0, size;
	struct stat status;
	uint8_t *content;
	ssize_t got = 1;
	bool good;

	if (fstat(fd, &status) != 0)
		return cannot_read(safe_strerror(errno), error);
	if (!S_ISREG(status.st_mode))
		return cannot_read("it is not a regular file", error);
	if (status.st_size > POLICY_FILE_MAX) {
		snprintf(error, FILE_ERROR_SIZE,
			 "The file is too large: it has %lld octets, and the limit is 64 MB",
			 (long long)status.st_size);
		return false;
	}
	size = status.st_size;
	content = XMALLOC(MTYPE_FILE_POLICIES, size + 1);
	while (length < size && (got = read(fd, content + length, size - length)) > 0)
		length += got;
	good = got < 0 ? cannot_read(safe_strerror(errno), error)
		       : file_reader_parse(reader_of(content, length), set, error);
	XFREE(MTYPE_FILE_POLICIES, content);
	return good;
}

static bool read_file(const char *path, struct policy_set *set, char *error)
{
	/* Opening a FIFO must not block bgpd. */
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	bool good;

	if (fd < 0)
		return cannot_read(safe_strerror(errno), error);
	good = read_open_file(fd, set, error);
	close(fd);
	return good;
}

static bool all_fit(const struct policy_set *set, char *error)
{
	char why[SPEC_ERROR_SIZE];

	for (size_t i = 0; i < darr_len(set->policies); i++) {
		if (!originated_fits(set->policies[i], why)) {
			snprintf(error, FILE_ERROR_SIZE, "Policy %u: %s",
				 set->policies[i]->key.distinguisher, why);
			return false;
		}
	}
	return true;
}

bool file_policies_read(const char *path, struct policy_set *set, char error[FILE_ERROR_SIZE])
{
	*set = (struct policy_set){};
	if (read_file(path, set, error) && all_fit(set, error))
		return true;
	file_reader_clear(set);
	return false;
}

static int by_order(const void *spec, const void *member)
{
	return spec_order(spec, *(struct policy_spec *const *)member);
}

static struct policy_spec **set_find(const struct policy_set *set, const struct policy_spec *spec)
{
	return set->policies ? bsearch(spec, set->policies, darr_len(set->policies),
				       sizeof(struct policy_spec *), by_order)
			     : NULL;
}

/* An expression that can match no path does not cost the version in force. */
static bool stays_in_force(const struct policy_spec *old, const struct policy_spec *new)
{
	return new->matches_no_path && !old->matches_no_path && !old->trial;
}

static bool is_sendable(const struct policy_spec *spec)
{
	return !spec_incomplete(spec) && !expiry_has_passed(spec->expires);
}

/* A policy that stays in the file may still end, as by an expiry in the past, or begin again. */
static enum file_change change_between(const struct policy_spec *old, const struct policy_spec *new)
{
	if (is_sendable(old) == is_sendable(new))
		return FILE_CHANGE;
	return is_sendable(new) ? FILE_ADD : FILE_WITHDRAW;
}

void file_policies_compare(const struct bgp *bgp, const struct policy_set *set,
			   file_change_visitor *visit, void *arg)
{
	struct policy_spec **in_force = file_of(bgp) ? file_of(bgp)->in_force.policies : NULL;

	for (size_t i = 0, k = 0; i < darr_len(in_force) || k < darr_len(set->policies);) {
		const struct policy_spec *old = i < darr_len(in_force) ? in_force[i] : NULL;
		const struct policy_spec *new = k < darr_len(set->policies) ? set->policies[k]
									    : NULL;
		int order = !old ? 1 : !new ? -1 : spec_order(old, new);

		if (order < 0)
			visit(old, FILE_WITHDRAW, arg);
		else if (order > 0)
			visit(new, FILE_ADD, arg);
		else if (!stays_in_force(old, new) && !originated_same(old, new))
			visit(new, change_between(old, new), arg);
		i += order <= 0;
		k += order >= 0;
	}
}

const struct policy_set *file_policies_stage(struct bgp *bgp, const char *path,
					     char error[FILE_ERROR_SIZE])
{
	struct file_policies *file = file_of(bgp);
	struct policy_set set;

	if (!file)
		file = ext_instance_of(bgp)->file_policies = XCALLOC(MTYPE_FILE_POLICIES,
								     sizeof(*file));
	if (file->stage == STAGED_REMOVAL)
		file->stage = STAGED_NOTHING;
	if (!file_policies_read(path, &set, error))
		return NULL;
	file_reader_clear(&file->staged);
	file->staged = set;
	file->stage = STAGED_FILE;
	return &file->staged;
}

void file_policies_stage_removal(struct bgp *bgp)
{
	if (!file_of(bgp))
		return;
	file_reader_clear(&file_of(bgp)->staged);
	file_of(bgp)->stage = STAGED_REMOVAL;
}

/* Withdrawals go last, so that a policy that only changes its number leaves no gap. */
void file_policies_commit(struct bgp *bgp)
{
	struct file_policies *file = file_of(bgp);
	struct policy_spec **spec;

	if (!file || file->stage == STAGED_NOTHING)
		return;
	darr_foreach_p (file->staged.policies, spec) {
		struct policy_spec **old = set_find(&file->in_force, *spec), *new = *spec;

		if (old && stays_in_force(*old, new)) {
			*spec = *old;
			*old = new;
			(*spec)->outlasts_edit = true;
		}
		originated_set(bgp, FROM_FILE, *spec);
	}
	darr_foreach_p (file->in_force.policies, spec)
		originated_unset(bgp, FROM_FILE, *spec);
	if (file->stage == STAGED_REMOVAL) {
		file_policies_free(bgp);
		return;
	}
	file_reader_clear(&file->in_force);
	*file = (struct file_policies){ .in_force = file->staged, .is_loaded = true };
}

bool file_policies_are_loaded(const struct bgp *bgp)
{
	return file_of(bgp) && file_of(bgp)->is_loaded;
}

bool file_policies_are_missing(const struct bgp *bgp)
{
	return file_of(bgp) && !file_of(bgp)->is_loaded;
}

bool file_policy_is_outranked(struct bgp *bgp, const struct policy_spec *spec)
{
	return originated_find(bgp, &spec->key, spec->trial).source == FROM_COMMANDS;
}

void file_policies_free(struct bgp *bgp)
{
	if (!file_of(bgp))
		return;
	file_reader_clear(&file_of(bgp)->in_force);
	file_reader_clear(&file_of(bgp)->staged);
	XFREE(MTYPE_FILE_POLICIES, ext_instance_of(bgp)->file_policies);
}
