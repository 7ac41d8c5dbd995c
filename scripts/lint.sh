#!/usr/bin/env bash
# lint.sh [FILE|FOLDER...]: runs each linter on the files of its kind, by default on all of them.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

failed=()

# check TOOL FILE...: runs the function of that name, if there are files for it.
check() {
	[ $# -gt 1 ] || return 0
	echo "  $1: $(($# - 1)) files"
	"run_${1//-/_}" "${@:2}" || failed+=("$1")
}

run_clang_format() {
	clang-format-14 --dry-run --Werror "$@"
}

# With the flags of the build, whose generated headers the sources include.
run_clang_tidy() {
	local flags
	# shellcheck disable=SC2016 # make expands it
	flags=$(make -s -C "$build/module" lint-flags \
		--eval 'lint-flags: ; @echo $(DEFS:-DEXT_VERSION%=) $(AM_CPPFLAGS) $(CMOCKA_CFLAGS)')
	# shellcheck disable=SC2086 # a list of words
	printf '%s\0' "${@/#/$top/}" | env -C "$build/module" xargs -0 -P "$jobs" -I{} \
		clang-tidy-14 --quiet {} -- $flags -DEXT_VERSION='""' -std=gnu11 -fms-extensions \
		-Wno-microsoft-anon-tag -fno-caret-diagnostics
}

run_floors() {
	/usr/bin/python3 "$top/scripts/floors.py" "$@"
}

run_flake8() {
	/usr/bin/python3 -m flake8 "$@"
}

run_mypy() {
	/usr/bin/python3 -m mypy --no-error-summary "$@"
}

run_shellcheck() {
	shellcheck --external-sources "$@"
}

paths=()
for path in "$@"; do
	[ -e "$path" ] || die "$path does not exist"
	paths+=("$(realpath --relative-to="$top" "$path")")
done
cd "$top"

c_files=() c_sources=() python_files=() python_sources=() shell_files=()
while read -r file; do
	file=${file#./}
	case $file in
	*.c) c_files+=("$file") c_sources+=("$file") ;;
	*.h) c_files+=("$file") ;;
	*/test_*.py) python_files+=("$file") ;;
	*.py) python_files+=("$file") python_sources+=("$file") ;;
	*.sh) shell_files+=("$file") ;;
	*) if head -n 1 "$file" | grep -qaE '^#!.*\b(ba)?sh\b'; then shell_files+=("$file"); fi ;;
	esac
done < <(find "${paths[@]:-.}" \( -path ./build -o -name .git -o -name build-aux -o -name m4 \
	-o -name autom4te.cache -o -name 'configure' -o -name 'configure~' \) -prune -o -type f -print |
	sort)

[ "${#c_sources[@]}" = 0 ] || bash "$top/scripts/build.sh"
need_packages clang-format-14 clang-tidy-14 python3-flake8 python3-mypy python3-pytest shellcheck

check clang-format "${c_files[@]}"
check floors "${c_files[@]}"
check clang-tidy "${c_sources[@]}"
check flake8 "${python_files[@]}"
check mypy "${python_sources[@]}"
check shellcheck "${shell_files[@]}"
[ "${#failed[@]}" = 0 ] || die "${failed[*]} found faults"
echo "No faults."
