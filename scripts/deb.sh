#!/usr/bin/env bash
# deb.sh: builds Debian packages of FRR with the hook patch, the module and, for Debian 12, libyang.
# deb.sh test [PYTEST ARGUMENT...]: then installs, runs, upgrades and removes them in a sandbox.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

sources=$build/sources
work=$build/packaging
now=$(date -u +%Y%m%d.%H%M%S)
# Debian's packaging expects Debian's tools, its python3 above all. ccache is used if it is there.
PATH=/usr/lib/ccache:/usr/sbin:/usr/bin:/sbin:/bin

# Beyond those of build.sh.
packages=(
	debhelper lintian chrpath install-info texinfo python3-sphinx lua5.3 liblua5.3-dev
	librtr-dev libsnmp-dev libssh-dev libxxhash-dev
)
# Debian 12's libyang is too old.
own_libyang=false
[ "$system" != bookworm ] || own_libyang=true
$own_libyang || packages+=(libyang-dev)
# The commit whose packages a router may have now.
released=bcda074

# set_version VERSION CHANGE: for the package in the current folder.
set_version() {
	local entry
	entry="$(dpkg-parsechangelog -S Source) ($1) $system; urgency=medium

  * $2

 -- $(sed -n 's/^Maintainer: //p' "$top/debian/control")  $(date -uR)

$(cat debian/changelog)"
	echo "$entry" >debian/changelog
}

version_now() {
	dpkg-parsechangelog -S Version
}

# libyang3 pushes out libyang2, which Debian 12's FRR needs, so it is installed in a sandbox only.
build_with_libyang() {
	if ! $own_libyang; then
		dpkg-buildpackage --build=binary --no-sign
		return
	fi
	# shellcheck disable=SC2016 # the inner shell expands it
	bash "$top/scripts/sandbox.sh" --packages "$work/sandbox" env PATH="$PATH" PYTHONPATH= bash -ec '
		dpkg --install --force-breaks "$1"/libyang3_*.deb "$1"/libyang-dev_*.deb
		dpkg-buildpackage --build=binary --no-sign' - "$work/libyang"
}

package_libyang() {
	rm -rf "$work/libyang"
	mkdir "$work/libyang"
	dpkg-source --no-copy -x "$sources"/libyang_*.dsc "$work/libyang/source"
	cd "$work/libyang/source"
	set_version "$(version_now)~bpo12+ext1" 'Rebuild for Debian 12.'
	# Its packaging builds the tests, and installs the manual, even when told not to.
	sed -i 's/-DENABLE_TESTS=ON/-DENABLE_TESTS=OFF/' debian/rules
	sed -i '/^doc\/html/d' debian/libyang-dev.install
	DEB_BUILD_OPTIONS="${DEB_BUILD_OPTIONS:-} nocheck nodoc" \
		dpkg-buildpackage --build=binary --no-sign --build-profiles=nocheck,nodoc
}

# Debian 13's packaging serves every release: later ones need tools that Debian 12 and 13 lack.
add_packaging() {
	(cd .. && apt_from deb-src trixie source --download-only --diff-only frr)
	tar -xf ../frr_*.debian.tar.xz
	rm -r debian/patches
	echo 'usr/lib/*/frr/pkgconfig' >>debian/not-installed
}

# The module loads into one build of bgpd only, so no two builds may share a version.
package_frr() {
	local version
	version=$(cat "$sources/frr-version")-0
	[ ! -d "$sources/frr/.pc" ] || version=$(cd "$sources/frr" && version_now)
	rm -rf "$work/frr"
	mkdir -p "$work/frr/source"
	cd "$work/frr/source"
	rsync -a --exclude=/.pc "$build/frr-patched/" ./
	add_packaging
	set_version "$version+ext$now" 'Add the hooks that frr-bgpd-ext needs.'
	DEB_BUILD_OPTIONS="${DEB_BUILD_OPTIONS:-} nocheck" build_with_libyang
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
	set_version "$(version_now)+$now" "Build for frr $frr_built."
	FRR_PACKAGING=$work/frr/source build_with_libyang
	lintian --allow-root --fail-on error,warning --display-info ../*.changes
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
	rm -rf "$tools/released"
	mkdir "$tools/released"
	git -C "$top" archive "$released" | tar -x -C "$tools/released"
	env -u FRR_RELEASE -u FRR_FROM "$tools/released/run" deb
}

test_packages() {
	bash "$top/scripts/build.sh"
	need_packages adduser git logrotate lsof
	step deb-stock "$system" "Fetching Debian's own FRR" fetch_stock_frr
	# That release builds on Debian 12 only.
	if [ "$system" = bookworm ] && git -C "$top" cat-file -e "$released" 2>/dev/null; then
		need_tool released "$released" "Packaging the last release, to upgrade from" package_release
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

libyang_key=$(digest "$sources"/libyang_*.dsc)
! $own_libyang || step deb-libyang "$libyang_key" "Packaging libyang" package_libyang
step deb-frr "$(digest "$libyang_key" "$build/stamp/frr-patch")" \
	"Packaging FRR (ten to twenty minutes)" package_frr
frr_built=$(dpkg-parsechangelog -l "$work/frr/source/debian/changelog" -S Version)
copy_project
mapfile -t project < <(find "$work/project" -type f | sort)
step deb-module "$(digest "$frr_built" "${project[@]}")" "Packaging the module" package_module

rm -rf "$build/deb"
mkdir "$build/deb"
cp "$work"/{frr,module}/*.deb "$build/deb"
! $own_libyang || cp "$work"/libyang/*.deb "$build/deb"
echo "The packages are in $build/deb; docs/install.md says which to install."
[ $# = 0 ] || test_packages "${@:2}"
