#!/usr/bin/env bash
# sanitize.sh [TEST ARGUMENT...]: builds FRR and the module with ASan and UBSan into
# build/sanitize/root, and runs the unit tests and our topotests, or those named, on them.
# With "soak" and its arguments, it runs the soak instead.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"
# shellcheck source=scripts/frr.sh
. "$top/scripts/frr.sh"

work=$build/sanitize
prefix=$work/root
cflags="-Og -g1"

build_all() {
	local configured
	configured=$(digest "$build/stamp/frr-configure" "$cflags")

	# Only the files that differ, so that make rebuilds only those.
	rsync -rlp --checksum --exclude=/.pc "$build/frr-patched/" "$work/frr/"
	step sanitize-frr-configure "$configured" "Configuring FRR with sanitizers" \
		configure_frr "$work" --enable-{address,undefined}-sanitizer CFLAGS="$cflags"
	step sanitize-frr "$(digest "$configured" "$build/stamp/frr")" \
		"Building FRR with sanitizers (about five minutes the first time)" \
		make -C "$work/frr" install
	step sanitize-module-configure "$(digest "$top/configure.ac" "$prefix" "$cflags")" \
		"Configuring the module with sanitizers" \
		configure_module "$work" CFLAGS="$cflags -fsanitize=address,undefined"
	logged sanitize-module "Building the module with sanitizers" make -C "$work/module" install
}

bash "$top/scripts/build.sh"
mkdir -p "$work"
(
	flock 9
	build_all
) 9>"$work/lock"

export ASAN_OPTIONS=detect_stack_use_after_return=1
export LSAN_OPTIONS=print_suppressions=0:suppressions=$top/topotests/frr_leaks.supp
export UBSAN_OPTIONS=print_stacktrace=1:suppressions=$top/topotests/frr_undefined.supp
if [ "${1:-}" = soak ]; then
	LAB_ROOT=$prefix LAB_TIMEOUT=${LAB_TIMEOUT:-90} exec bash "$top/scripts/soak.sh" "${@:2}"
fi
if [ $# = 0 ]; then
	UBSAN_OPTIONS+=:halt_on_error=1 logged sanitize-unit "Running the unit tests" \
		make -C "$work/module" check VERBOSE=1
	set -- ours
fi
LAB_ROOT=$prefix LAB_TIMEOUT=${LAB_TIMEOUT:-90} LAB_LIMIT=${LAB_LIMIT:-2400} \
	exec bash "$top/scripts/test.sh" "$@"
