#!/usr/bin/env bash
# sandbox.sh [--frr-suite|--packages] LOGS COMMAND...: runs COMMAND where labs can be built.
#
# It gets its own network, mount and process namespaces, an empty /run, and LOGS at /run/lab. What
# it writes to /etc, /tmp and /var is thrown away, and what it starts ends with it. --frr-suite adds
# the system paths that FRR's own topotests expect. --packages throws away what is written to /usr
# too, and leaves FRR's user and folders for Debian packages to make.
# LAB_ROOT names another installation than build/root, and LAB_DATA the optional outside data.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

if [ "${1:-}" != --inside ]; then
	need_root
	exec unshare --net --mount --pid --uts --fork --kill-child --mount-proc \
		bash "${BASH_SOURCE[0]}" --inside "$@"
fi
shift
[ $$ = 1 ] || die "--inside is for this script's own use"

mode=lab
case $1 in
--frr-suite | --packages) mode=${1#--} && shift ;;
esac
mkdir -p "$1"
logs=$(realpath "$1")
shift

[ "$mode" != packages ] || LAB_ROOT=/usr
LAB_ROOT=$(realpath "${LAB_ROOT:-$root}")
export LAB_ROOT LAB_BUILD=$build LAB_SANDBOX=1 LAB_LOGS=$logs
export PYTHONPATH=$top:$top/topotests:$build/sources/frr/tests/topotests
export PYTHONPYCACHEPREFIX=$build/pycache VTYSH_HISTFILE=/dev/null
export PATH=$LAB_ROOT/bin:/usr/sbin:/usr/bin:/sbin:/bin

# Hides what is written below a folder from the machine.
shadow() {
	mkdir -p "/run/shadow$1/upper" "/run/shadow$1/work"
	chmod --reference="$1" "/run/shadow$1/upper"
	mount -t overlay -o "lowerdir=$1,upperdir=/run/shadow$1/upper,workdir=/run/shadow$1/work" \
		overlay "$1"
}

# The library insists on a file for each daemon, built or not.
lay_out_frr() {
	local daemon
	mkdir -p /usr/lib/frr
	mount -t tmpfs -o mode=755 tmpfs /usr/lib/frr
	ln -s "$LAB_ROOT"/sbin/* /usr/lib/frr
	for daemon in ospfd ospf6d ripd ripngd isisd pimd pim6d pbrd; do
		[ -e "/usr/lib/frr/$daemon" ] || touch "/usr/lib/frr/$daemon"
	done
	ln -sf "$LAB_ROOT/bin/vtysh" /usr/bin/vtysh
}

prepare_for_frr() {
	mkdir -p /run/frr /etc/frr /var/lib/frr /var/log/frr "$LAB_ROOT"
	mount --no-canonicalize --bind "/proc/self/fd/$root_fd" "$LAB_ROOT"
	mount -t tmpfs -o mode=755 tmpfs /etc/frr
	getent group frrvty >/dev/null || groupadd --system frrvty
	getent passwd frr >/dev/null ||
		useradd --system --no-log-init --user-group --groups frrvty --home-dir /nonexistent frr
}

# Opened first, since any of them may lie below a folder that is about to be covered.
exec {logs_fd}<"$logs" {top_fd}<"$top" {root_fd}<"$LAB_ROOT"
mount -t tmpfs -o mode=755 tmpfs /run
shadow /etc
shadow /var
[ "$mode" = lab ] || shadow /usr
shadow /tmp
# A daemon that runs with "-f /dev/null" would replace the machine's device when it saves.
mount --bind /dev/null /dev/null
mkdir -p /run/lab "$top"
mount --no-canonicalize --bind "/proc/self/fd/$logs_fd" /run/lab
mount --no-canonicalize --bind "/proc/self/fd/$top_fd" "$top"
[ "$mode" = packages ] || prepare_for_frr
[ "$mode" != frr-suite ] || lay_out_frr
exec {logs_fd}<&- {top_fd}<&- {root_fd}<&-
cd "$PWD"

# No name server can be reached, so asking one would only cost its timeout.
sed -i 's/^hosts:.*/hosts: files/' /etc/nsswitch.conf
ip link set lo up
# Tests read /proc/net/tcp often, and each read scans the table of sockets. From Linux 6.1 on, a
# lab's namespaces can have small tables of their own in place of the machine's.
sysctl -qew net.ipv4.tcp_child_ehash_entries=4096

# This shell stays, as the process that reaps orphans. Without a trap it would ignore signals.
trap 'exit 130' INT TERM
"$@" <&0 &
wait $!
