#!/usr/bin/env bash
# Prints the version of a package that is built from this tree. No clock or date has a part in it.
#
#   version.sh                          0.3.0+170: configure.ac's version and the number of commits
#   version.sh rebuilt 10.7.1-0         10.7.1-0+ext.0.3.0+170: our build of FRR or libyang
#   version.sh module 10.7.1-0          0.3.0+170+frr10.7.1+0: the module, built for that FRR
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

# A tarball may lie inside another repository, whose history is not ours. A shallow clone's count
# depends on its depth, so it could put an earlier commit above a later one.
commits=0 changes=
if [ -e "$top/.git" ]; then
	shallow=$(git -C "$top" rev-parse --is-shallow-repository)
	$shallow || commits=$(git -C "$top" rev-list --count HEAD)
	changes=$(git -C "$top" --no-optional-locks status --porcelain --untracked-files=normal)
fi
version=$(sed -n 's/^AC_INIT(\[bgpd_ext\], *\[\([^]]*\)\].*/\1/p' "$top/configure.ac")
[ -n "$version" ] || die "AC_INIT in configure.ac states no version"
# "+uncommitted" has to sort above the "+frr" that follows the count in the module's version.
version+=+$commits${changes:++uncommitted}

case $#:${1:-} in
0:) echo "$version" ;;
# The dot sorts above the "+extDATE.TIME" of version 0.1.0, whatever the date.
2:rebuilt) echo "$2+ext.$version" ;;
# A native package's version has no hyphen. With a plus, 10.3-3 still sorts below 10.3.1-0.
2:module) echo "$version+frr${2//-/+}" ;;
*) die "usage: version.sh [rebuilt VERSION | module FRR_VERSION]" ;;
esac
