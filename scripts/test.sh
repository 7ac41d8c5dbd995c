#!/usr/bin/env bash
# test.sh: runs the tests. test.sh PATH [PYTEST ARGUMENT...]: runs those topotests alone.
# test.sh unit: those that need no daemon.
# test.sh ours: runs all of our own topotests. test.sh core: those that depend most on the FRR.
# test.sh frr [NAME...]: runs FRR's own topotests, by default the chosen ones, with the module.
# test.sh frr-all [FILE...]: each of FRR's BGP topotests that passes unpatched must pass with the module.
# test.sh unpatched: checks that each test which a repair names fails on FRR without our patches.
# test.sh frr-vpn: those of FRR's that need User-Mode Linux, where each takes minutes.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

# A topotest mostly waits, so more of them run at once than there are processors.
parallel=${LAB_JOBS:-$((jobs + 3))}
frr_topotests=$build/sources/frr/tests/topotests
longest=(manual/test_pages.py configuration/test_replacement.py tooling/test_bench.py)
needs_uml=$top/topotests/frr_suite/on_uml.txt
pytest=(timeout --kill-after=10 "${LAB_LIMIT:-1200}" /usr/bin/python3 -m pytest
	--junitxml=/run/lab/results.xml)

# sandboxed NAME TEST MODE COMMAND...: on User-Mode Linux, if TEST needs VRF devices or MPLS.
sandboxed() {
	local command=(bash "$top/scripts/sandbox.sh" ${3:+"$3"} "$logs/$1" "${@:4}")
	if [[ $2 =~ topotests/forwarding(/|$) ]] || grep -qxF -e "${2#"$frr_topotests"/}" "$needs_uml"; then
		command=(bash "$top/scripts/uml.sh" "$logs/$1" "${command[@]}")
	fi
	"${command[@]}"
}

# ours NAME PATH ARGUMENT...
ours() {
	sandboxed "$1" "$2" "" "${pytest[@]}" -c "$top/topotests/pytest.ini" --basetemp=/run/lab/tmp "${@:2}"
}

