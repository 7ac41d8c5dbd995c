#!/usr/bin/env bash
# fuzz.sh [--seconds N] [TARGET...]: runs each fuzz target in turn, for ten minutes by default.
# fuzz.sh --short [TARGET...]: runs a fixed number of inputs from a fixed seed, as a test.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

tree=$build/fuzz
all=(containers metadata nlri update expression policy_file)
# Without stddef.h, FRR defines an offsetof() that UBSan takes for a null pointer.
flags=(-include stddef.h -g -O1 "-fsanitize=address,undefined,fuzzer-no-link" -fno-sanitize-recover=all
	-Wno-microsoft-anon-tag -Wno-error)
export ASAN_OPTIONS=allow_addr2line=1

configure_fuzzers() {
	rm -rf "$tree/objects"
	mkdir -p "$tree/objects"
	cd "$tree/objects"
	PKG_CONFIG_PATH=$root/lib/pkgconfig "$top/configure" --with-frr="$build/frr" CC=clang \
		CFLAGS="${flags[*]}" LDFLAGS="-Wl,-rpath,$root/lib" PYTHON=/usr/bin/python3
}

# fuzz TARGET CORPUS OPTION...: the corpus gains the seeds, and each input that reaches new code.
fuzz() {
	local target=$1 corpus=$2 log=$tree/$1.log
	mkdir -p "$corpus" "$tree/findings"
	printf '  %-12s ' "$target"
	if FUZZ_SEEDS=$corpus "$tree/objects/tests/fuzz/$target" -max_len=4096 -timeout=60 \
		-print_final_stats=1 -artifact_prefix="$tree/findings/$target-" "${@:3}" "$corpus" \
		>"$log" 2>&1; then
		awk '/DONE/ { edges = $4 } /^Done/ { print $2, "inputs in", $5, "s,", edges, "edges" }' "$log"
	else
		echo FAILED
		tail -n 60 "$log" >&2
		return 1
	fi
}

short=false seconds=600
case "${1:-}" in
--short) short=true && shift ;;
--seconds)
	[[ ${2:-} =~ ^[1-9][0-9]*$ ]] || die "--seconds takes a number above 0"
	seconds=$2
	shift 2
	;;
esac
targets=("${@:-${all[@]}}")
for target in "${targets[@]}"; do
	[[ " ${all[*]} " = *" $target "* ]] || die "\"$target\" is not a fuzz target: ${all[*]}"
done

# The short pass runs beside other tests, whose daemons must not have the module reinstalled.
{ $short && [ -f "$build/stamp/module-configure" ]; } || bash "$top/scripts/build.sh"
need_packages clang libclang-rt-dev
step fuzz-configure "$(digest "$top/configure.ac" "$root" "${flags[@]}")" \
	"Configuring the fuzzers" configure_fuzzers
logged fuzz "Building the fuzzers" make -C "$tree/objects" "${targets[@]/#/tests/fuzz/}"

failed=()
for target in "${targets[@]}"; do
	if $short; then
		rm -rf "$tree/short"
		fuzz "$target" "$tree/short" -seed=1 -runs=20000 || failed+=("$target")
	else
		fuzz "$target" "$tree/corpus/$target" -max_total_time="$seconds" || failed+=("$target")
	fi
done
[ "${#failed[@]}" = 0 ] || die "${failed[*]} failed on an input that is in $tree/findings"
