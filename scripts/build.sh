#!/usr/bin/env bash
# Builds libyang, FRR with our patches, and the module, into the release's root.
# With --sources it only fetches and patches the sources.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"
# shellcheck source=scripts/frr.sh
. "$top/scripts/frr.sh"

sources=$build/sources

packages=(
	build-essential debian-archive-keyring dpkg-dev autoconf automake libtool bison flex gawk
	cmake pkgconf quilt rsync libc-ares-dev libcap-dev libelf-dev libjson-c-dev libpam0g-dev
	libpcre2-dev libprotobuf-c-dev protobuf-c-compiler libreadline-dev libunwind-dev
	libcmocka-dev xz-utils python3-dev python3-pytest iproute2 procps
)

build_libyang() {
	rm -rf "$build/libyang"
	cmake -S "$sources/libyang" -B "$build/libyang" -DCMAKE_BUILD_TYPE=Release \
		-DCMAKE_INSTALL_PREFIX="$root" -DCMAKE_INSTALL_LIBDIR=lib \
		-DCMAKE_INSTALL_RPATH="$root/lib" -DENABLE_TESTS=OFF
	cmake --build "$build/libyang" --target install
}

# Patches a fresh copy, then takes over the files that differ, so that make rebuilds only those.
patch_frr() {
	mkdir -p "$build/frr-patched" "$build/frr"
	rsync -a --delete --exclude=/.pc --exclude=/debian --delete-excluded \
		"$sources/frr/" "$build/frr-patched/"
	cd "$build/frr-patched"
	QUILT_PATCHES=$patches quilt --quiltrc=- push -a --fuzz=0
	rsync -rlp --checksum --exclude=/.pc ./ "$build/frr/"
}

# A hook that applies cleanly in the wrong place may show only as a warning, so in the files that
# the series touches a warning is an error.
build_frr() {
	local objects
	objects=$(sed -n 's|^+++ b/\(.*\)\.c$|\1.o \1.lo|p' "${patch_files[@]}" | sort -u | xargs)
	make -C "$build/frr" --eval "$objects: private WERROR = -Werror" install
}

need_root
echo "Setting up as root: Debian packages are installed, and all else stays under $build."
mkdir -p "$build"
exec {lock}>"$build/lock"
flock "$lock"

need_packages "${packages[@]}"
bash "$top/scripts/sources.sh"
# Debian adds security patches to the same release.
mapfile -t from_debian < <(find "$sources/frr" -maxdepth 2 -path "*/frr/debian/changelog")
mapfile -t patch_files < <(sed -n "s|^[^#].*|$patches/&|p" "$patches/series")
patched=$(digest "$build/stamp/sources" "${from_debian[@]}" "${patch_files[@]}")
configured=$(digest "$build/stamp/sources" "${frr_options[@]}")
step frr-patch "$patched" "Patching FRR" patch_frr
[ "${1:-}" != --sources ] || exit 0
step libyang "$root" "Building libyang" build_libyang
step frr-configure "$configured" "Configuring FRR" configure_frr "$build"
step frr "$patched $configured" "Building FRR (about four minutes the first time)" build_frr
step module-configure "$(digest "$top/configure.ac" "$root")" "Configuring the module" \
	configure_module "$build"
# With -C, a file that has not changed stays in place for the labs that are running.
logged module "Building the module" make -C "$build/module" install INSTALL='/usr/bin/install -C'
