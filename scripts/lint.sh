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

# The flags of the build, whose generated headers the sources include.
compiler_flags() {
	# shellcheck disable=SC2016 # make expands it
	make -s -C "$build/module" lint-flags \
		--eval 'lint-flags: ; @echo $(DEFS:-DEXT_VERSION%=) $(AM_CPPFLAGS) $(CMOCKA_CFLAGS)'
	echo '-DEXT_VERSION="" -std=gnu11 -fms-extensions -Wno-microsoft-anon-tag -fno-caret-diagnostics'
}

# with_clang TOOL OPTION... -- FILE...: on each file by itself.
with_clang() {
	local command=()
	while [ "$1" != -- ]; do command+=("$1") && shift; done
	shift
	# shellcheck disable=SC2046 # a list of words
	printf '%s\0' "${@/#/$top/}" |
		env -C "$build/module" xargs -0 -P "$jobs" -I{} "${command[@]}" {} -- $(compiler_flags)
}

run_clang_tidy() {
	with_clang clang-tidy-14 --quiet -- "$@"
}

# In FRR 10.7 a struct attr owns a block on the heap, which such a copy would share and then free.
run_attr_copies() {
	local found query='match implicitCastExpr(isExpansionInFileMatching("bgpd_ext/|vtysh_cmds/"),
		hasCastKind("CK_LValueToRValue"), hasType(recordDecl(hasName("attr"))))'
	found=$(with_clang clang-query-14 -c "${query//$'\n'/}" -- "$@") || return
	! sed -n 's/: note: "root" binds here/: error: copy a struct attr with attr_copy()/p' <<<"$found" |
		grep .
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

[ "$system" = bookworm ] || die "lint needs Debian 12, whose clang-format 14 defines the layout"

paths=()
for path in "$@"; do
	[ -e "$path" ] || die "$path does not exist"
	paths+=("$(realpath --relative-to="$top" "$path")")
done
cd "$top"

c_files=() c_sources=() attr_sources=() python_files=() python_sources=() shell_files=()
while read -r file; do
	file=${file#./}
	case $file in
	*/release_"${FRR_RELEASE/./_}".c) c_files+=("$file") c_sources+=("$file") ;;
	*/release_*.c) c_files+=("$file") ;;
	*.c)
		c_files+=("$file") c_sources+=("$file")
		if grep -q attr "$file"; then attr_sources+=("$file"); fi
		;;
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
need_packages clang-{format,tidy,tools}-14 python3-{flake8,mypy,pytest,prometheus-client} shellcheck

check clang-format "${c_files[@]}"
check floors "${c_files[@]}"
check clang-tidy "${c_sources[@]}"
check attr-copies "${attr_sources[@]}"
check flake8 "${python_files[@]}"
check mypy "${python_sources[@]}"
check shellcheck "${shell_files[@]}"
[ "${#failed[@]}" = 0 ] || die "${failed[*]} found faults"
echo "No faults."
