#!/usr/bin/env bash
# deb.sh: builds Debian packages of FRR with our patches, the module and, for Debian 12, libyang.
# deb.sh test [PYTEST ARGUMENT...]: then installs, runs, upgrades and removes them in a sandbox.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"
# shellcheck source=scripts/released_tree.sh
. "$top/scripts/released_tree.sh"

sources=$build/sources
work=$build/packaging
# Debian's packaging expects Debian's tools, its python3 above all. ccache is used if it is there.
PATH=/usr/lib/ccache:/usr/sbin:/usr/bin:/sbin:/bin
# debhelper gives each build an empty home folder, where ccache would otherwise keep its cache.
export CCACHE_DIR=${CCACHE_DIR:-$tools/ccache}

# Beyond those of build.sh.
packages=(
	debhelper git lintian chrpath install-info texinfo python3-sphinx lua5.3 liblua5.3-dev
	librtr-dev libsnmp-dev libssh-dev libxxhash-dev
)
# Debian 12's libyang is too old.
own_libyang=false
[ "$system" != bookworm ] || own_libyang=true
$own_libyang || packages+=(libyang-dev)

version() {
	bash "$top/scripts/version.sh" "$@"
}

# set_version VERSION CHANGE: for the package in the current folder.
set_version() {
	local entry
	entry="$(dpkg-parsechangelog -S Source) ($1) $system; urgency=medium

  * $2

 -- $(sed -n 's/^Maintainer: //p' "$top/debian/control")  $(date -uR)

$(cat debian/changelog)"
	echo "$entry" >debian/changelog
}

version_in() {
	dpkg-parsechangelog -l "$1/debian/changelog" -S Version
}

# The version of FRR's source, with Debian's revision if Debian has patched it.
frr_source_version() {
	if [ -d "$sources/frr/.pc" ]; then
		version_in "$sources/frr"
	else
		echo "$(cat "$sources/frr-version")-0"
	fi
}

# libyang3 pushes out libyang2, which Debian 12's FRR needs, so it is installed in a sandbox only.
build_with_libyang() {
	local command=(dpkg-buildpackage --build=binary --no-sign "$@")
	if ! $own_libyang; then
		"${command[@]}"
		return
	fi
	# shellcheck disable=SC2016 # the inner shell expands it
	bash "$top/scripts/sandbox.sh" --packages "$work/sandbox" env PATH="$PATH" PYTHONPATH= bash -ec '
		dpkg --install --force-breaks "$1"/libyang3_*.deb "$1"/libyang-dev_*.deb
		"${@:2}"' - "$work/libyang" "${command[@]}"
}

# package_compiled NAME VERSION CHANGE: every commit has its own version, and few change FRR or
# libyang. So these two are compiled in one step, and packaged from the compiled tree in another.
package_compiled() {
	cd "$work/$1/source"
	rm -f ../*.{deb,buildinfo,changes} debian/files
	cp ../changelog debian/changelog
	set_version "$2" "$3"
	"build_$1" --no-pre-clean
}

build_libyang() {
	DEB_BUILD_OPTIONS="${DEB_BUILD_OPTIONS:-} nocheck nodoc" \
		dpkg-buildpackage --build=binary --no-sign --build-profiles=nocheck,nodoc "$@"
}

build_frr() {
	DEB_BUILD_OPTIONS="${DEB_BUILD_OPTIONS:-} nocheck" build_with_libyang "$@"
}

compile_libyang() {
	rm -rf "$work/libyang" "$build/stamp/deb-libyang"
	mkdir "$work/libyang"
	dpkg-source --no-copy -x "$sources"/libyang_*.dsc "$work/libyang/source"
	cd "$work/libyang/source"
	cp debian/changelog ..
	# Its packaging builds the tests, and installs the manual, even when told not to.
	sed -i 's/-DENABLE_TESTS=ON/-DENABLE_TESTS=OFF/' debian/rules
	sed -i '/^doc\/html/d' debian/libyang-dev.install
	build_libyang --rules-target=build
}

# Debian 13's packaging serves every release: later ones need tools that Debian 12 and 13 lack.
add_packaging() {
	(cd .. && apt_from deb-src trixie source --download-only --diff-only frr)
	tar -xf ../frr_*.debian.tar.xz
	rm -r debian/patches
	echo 'usr/lib/*/frr/pkgconfig' >>debian/not-installed
}

