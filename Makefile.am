ACLOCAL_AMFLAGS = -I m4

# FRR's config.h defines the PACKAGE macros, so ours stay off the command line.
DEFS = -DHAVE_CONFIG_H -DEXT_VERSION='"$(PACKAGE_VERSION)"'
# As system headers, FRR's are exempt from our warnings. -MD keeps them in the dependencies.
AM_CPPFLAGS = -I$(top_srcdir) -I$(top_builddir) -I$(FRR_SOURCE)/lib/assert \
	-isystem $(FRR_BUILD) -isystem $(FRR_BUILD)/lib \
	-isystem $(FRR_SOURCE) -isystem $(FRR_SOURCE)/lib -isystem $(FRR_SOURCE)/include \
	$(DEPS_CFLAGS)
# Hooks and commands have fixed signatures, so unused parameters are no fault.
AM_CFLAGS = -std=gnu11 -fms-extensions -fno-omit-frame-pointer -fvisibility=hidden \
	-Wall -Wextra -Werror -Wno-unused-parameter -Wmissing-prototypes
AM_DISTCHECK_CONFIGURE_FLAGS = --with-frr=$(FRR_BUILD)
LIBFRR = $(FRR_BUILD)/lib/libfrr.la

BUILT_SOURCES =
CLEANFILES =
# The tarball holds all that ./run needs.
EXTRA_DIST = COPYING README.md run setup.cfg .ci .clang-format .clang-tidy .gitignore \
	bench debian demo docs examples frr image scripts topotests
dist_man_MANS = docs/frr-bgpd-ext.8 docs/frr-bgpd-ext-metrics.1
dist_pkgdata_DATA = schema/policy-file.schema.json

dist-hook:
	find $(distdir) -name __pycache__ -prune -exec chmod -R u+w {} \; -exec rm -rf {} +

# The parts that know no daemon, for the module, the tests and the fuzzers.
noinst_LTLIBRARIES = libstandalone.la
libstandalone_la_SOURCES =
# The other parts, which call bgpd: for the module, and for tests that link bgpd's library.
noinst_LTLIBRARIES += libext.la
libext_la_SOURCES =
nodist_libext_la_SOURCES =

# "bgpd -M ext" finds the loader, which checks bgpd and then loads the module proper from ext/.
module_LTLIBRARIES =
extdir = $(moduledir)/ext
ext_LTLIBRARIES = bgpd_ext.la
bgpd_ext_la_SOURCES = bgpd_ext/module.c bgpd_ext/lifecycle.c bgpd_ext/lifecycle.h
bgpd_ext_la_LDFLAGS = -module -avoid-version -shared
bgpd_ext_la_LIBADD = libext.la libstandalone.la $(DEPS_LIBS)

# Sources with DEFPY commands: FILE.c includes "FILE_clippy.c".
clippy_scan =
clippy_output = $(clippy_scan:.c=_clippy.c)
BUILT_SOURCES += $(clippy_output)
CLEANFILES += $(clippy_output)
SUFFIXES = _clippy.c .yang .yang.c
.c_clippy.c:
	$(AM_V_GEN)$(MKDIR_P) $(@D) && cd $(FRR_BUILD) && \
	lib/clippy $(FRR_SOURCE)/python/clidef.py -o $(abs_builddir)/$@ $(abs_srcdir)/$(@:_clippy.c=.c)

# YANG models: each is installed, and compiled into the module as FILE.yang.c.
yangdir = $(datadir)/yang
dist_yang_DATA =
CLEANFILES += $(dist_yang_DATA:.yang=.yang.c)
.yang.yang.c:
	$(AM_V_GEN)$(PYTHON) $(FRR_SOURCE)/yang/embedmodel.py $< $@

include bgpd_ext/loader/subdir.am
include bgpd_ext/wire/subdir.am
include bgpd_ext/match/subdir.am
include bgpd_ext/core/subdir.am
include bgpd_ext/host/subdir.am
include bgpd_ext/settings/subdir.am
include bgpd_ext/containers/subdir.am
include bgpd_ext/targets/subdir.am
include bgpd_ext/family/subdir.am
include bgpd_ext/export/subdir.am
include bgpd_ext/bitmask_rt/subdir.am
include bgpd_ext/rtc/subdir.am
include bgpd_ext/node_target/subdir.am
include bgpd_ext/mcast/subdir.am
include bgpd_ext/audit/subdir.am
include bgpd_ext/bmp/subdir.am
include bgpd_ext/rpd/subdir.am
include bgpd_ext/northbound/subdir.am
include vtysh_cmds/subdir.am
include tools/subdir.am
include tests/subdir.am
include tests/fuzz/subdir.am
