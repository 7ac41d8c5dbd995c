# shellcheck shell=bash
# Logged, resumable set-up steps, and the paths that every script shares.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
jobs=$(nproc)
export MAKEFLAGS=-j$jobs

die() {
	echo "error: $*" >&2
	exit 1
}

# Each FRR has a folder and a patch series of its own. Other people's programs are fetched once.
# shellcheck disable=SC2034 # for the scripts that source this file
use_release() {
	export FRR_RELEASE=$1
	case $1 in
	10.3) build=$top/build patches=$top/frr/patches ;;
	10.7) build=$top/build/frr-10.7 patches=$top/frr/patches-10.7 ;;
	*) die "FRR $1 is not supported: choose 10.3 or 10.7" ;;
	esac
	root=$build/root
}

use_release "${FRR_RELEASE:-10.3}"
tools=$top/build
# shellcheck source=/dev/null
system=$(. /etc/os-release && echo "${VERSION_CODENAME:-}")

need_root() {
	[ "$(id -u)" = 0 ] ||
		die "this needs root, to install Debian packages and create network namespaces"
}

# A digest of the arguments; an argument that names a file stands for its content.
digest() {
	local item
	for item in "$@"; do
		if [ -f "$item" ]; then cat "$item"; else echo "$item"; fi
	done | sha256sum | cut -d' ' -f1
}

# logged NAME TITLE COMMAND...: runs COMMAND into build/log/NAME.log, and shows its end on failure.
logged() {
	local log=$build/log/$1.log title=$2 start=$SECONDS status
	shift 2
	mkdir -p "$build/log"
	printf '  %s ... ' "$title"
	# In a condition the subshell would ignore `set -e`.
	set +e
	(
		set -e
		"$@"
	) >"$log" 2>&1 </dev/null
	status=$?
	set -e
	if [ "$status" != 0 ]; then
		echo failed
		tail -n 40 "$log" >&2
		die "the whole output is in $log"
	fi
	echo "$((SECONDS - start)) s"
}

# step NAME KEY TITLE COMMAND...: like logged, but skipped if it last succeeded with this KEY.
step() {
	local name=$1 key=$2 stamp=$build/stamp/$1
	shift 2
	[ "$(cat "$stamp" 2>/dev/null)" != "$key" ] || return 0
	mkdir -p "$build/stamp"
	rm -f "$stamp"
	logged "$name" "$@"
	echo "$key" >"$stamp"
}

apt_install() {
	export DEBIAN_FRONTEND=noninteractive
	dpkg --configure -a
	apt-get -o DPkg::Lock::Timeout=300 update
	apt-get -o DPkg::Lock::Timeout=300 install -y --no-install-recommends "$@"
}

# The machine's own mirror of Debian, with a slash at its end.
debian_mirror() {
	local mirror
	apt-get -o DPkg::Lock::Timeout=300 update >&2
	# shellcheck disable=SC2016 # apt expands it
	mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $system" 'Label: Debian' |
		sed -n 1p)
	[ -n "$mirror" ] || die "apt has no mirror of Debian for $system; this needs Debian 12 or 13"
	echo "$mirror"
}

# apt_from TYPE SUITE ARGUMENT...: apt-get on another of Debian's suites, with a state of its own.
apt_from() {
	local state=$build/apt mirror options

	mirror=$(debian_mirror)
	rm -rf "$state"
	mkdir -p "$state/lists/partial" "$state/cache/archives/partial"
	echo "$1 [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $2 main" \
		>"$state/sources.list"
	options=(-o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=/dev/null
		-o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache" -o Acquire::Retries=3)
	apt-get "${options[@]}" update
	apt-get "${options[@]}" "${@:3}"
	rm -rf "$state"
}

# need_packages NAME...: installs those that are missing.
need_packages() {
	local package missing=()
	for package in "$@"; do
		[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done
	[ "${#missing[@]}" = 0 ] ||
		logged packages "Installing ${#missing[@]} Debian packages" apt_install "${missing[@]}"
}

# unpack_package FOLDER SUITE PACKAGE: into build/FOLDER, so that no service starts.
unpack_package() {
	rm -rf "${tools:?}/$1"
	mkdir -p "$tools/$1"
	cd "$tools/$1" || return
	apt_from deb "$2" download "$3"
	dpkg-deb -R "$3"_*.deb files
	mv files/* .
	rm -r files "$3"_*.deb
}

# need_tool NAME KEY TITLE COMMAND...: a step that serves every FRR.
need_tool() {
	build=$tools step "$@"
}

need_newer_gobgp() {
	need_tool gobgp trixie-backports "Fetching GoBGP from Debian 13's backports" \
		unpack_package gobgp trixie-backports gobgpd
}
