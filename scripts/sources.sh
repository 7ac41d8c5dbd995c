#!/usr/bin/env bash
# Puts the sources of libyang and FRR into the build folder's sources/.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

sources=$build/sources
stamp=$build/stamp/sources
tarball=frr_10.7.1.orig.tar.xz
tarball_sha256=b8fd6590f0f53ccd661e8c3e3a0d997f9014b62c8ed03a42e51e93291373ae52

fetch_libyang() {
	cd "$sources"
	rm -rf libyang libyang_*
	apt_from deb-src trixie source --download-only libyang
	dpkg-source -x libyang_*.dsc libyang
}

cannot_fetch() {
	die "$1. Get FRR's source from its own release page, and name it:" \
		"./run --frr $FRR_RELEASE --frr-source TARBALL_OR_TREE build"
}

# With Debian 13's own security patches.
download_10.3() {
	apt_from deb-src trixie source --download-only frr || cannot_fetch "Debian 13's frr is not to be had"
	[ -f frr_10.3.orig.tar.xz ] || cannot_fetch "Debian 13 no longer has FRR 10.3"
	dpkg-source -x frr_*.dsc frr
}

# A suite's index may have moved on while the file is still in the pool.
download_10.7() {
	/usr/lib/apt/apt-helper -o Acquire::Retries=3 download-file \
		"$(debian_mirror)pool/main/f/frr/$tarball" "$PWD/$tarball" "SHA256:$tarball_sha256" ||
		cannot_fetch "Debian's mirror has no $tarball with the known checksum"
	unpack "$tarball"
}

unpack() {
	mkdir frr
	if [ -d "$1" ]; then
		rsync -rlpt --exclude=/.git "$1/" frr/
	else
		tar --extract --no-same-owner --strip-components=1 --directory=frr --file="$1"
	fi
}

fetch_frr() {
	local version
	rm -rf "$sources/new"
	mkdir "$sources/new"
	cd "$sources/new"
	if [ -n "${FRR_FROM:-}" ]; then unpack "$FRR_FROM"; else "download_$FRR_RELEASE"; fi

	version=$(sed -n 's/^AC_INIT(\[frr\], *\[\([^]]*\)\].*/\1/p' frr/configure.ac 2>/dev/null) || true
	[[ $version. = "$FRR_RELEASE"[.-]* ]] ||
		die "${FRR_FROM:-the download} holds ${version:-no FRR}, and not FRR $FRR_RELEASE"
	[ ! -e frr/config.status ] || die "$FRR_FROM has been configured: run make distclean there"
	echo "$version" >frr-version
	rm -rf "$stamp" "$sources"/frr "$sources"/frr_*
	mv frr frr-version "$sources"
	cd "$sources"
	rm -r new
}

# Sources that were named once stay in use until others are.
frr_key() {
	if [ -d "${FRR_FROM:-}" ]; then
		digest "$(find "$FRR_FROM" -name .git -prune -o -type f -printf '%P %s %T@\n' | sort)"
	elif [ -n "${FRR_FROM:-}" ]; then
		digest "$FRR_FROM"
	else
		{ [ -f "$sources/frr-version" ] && cat "$stamp" 2>/dev/null; } || echo download
	fi
}

mkdir -p "$sources"
step libyang-source trixie "Fetching libyang" fetch_libyang
# Not a step, which would forget the source in use when a new one is refused.
key=$(frr_key)
if [ "$(cat "$stamp" 2>/dev/null)" != "$key" ]; then
	logged sources "Fetching FRR $FRR_RELEASE" fetch_frr
	echo "$key" >"$stamp"
fi