# upstream_style NAME FOLDER: a topotest that runs under FRR's own conftest.py.
upstream_style() {
	local plugins=(-p frr_suite.plugin -p no:cacheprovider)
	[[ $2 = "$frr_topotests"/* ]] || plugins+=(-p conftest --noconftest)
	sandboxed "$1" "$2" --frr-suite env -C "$frr_topotests" "${pytest[@]}" -c pytest.ini \
		"${plugins[@]}" --rundir=/run/lab --tb=short --show-capture=no "${@:2}"
}

# no_worse NAME FILE: many need daemons that we do not build, or more than this kernel has.
no_worse() {
	upstream_style "$@" -x && return
	mv "$logs/$1/results.xml" "$logs/$1/with-module.xml" || true
	! LAB_ROOT=$build/unpatched/root LAB_MODULE=no upstream_style "$1/unpatched" "$2" -x || return 1
	echo '<testsuite><testcase name="'"$1"'"><skipped message="it fails on unpatched FRR too"/>' \
		'</testcase></testsuite>' >"$logs/$1/results.xml"
}

unit_tests() {
	make -C "$build/module" check VERBOSE=1
}

# suite NAME COMMAND...: runs COMMAND in the background once there is room, and reports on it.
suite() {
	while [ "$(jobs -pr | wc -l)" -ge "$parallel" ]; do wait -n || true; done
	mkdir -p "$logs/$1"
	(
		start=$SECONDS status=0 verdict=ok
		"${@:2}" >"$logs/$1/output" 2>&1 </dev/null || status=$? verdict=FAILED
		echo "$status" >"$logs/$1/status"
		printf '  %-6s %-50s %4d s\n' "$verdict" "$1" $((SECONDS - start))
	) &
}

names_in() {
	grep -ho '^[a-z][^ ]*' "$@"
}

frr_suites() {
	local name path names=("$@")
	[ $# != 0 ] || mapfile -t names < <(names_in "$top/topotests/frr_suite/chosen.txt")
	for name in "${names[@]}"; do
		path=$top/topotests/frr_suite/$name
		[ -e "$path" ] || path=$frr_topotests/$name
		[ -e "$path" ] || die "FRR has no topotest $name"
		name=frr-${name//\//-}
		suite "$name" upstream_style "$name" "$path"
	done
}

all_frr_suites() {
	local file name files=("$@")
	[ $# != 0 ] || mapfile -t files < <(cd "$frr_topotests" && find bgp* -name 'test_*.py' | sort |
		grep -vxF "$(names_in "$top/topotests/frr_suite/left_out.txt")")
	for file in "${files[@]}"; do
		name=${file%.py}
		suite "${name//\//-}" no_worse "${name//\//-}" "$frr_topotests/$file"
	done
}

# our_suites [FILE...]: by default all. The longest start first, so that none runs alone at the end.
our_suites() {
	local file name files=("$@")
	[ $# != 0 ] || mapfile -t files < <(
		printf '%s\n' "${longest[@]}"
		find "$top/topotests" -name frr_suite -prune -o -name 'test_*.py' -printf '%P\n' | sort |
			grep -vxF "${longest[@]/#/-e}"
	)
	for file in "${files[@]}"; do
		name=${file%.py}
		suite "${name//\//-}" ours "${name//\//-}" "$top/topotests/$file"
	done
}

# fails NAME TEST: an error in the test's set-up, or a test that is not found, does not count.
fails() {
	ours "$@" || true
	mv "$logs/$1/results.xml" "$logs/$1/expected.xml"
	grep -q '<failure' "$logs/$1/expected.xml" || die "$2 does not fail on FRR without our patches"
}

# test_no_harm.py is the control and must pass. A broken lab would make every other test fail too.
unpatched_suites() {
	local test name
	export LAB_ROOT=$build/unpatched/root LAB_TIMEOUT=${LAB_TIMEOUT:-20}
	our_suites repairs/test_no_harm.py
	while read -r test; do
		name=fails-${test##*::test_}
		suite "$name" fails "$name" "$top/$test"
	done < <(cd "$patches" && names_in series | xargs cat |
		sed -En "s/^Test: ([^ ]+)( \($FRR_RELEASE\))?$/\1/p" | sort -u)
}

fetch_pmacct() {
	unpack_package pmacct "$system" pmacct
	DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 satisfy -y \
		--no-install-recommends "$(sed -n 's/^Depends: //p' DEBIAN/control)"
}

all_suites() {
	suite unit unit_tests
	suite fuzz bash "$top/scripts/fuzz.sh" --short
	frr_suites
	our_suites
}

bash "$top/scripts/build.sh"
[ "${1:-}" != unit ] || exec make -s -C "$build/module" check VERBOSE=1
[[ ${1:-} =~ ^frr(-vpn)?$ ]] || bash "$top/scripts/unpatched.sh"
need_packages procps gdb gobgpd exabgp tshark iputils-ping gnuplot-nox python3-jsonschema kmod \
	git quilt python3-prometheus-client
for suite in bookworm trixie; do
	need_tool "exporter-$suite" "$suite" "Fetching Prometheus's FRR exporter from $suite" \
		unpack_package "exporter-$suite" "$suite" prometheus-frr-exporter
done
need_tool prometheus bookworm "Fetching promtool" unpack_package prometheus bookworm prometheus
need_tool pmacct "$system" "Fetching pmacct" fetch_pmacct
need_tool uml "$system" "Fetching User-Mode Linux" unpack_package uml "$system" user-mode-linux
need_newer_gobgp

# The logs of the last ten runs are kept.
mkdir -p "$build/test"
find "$build/test" -mindepth 1 -maxdepth 1 -type d -mmin +60 | sort | head -n -10 | xargs -rd '\n' rm -rf
logs=$(mktemp -d "$build/test/$(date +%Y%m%d-%H%M%S)-XXX")
ln -sfn "${logs##*/}" "$build/test/latest"

case "${1:-}" in
"") all_suites ;;
ours) our_suites ;;
core) mapfile -t names < <(names_in "$top/topotests/core.txt") && our_suites "${names[@]}" ;;
unpatched) unpatched_suites ;;
frr-vpn) mapfile -t names < <(names_in "$needs_uml") && frr_suites "${names[@]}" ;;
frr-all) all_frr_suites "${@:2}" ;;
frr) frr_suites "${@:2}" ;;
*)
	status=0
	ours chosen "$@" || status=$?
	echo "$status" >"$logs/chosen/status"
	;;
esac
wait
/usr/bin/python3 "$top/scripts/tally.py" "$logs"
