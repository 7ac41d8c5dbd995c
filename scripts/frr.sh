# shellcheck shell=bash
# Configures FRR and the module. Each kind of build has a folder, with frr/, module/ and root/ in it.
# shellcheck source=scripts/steps.sh
: "${top:?source steps.sh first}" "${root:?}"

frr_options=(
	--sysconfdir=/etc --localstatedir=/var
	--disable-doc --disable-static --enable-multipath=256
	--disable-{babeld,bfdd,eigrpd,fabricd,isisd,ldpd,nhrpd,ospfd,ospf6d,ospfapi,ospfclient}
	--disable-{pathd,pbrd,pimd,pim6d,ripd,ripngd,vrrpd}
)

# configure_for PREFIX CONFIGURE OPTION...
configure_for() {
	"${@:2}" --prefix="$1" PYTHON=/usr/bin/python3 PKG_CONFIG_PATH="$1/lib/pkgconfig" \
		LDFLAGS="-L$1/lib -Wl,-rpath,$1/lib"
}

# A copy, because a search path into the main root would find its libfrr too.
copy_libyang() {
	mkdir -p "$1/lib/pkgconfig" "$1/bin"
	cp "$root/bin/yanglint" "$1/bin"
	cp -a "$root"/lib/libyang.so* "$1/lib"
	sed "s|^libdir=.*|libdir=$1/lib|" "$root/lib/pkgconfig/libyang.pc" >"$1/lib/pkgconfig/libyang.pc"
}

# configure_frr FOLDER OPTION...
configure_frr() {
	[ "$1/root" = "$root" ] || copy_libyang "$1/root"
	cd "$1/frr" || return
	./bootstrap.sh
	configure_for "$1/root" ./configure "${frr_options[@]}" "${@:2}"
}

# configure_module FOLDER OPTION...
configure_module() {
	autoreconf --install "$top"
	rm -rf "$1/module"
	mkdir -p "$1/module"
	cd "$1/module" || return
	configure_for "$1/root" "$top/configure" --with-frr="$1/frr" "${@:2}"
}
