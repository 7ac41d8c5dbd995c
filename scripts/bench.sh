#!/usr/bin/env bash
# bench.sh [ARGUMENT...]: runs the benchmarks in a sandbox; --help lists the rows and options.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

bash "$top/scripts/build.sh"
need_packages gnuplot-nox linux-perf
need_newer_gobgp

mkdir -p "$build/bench"
logs=$(mktemp -d "$build/bench/$(date +%Y%m%d-%H%M%S)-XXX")
ln -sfn "${logs##*/}" "$build/bench/latest"
exec bash "$top/scripts/sandbox.sh" "$logs" /usr/bin/python3 -m bench "$@"