# The module loads into one build of bgpd only, and two builds of one commit share a version. So frr
# provides a name with bgpd's build ID in it, on which the module depends. apt tells two packages of
# one version apart by their Conflicts, and not by their Provides.
provide_build_id() {
	local id
	id=$(LC_ALL=C readelf --notes build/bgpd/.libs/bgpd | sed -n 's/.*Build ID: //p')
	[ -n "$id" ] || die "bgpd has no build ID"
	sed -i -e "/^Package: frr\$/a Provides: frr-bgpd-build-$id" \
		-e "/^Package: frr\$/,/^\$/s/^Conflicts:/& frr-bgpd-build-$id,/" debian/control
}

compile_frr() {
	rm -rf "$work/frr" "$build"/stamp/deb-{frr,module}
	mkdir -p "$work/frr/source"
	cd "$work/frr/source"
	rsync -a --exclude=/.pc "$build/frr-patched/" ./
	add_packaging
	cp debian/changelog ..
	build_frr --rules-target=build
	provide_build_id
}

# The project without what .gitignore names.
copy_project() {
	mkdir -p "$work/project"
	rsync -rlp --checksum --delete --exclude=/.git --exclude-from="$top/.gitignore" \
		"$top/" "$work/project/"
}

package_module() {
	rm -rf "$work/module"
	mkdir -p "$work/module"
	cp -r "$work/project" "$work/module/source"
	cd "$work/module/source"
	set_version "$module_version" "Build for frr $frr_version."
	FRR_PACKAGING=$work/frr/source build_with_libyang
	# This machine's clock may be behind the changelog.
	lintian --allow-root --fail-on error,warning --display-info \
		--suppress-tags latest-changelog-entry-without-new-date ../*.changes
}

# What a router has before it gets ours.
fetch_stock_frr() {
	rm -rf "$work/stock"
	mkdir "$work/stock"
	cd "$work/stock"
	apt-get download "frr/$system"
	! $own_libyang || apt-get download libyang2/bookworm
}

package_release() {
	rm -rf "$work/released"
	run_released deb
	cp -r "$released_build/deb" "$work/released"
}

test_packages() {
	bash "$top/scripts/build.sh"
	need_packages adduser logrotate lsof
	step deb-stock "$system" "Fetching Debian's own FRR" fetch_stock_frr
	if have_released; then
		step deb-released "$(digest "$released" "$build/stamp/sources" "$frr_source" "$libyang_key")" \
			"Packaging the last release, to upgrade from" package_release
	fi
	rm -rf "$work/test"
	bash "$top/scripts/sandbox.sh" --packages "$work/test" \
		timeout --kill-after=10 "${LAB_LIMIT:-1200}" /usr/bin/python3 -m pytest --exitfirst -v \
		-c "$top/topotests/pytest.ini" -p conftest --basetemp=/run/lab/tmp "$top/debian/tests" "$@"
}

[ "${1:-test}" = test ] || die "usage: ./run deb [test [PYTEST ARGUMENT...]]"
bash "$top/scripts/build.sh" --sources
mkdir -p "$work"
exec {lock}>"$work/lock"
flock "$lock"
need_packages "${packages[@]}"

project_version=$(version)
echo "This is version $project_version."
[[ ! $project_version =~ \+0(\+|$) ]] ||
	echo "warning: without the whole git history, these packages sort below those of a full clone" >&2
frr_source=$(frr_source_version)
frr_version=$(version rebuilt "$frr_source")
module_version=$(version module "$frr_source")

libyang_key=$(digest "$sources"/libyang_*.dsc "${DEB_BUILD_OPTIONS:-}")
if $own_libyang; then
	libyang_version=$(version rebuilt "$(version_in "$sources/libyang")~bpo12")
	step deb-libyang-compile "$libyang_key" "Compiling libyang" compile_libyang
	step deb-libyang "$libyang_version" "Packaging libyang" \
		package_compiled libyang "$libyang_version" 'Rebuild for Debian 12.'
fi
step deb-frr-compile "$(digest "$libyang_key" "$build/stamp/frr-patch")" \
	"Compiling FRR (ten to twenty minutes)" compile_frr
step deb-frr "$frr_version" "Packaging FRR" \
	package_compiled frr "$frr_version" 'Add the patches of bgpd_ext.'
copy_project
mapfile -t project < <(find "$work/project" -type f | sort)
step deb-module "$(digest "$module_version" "${project[@]}")" "Packaging the module" package_module

rm -rf "$build/deb"
mkdir "$build/deb"
cp "$work"/{frr,module}/*.deb "$build/deb"
! $own_libyang || cp "$work"/libyang/*.deb "$build/deb"
echo "The packages are in $build/deb; docs/install.md says which to install."
[ $# = 0 ] || test_packages "${@:2}"
