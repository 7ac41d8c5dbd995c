#!/usr/bin/env bash
# soak.sh [network|slips] [ARGUMENT...]: runs a soak in a sandbox; --help lists the options.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

bash "$top/scripts/build.sh"
if [[ ${1:-} =~ ^(network|slips)$ ]]; then
	package=soak.$1
	shift
else
	package=soak
	bash "$top/scripts/unpatched.sh"
fi

mkdir -p "$build/soak"
logs=$(mktemp -d "$build/soak/$(date +%Y%m%d-%H%M%S)-XXX")
ln -sfn "${logs##*/}" "$build/soak/latest"
exec bash "$top/scripts/sandbox.sh" "$logs" /usr/bin/python3 -m "$package" "$@"
