# shellcheck shell=bash
# The last release, taken from git's history into a tree of its own.
# shellcheck source=scripts/steps.sh
: "${top:?source steps.sh first}" "${build:?}"

# The commit that a router may run now.
released=cc195e0
released_tree=$build/released/$released
released_build=$released_tree${build#"$top"}

have_released() {
	git -C "$top" cat-file -e "$released" 2>/dev/null
}

# run_released COMMAND: its own ./run, on our sources of FRR and libyang. A later download may hold
# an update that ours lack.
run_released() {
	mkdir -p "$released_build"/{sources,stamp}
	git -C "$top" archive "$released" | tar -x -C "$released_tree"
	rm -rf "$released_build"/sources/libyang*
	cp -a "$build"/sources/libyang* "$released_build/sources"
	cp "$build/stamp/libyang-source" "$released_build/stamp"
	"$released_tree/run" --frr-source "$build/sources/frr" "$@"
}
