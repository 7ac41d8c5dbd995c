#!/usr/bin/env bash
# patches.sh import: makes build/patches/RELEASE, a git repository with one commit for each patch.
# patches.sh export: writes the commits of those repositories back to frr/.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

[[ $# = 1 && $1 =~ ^(import|export)$ ]] || die "usage: ./run patches import|export"
[ -z "${FRR_FROM:-}" ] || die "this works on both releases: name a source with the command build"

need_packages git dpkg-dev debian-archive-keyring rsync xz-utils
words=()
for release in 10.3 10.7; do
	use_release "$release"
	[ "$1" = export ] || bash "$top/scripts/sources.sh"
	words+=("$release" "$build/sources/frr" "$patches" "$tools/patches/$release")
done
exec /usr/bin/python3 "$top/scripts/series.py" "$1" "$top/frr/common" "${words[@]}"
