#!/usr/bin/env bash
# Builds the last release from git's history, into released/root in the release's build folder.
# The tests of networks with routers of both releases use it, and skip where it is absent.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"
# shellcheck source=scripts/released_tree.sh
. "$top/scripts/released_tree.sh"

# Nothing measures this build, and it is ready in less than half the time without optimization.
build_released() {
	CFLAGS="-O0 -g1" run_released build
	ln -sfnr "$released_build/root" "$build/released/root"
}

have_released || die "git's history here lacks the last release, $released: this needs a full clone"
bash "$top/scripts/build.sh" --sources
mkdir -p "$build/released"
exec {lock}>"$build/released/lock"
flock "$lock"
step released "$(digest "$released" "$build/stamp/sources")" \
	"Building the last release, $released (about four minutes)" build_released
