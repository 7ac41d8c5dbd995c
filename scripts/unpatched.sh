#!/usr/bin/env bash
# Builds the same FRR without our patches, into unpatched/root in the release's build folder.
# The soak and the tests of the repairs compare with it. build.sh must have run.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"
# shellcheck source=scripts/frr.sh
. "$top/scripts/frr.sh"

work=$build/unpatched

# Nothing measures this build, and it is ready in less than half the time without optimization.
build_unpatched() {
	rm -rf "$work/frr" "$work/root"
	rsync -a --exclude=/.pc --exclude=/debian "$build/sources/frr/" "$work/frr/"
	configure_frr "$work" CFLAGS="-O0 -g1"
	make install
}

mkdir -p "$work"
exec {lock}>"$work/lock"
flock "$lock"
step unpatched "$(digest "$build/stamp/sources" "${frr_options[@]}")" \
	"Building FRR without our patches (about two minutes)" build_unpatched
