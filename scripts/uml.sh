#!/usr/bin/env bash
# uml.sh LOGS COMMAND...: runs COMMAND on User-Mode Linux, whose kernel has VRF devices and MPLS.
#
# It sees this machine's files, can write to LOGS alone, and has no network device.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

kernel=$tools/uml
mkdir -p "$1"
logs=$(realpath "$1")
shift

# Nothing loads a module on demand there.
write_init() {
	cat <<TEXT
#!/bin/bash
export PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/root FRR_RELEASE=$FRR_RELEASE LAB_UML=1
$(for name in "${!LAB_@}"; do declare -p "$name"; done)
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t tmpfs tmpfs /run
mkdir -p /dev/pts /run/kernel/lib
mount -t devpts devpts /dev/pts
ln -s /proc/self/fd /dev/fd
# With the newer system calls, hostfs would ignore the folder, or mount it read-only.
LIBMOUNT_FORCE_MOUNT2=always mount -t hostfs -o ${logs@Q} none ${logs@Q}
ln -s ${kernel@Q}/usr/lib/uml/modules /run/kernel/lib/modules
modprobe -d /run/kernel -a ipv6 overlay veth bridge dummy vrf mpls_router mpls_iptunnel &&
	cd ${PWD@Q} && ${*@Q}
echo \$? >${logs@Q}/uml-status
sync
echo o >/proc/sysrq-trigger
sleep 60
TEXT
}

write_init "$@" >"$logs/uml-init"
chmod +x "$logs/uml-init"
rm -f "$logs/uml-status"
# It signals its whole process group when it ends.
TMPDIR=/dev/shm timeout --kill-after=10 $((${LAB_LIMIT:-1200} + 60)) \
	unshare --net --pid --fork --kill-child setsid --wait \
	"$kernel/usr/bin/linux.uml" mem=3G quiet uml_dir=/dev/shm root=/dev/root rootfstype=hostfs \
	rootflags=/ ro con=null con0=null,fd:1 "init=\"$logs/uml-init\"" </dev/null 2>&1 | sed -u 's/\r$//' || true
[ -s "$logs/uml-status" ] || die "User-Mode Linux ended before the command did"
exit "$(cat "$logs/uml-status")"
