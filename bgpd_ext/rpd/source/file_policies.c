// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads an instance's policy file from disk, and originates its policies. */
#include <zebra.h>

#include <fcntl.h>
#include <sys/stat.h>

#include "lib/typesafe.h"

#include "bgpd_ext/rpd/source/file_policies.h"
#include "bgpd_ext/rpd/source/origination.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, FILED, "Policies from a file");

PREDECL_DLIST(files);

struct file {
	struct files_item item;
	struct bgp *bgp;
	struct policy_set set;
};

DECLARE_DLIST(files, struct file, item);

static struct files_head files = INIT_DLIST(files);

static struct file *file_find(const struct bgp *bgp)
{
	struct file *file;

	frr_each (files, &files, file)
		if (file->bgp == bgp)
			return file;
	return NULL;
}

static bool cannot_read(const char *why, char *error)
{
	snprintf(error, POLICY_FILE_ERROR_SIZE, "Cannot read the file: %s", why);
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
		snprintf(error, POLICY_FILE_ERROR_SIZE,
			 "The file is too large: it has %lld octets, and the limit is 64 MB",
			 (long long)status.st_size);
		return false;
	}
	size = status.st_size;
	content = XMALLOC(MTYPE_FILED, size + 1);
	while (length < size && (got = read(fd, content + length, size - length)) > 0)
		length += got;
	good = got < 0 ? cannot_read(safe_strerror(errno), error)
		       : policy_file_parse(reader_of(content, length), set, error);
	XFREE(MTYPE_FILED, content);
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
	char why[WRITTEN_ERROR_SIZE];

	for (size_t i = 0; i < set->count; i++) {
		if (!own_policy_fits(set->policies[i], why)) {
			snprintf(error, POLICY_FILE_ERROR_SIZE, "Policy %u: %s",
				 set->policies[i]->key.distinguisher, why);
			return false;
		}
	}
	return true;
}

bool filed_read(const char *path, struct policy_set *set, char error[POLICY_FILE_ERROR_SIZE])
{
	*set = (struct policy_set){};
	if (read_file(path, set, error) && all_fit(set, error))
		return true;
	policy_set_clear(set);
	return false;
}

void filed_compare(const struct bgp *bgp, const struct policy_set *set, filed_visitor *visit,
		   void *arg)
{
	const struct file *file = file_find(bgp);
	size_t old_count = file ? file->set.count : 0;

	for (size_t i = 0, k = 0; i < old_count || k < set->count;) {
		const struct written_policy *old = i < old_count ? file->set.policies[i] : NULL;
		const struct written_policy *new = k < set->count ? set->policies[k] : NULL;
		int order = !old ? 1 : !new ? -1 : policy_key_order(&old->key, &new->key);

		if (order < 0)
			visit(&old->key, FILED_WITHDRAW, arg);
		else if (order > 0)
			visit(&new->key, FILED_ADD, arg);
		else if (!own_policies_same(old, new))
			visit(&new->key, FILED_CHANGE, arg);
		i += order <= 0;
		k += order >= 0;
	}
}

static void withdraw_if_gone(const struct policy_key *key, enum filed_change change, void *bgp)
{
	if (change == FILED_WITHDRAW)
		own_policy_unset(bgp, OWN_FILED, key);
}

/* Takes over the new set. The engine sends nothing for a policy that is the same again. */
static void replace(struct file *file, struct policy_set *new)
{
	for (size_t i = 0; i < new->count; i++)
		own_policy_set(file->bgp, OWN_FILED, new->policies[i]);
	filed_compare(file->bgp, new, withdraw_if_gone, file->bgp);
	policy_set_clear(&file->set);
	file->set = *new;
}

const struct policy_set *filed_load(struct bgp *bgp, const char *path,
				    char error[POLICY_FILE_ERROR_SIZE])
{
	struct file *file = file_find(bgp);
	struct policy_set set;

	if (!filed_read(path, &set, error))
		return NULL;
	if (!file) {
		file = XCALLOC(MTYPE_FILED, sizeof(*file));
		file->bgp = bgp;
		files_add_tail(&files, file);
	}
	replace(file, &set);
	return &file->set;
}

void filed_withdraw(struct bgp *bgp)
{
	struct file *file = file_find(bgp);

	if (file)
		replace(file, &(struct policy_set){});
	filed_forget(bgp);
}

bool filed_is_loaded(const struct bgp *bgp)
{
	return file_find(bgp);
}

bool filed_is_outranked(struct bgp *bgp, const struct policy_key *key)
{
	return own_policy_sent(bgp, key, false).source == OWN_CONFIGURED;
}

void filed_forget(struct bgp *bgp)
{
	struct file *file = file_find(bgp);

	if (!file)
		return;
	files_del(&files, file);
	policy_set_clear(&file->set);
	XFREE(MTYPE_FILED, file);
}
