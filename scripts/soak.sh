#!/usr/bin/env bash
# soak.sh [ARGUMENT...]: runs the soak in a sandbox; --help lists the options.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

bash "$top/scripts/build.sh"
bash "$top/scripts/unpatched.sh"

mkdir -p "$build/soak"
logs=$(mktemp -d "$build/soak/$(date +%Y%m%d-%H%M%S)-XXX")
ln -sfn "${logs##*/}" "$build/soak/latest"
exec bash "$top/scripts/sandbox.sh" "$logs" /usr/bin/python3 -m soak "$@"
