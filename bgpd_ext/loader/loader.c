// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Loads the module proper, but only into the bgpd that it was built for.
 *
 * The module reads bgpd's structs, whose layout depends on FRR's version, patches and configure
 * options; bgpd's build ID covers all three. The check is in an object of its own because the
 * dynamic linker rejects a missing hook, with an obscure message, before any code of the module
 * runs.
 */
#include <zebra.h>

#include <dlfcn.h>
#include <link.h>

#include "lib/module.h"
#include "lib/version.h"

#include "bgpd_ext/loader/built_for.h"

#define BUILD_ID_MAX 64

/* Exits, because libfrr would add a second line and then use the module that it has unloaded. */
static __attribute__((noreturn)) void refuse(const void *cookie, const char *reason)
{
	fprintf(stderr,
		"bgpd_ext: %s: install FRR " FRR_VERSION
		" with the patches of bgpd_ext, and the frr-bgpd-ext " EXT_VERSION
		" that was built with it\n",
		reason);
	exit(1);
}

static void find_in_notes(const uint8_t *at, size_t left, size_t align, char *hex)
{
	while (left >= sizeof(ElfW(Nhdr))) {
		const ElfW(Nhdr) *note = (const void *)at;
		size_t value = (sizeof(*note) + note->n_namesz + align - 1) & ~(align - 1);
		size_t size = (value + note->n_descsz + align - 1) & ~(align - 1);

		if (size > left)
			return;
		if (note->n_type == NT_GNU_BUILD_ID && note->n_namesz == sizeof(ELF_NOTE_GNU) &&
		    !memcmp(note + 1, ELF_NOTE_GNU, sizeof(ELF_NOTE_GNU)))
			for (size_t i = 0; i < MIN(note->n_descsz, (size_t)BUILD_ID_MAX); i++)
				snprintf(hex + 2 * i, 3, "%02x", at[value + i]);
		at += size;
		left -= size;
	}
}

/* The first object is the program itself, so the iteration ends there. */
static int find_build_id(struct dl_phdr_info *object, size_t size, void *hex)
{
	for (size_t i = 0; i < object->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &object->dlpi_phdr[i];

		if (segment->p_type == PT_NOTE)
			/* NOLINTNEXTLINE(performance-no-int-to-ptr): ELF gives addresses so */
			find_in_notes((const uint8_t *)(object->dlpi_addr + segment->p_vaddr),
				      segment->p_memsz, MAX(segment->p_align, 4U), hex);
	}
	return 1;
}

static void check_host(void)
{
	/* libfrr is the first in the list of modules. */
	const char *version = frrmod_list->info->version;
	char build_id[2 * BUILD_ID_MAX + 1] = "";
	char reason[128];

	if (strcmp(version, FRR_VERSION) != 0) {
		snprintf(reason, sizeof(reason), "this bgpd is FRR %s", version);
		refuse(NULL, reason);
	}
	if (!dlsym(RTLD_DEFAULT, "_hook_bgp_config_changed"))
		refuse(NULL, "this is not a patched bgpd");
	dl_iterate_phdr(find_build_id, build_id);
	if (strcmp(build_id, BGPD_BUILD_ID) != 0)
		refuse(NULL, "the module was built for another build of bgpd");
}

static int load(void)
{
	char path[PATH_MAX];
	const char *slash;
	Dl_info self;

	check_host();
	if (!dladdr(THIS_MODULE, &self) || !(slash = strrchr(self.dli_fname, '/')))
		refuse(NULL, "the module's directory is unknown");
	snprintf(path, sizeof(path), "%.*s/ext/bgpd_ext.so%s%s", (int)(slash - self.dli_fname),
		 self.dli_fname, THIS_MODULE->load_args ? ":" : "", THIS_MODULE->load_args ?: "");
	return frrmod_load(path, NULL, refuse, NULL) ? 0 : -1;
}

FRR_MODULE_SETUP(.name = "ext_loader", .version = EXT_VERSION,
		 .description = "Checks that bgpd_ext fits this bgpd", .init = load);
