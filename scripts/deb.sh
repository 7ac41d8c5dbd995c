#!/usr/bin/env bash
# deb.sh: builds Debian packages of libyang, FRR with the hook patch, and the module, into build/deb.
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

# unpack NAME: a fresh copy of Debian's source package, as the current folder.
unpack() {
	rm -rf "${work:?}/$1"
	mkdir -p "$work/$1"
	dpkg-source --no-copy -x "$sources/$1"_*.dsc "$work/$1/source"
	cd "$work/$1/source"
}

# add_suffix SUFFIX CHANGE: gives the package in the current folder a version of our own.
add_suffix() {
	local entry
	entry="$(dpkg-parsechangelog -S Source) ($(dpkg-parsechangelog -S Version)$1) bookworm; urgency=medium

  * $2

 -- $(sed -n 's/^Maintainer: //p' "$top/debian/control")  $(date -uR)

$(cat debian/changelog)"
	echo "$entry" >debian/changelog
}

# libyang3 pushes out libyang2, which Debian 12's FRR needs, so it is installed in a sandbox only.
build_with_libyang() {
	# shellcheck disable=SC2016 # the inner shell expands it
	bash "$top/scripts/sandbox.sh" --packages "$work/sandbox" env PATH="$PATH" PYTHONPATH= bash -ec '
		dpkg --install --force-breaks "$1"/libyang3_*.deb "$1"/libyang-dev_*.deb
		dpkg-buildpackage --build=binary --no-sign' - "$work/libyang"
}

package_libyang() {
	unpack libyang
	add_suffix '~bpo12+ext1' 'Rebuild for Debian 12.'
	# Its packaging builds the tests, and installs the manual, even when told not to.
	sed -i 's/-DENABLE_TESTS=ON/-DENABLE_TESTS=OFF/' debian/rules
	sed -i '/^doc\/html/d' debian/libyang-dev.install
	DEB_BUILD_OPTIONS="${DEB_BUILD_OPTIONS:-} nocheck nodoc" \
		dpkg-buildpackage --build=binary --no-sign --build-profiles=nocheck,nodoc
}

# The module loads into one build of bgpd only, so no two builds may share a version.
package_frr() {
	unpack frr
	cp -r "$top/frr/patches" debian/patches/hooks
	sed 's|^[^#]|hooks/&|' "$top/frr/patches/series" >>debian/patches/series
	add_suffix "+ext$now" 'Add the hooks that frr-bgpd-ext needs.'
	DEB_BUILD_OPTIONS="${DEB_BUILD_OPTIONS:-} nocheck" build_with_libyang
	# The build has taken the patches off again, and the module needs their headers.
	dpkg-source --before-build .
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
	add_suffix "+$now" "Build for frr $frr_built."
	FRR_PACKAGING=$work/frr/source build_with_libyang
	lintian --allow-root --fail-on error,warning --display-info ../*.changes
}

# What a Debian 12 router has before it gets ours.
fetch_stock_frr() {
	rm -rf "$work/stock"
	mkdir "$work/stock"
	cd "$work/stock"
	apt-get download frr/bookworm libyang2/bookworm
}

test_packages() {
	bash "$top/scripts/build.sh"
	need_packages adduser logrotate lsof
	step deb-stock bookworm "Fetching Debian 12's FRR" fetch_stock_frr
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
step deb-libyang "$libyang_key" "Packaging libyang" package_libyang
step deb-frr "$(digest "$libyang_key" "$sources"/frr_*.dsc "$top"/frr/patches/*)" \
	"Packaging FRR (about fifteen minutes)" package_frr
frr_built=$(dpkg-parsechangelog -l "$work/frr/source/debian/changelog" -S Version)
copy_project
mapfile -t project < <(find "$work/project" -type f | sort)
step deb-module "$(digest "$frr_built" "${project[@]}")" "Packaging the module" package_module

rm -rf "$build/deb"
mkdir "$build/deb"
cp "$work"/{libyang,frr,module}/*.deb "$build/deb"
echo "The packages are in $build/deb; docs/install.md says which to install."
[ $# = 0 ] || test_packages "${@:2}"
