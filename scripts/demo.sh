#!/usr/bin/env bash
# Builds everything and runs the demo; also reaches and stops a lab that --keep has left up.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

kept=$build/demo/kept

usage() {
	cat <<'TEXT'
Usage: ./run demo [--routes FILE] [--keep]
       ./run demo --vtysh ROUTER [ARGUMENT...]
       ./run demo --stop

  --routes FILE    AS1 also announces these: the output of `bgpdump -m`, plain or gzipped
  --keep           leave the lab up
  --vtysh ROUTER   open vtysh on a router of that lab
  --stop           stop that lab
TEXT
}

# A kept lab holds the lock for as long as it lives.
is_up() {
	[ -e "$kept/lock" ] && ! flock --nonblock "$kept/lock" true
}

stop_lab() {
	touch "$kept/stop"
	flock --timeout 300 "$kept/lock" true || die "the lab did not stop; see $kept"
}

open_vtysh() {
	is_up || die "no lab is up; start one with ./run demo --keep"
	[ -S "$kept/figure1/$1/bgpd.vty" ] ||
		die "the routers are controller, reflector, A, B, C, X and Y"
	# From within the folder, since a socket's whole path may be too long.
	cd "$kept/figure1/$1"
	exec "${LAB_ROOT:-$root}/bin/vtysh" --vty_socket . --config_dir . "${@:2}"
}

# The lab goes on in the background, and its story is shown until it is ready or has failed.
run_and_keep() {
	local lab
	if is_up; then
		echo "Stopping the lab that was kept before."
		stop_lab
	fi
	rm -rf "$kept"
	mkdir -p "$kept"
	: >"$kept/output"
	trap 'touch "$kept/stop"; exit 130' INT TERM
	setsid --wait flock "$kept/lock" bash "$top/scripts/sandbox.sh" "$kept" "$@" --keep \
		>"$kept/output" 2>&1 </dev/null &
	lab=$!
	while [ ! -e "$kept/ready" ] && kill -0 "$lab" 2>/dev/null; do sleep 0.2; done &
	tail -n +1 -f -s 0.2 --pid=$! "$kept/output"
	[ -e "$kept/ready" ] || die "the logs are in $kept"
}

run_once() {
	local logs
	logs=$(mktemp -d "$build/demo/run-XXXX")
	bash "$top/scripts/sandbox.sh" "$logs" "$@" || die "the logs are in $logs"
	rm -rf "$logs"
}

command=(/usr/bin/python3 -u -m demo)
runner=run_once
while [ $# != 0 ]; do
	case $1 in
	--routes=*) set -- --routes "${1#*=}" "${@:2}" && continue ;;
	--routes)
		[ $# -gt 1 ] || die "--routes needs a file"
		if [ ! -r "$2" ] || [ -d "$2" ]; then die "cannot read the file $2"; fi
		command+=(--routes "$2")
		shift
		;;
	--keep) runner=run_and_keep ;;
	--vtysh)
		need_root
		open_vtysh "${2:-}" "${@:3}"
		;;
	--stop)
		need_root
		if is_up; then stop_lab && echo "The lab has stopped."; else echo "No lab is up."; fi
		exit
		;;
	-h | --help) usage && exit ;;
	*) usage >&2 && exit 2 ;;
	esac
	shift
done

bash "$top/scripts/build.sh"
mkdir -p "$build/demo"
$runner "${command[@]}"
