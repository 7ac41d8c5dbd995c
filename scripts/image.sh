#!/usr/bin/env bash
# image.sh: builds a container image from the packages, as an archive for docker or podman to load.
# image.sh test [PYTEST ARGUMENT...]: then runs two containers from that archive.
set -euo pipefail
# shellcheck source=scripts/steps.sh
. "$(dirname "${BASH_SOURCE[0]}")/steps.sh"

work=$build/image
name=frr-bgpd-ext:$FRR_RELEASE
archive=$work/frr-bgpd-ext-$FRR_RELEASE.tar

# This machine's mirrors of Debian, with its security updates.
mirrors() {
	debian_mirror >/dev/null
	# shellcheck disable=SC2016 # apt expands it
	apt-get indextargets --format 'deb $(REPO_URI) $(CODENAME) main' 'Origin: Debian' \
		'Created-By: Packages' 'Component: main' | grep -E " $system(-security|-updates)? " | sort -u
}

# shellcheck disable=SC2016 # mmdebstrap's shell expands $1
make_layer() {
	mirrors | unshare --mount mmdebstrap --mode=root --variant=apt --format=tar \
		--dpkgopt='path-exclude=/usr/share/man/*' --dpkgopt='path-exclude=/usr/share/locale/*' \
		--include=tini,iputils-ping,procps,less \
		--customize-hook='mkdir "$1/tmp/debs"' \
		--customize-hook="copy-in ${debs[*]@Q} /tmp/debs" \
		--customize-hook='chroot "$1" sh -c "apt-get install -y --no-install-recommends /tmp/debs/*"' \
		--customize-hook='chroot "$1" dpkg-divert --rename --divert /usr/libexec/bgpd /usr/lib/frr/bgpd' \
		--customize-hook="copy-in ${top@Q}/image/bgpd ${top@Q}/image/docker-start /usr/lib/frr" \
		--customize-hook='chown root: "$1/usr/lib/frr/bgpd" "$1/usr/lib/frr/docker-start"' \
		--customize-hook='rm -r "$1/tmp/debs" && : >"$1/etc/resolv.conf" && : >"$1/etc/hostname"' \
		"$system" "$work/layer.tar" -
}

make_image() {
	rm -rf "$work"
	mkdir "$work"
	make_layer
	/usr/bin/python3 "$top/image/pack.py" "$work/layer.tar" "$name" "$archive"
	rm "$work/layer.tar"
}

test_image() {
	bash "$top/scripts/build.sh"
	need_packages crun skopeo umoci
	rm -rf "$work/test"
	bash "$top/scripts/sandbox.sh" "$work/test" \
		timeout --kill-after=10 "${LAB_LIMIT:-1200}" /usr/bin/python3 -m pytest -v \
		-c "$top/topotests/pytest.ini" -p conftest --basetemp=/run/pytest "$top/image" "$@"
}

[ "${1:-test}" = test ] || die "usage: ./run image [test [PYTEST ARGUMENT...]]"
bash "$top/scripts/deb.sh"
need_packages mmdebstrap
mapfile -t debs < <(find "$build/deb" -regex '.*/\(frr\|frr-pythontools\|frr-bgpd-ext\|libyang3\)_.*' | sort)
step image "$(digest "${debs[@]}" "$top"/image/{bgpd,docker-start,pack.py} "${BASH_SOURCE[0]}")" \
	"Building the image" make_image
echo "The image $name is in $archive."
[ $# = 0 ] || test_image "${@:2}"
