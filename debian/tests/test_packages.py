# SPDX-License-Identifier: GPL-2.0-or-later
"""The packages' life on one router, in order, from Debian's own FRR on. Run by `./run deb test`."""
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from lab.bgp.families import IPV4
from lab.paths import BUILD, RELEASE
from lab.wait import wait_equal, wait_for

OURS, STOCK = BUILD / "deb", BUILD / "packaging/stock"
RELEASED = BUILD / "packaging/released"
PRODUCT = "libyang3", "frr", "frr-pythontools", "frr-bgpd-ext"
DAEMONS = Path("/etc/frr/daemons")
PREFIX, OTHER = "192.0.2.0/24", "198.51.100.0/24"


def debs(folder, *names):
    """Debian 13 has a libyang of its own."""
    found = [str(path) for name in names for path in folder.glob(f"{name}_*.deb")]
    assert len(found) >= len(names) - 1
    return found


def apt(router, *arguments):
    return router.run_status("env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "--yes",
                             "-oDpkg::Options::=--force-confold", "-oDpkg::Use-Pty=0", *arguments)


def must(result):
    assert result[0] == 0, result[1]


def service(router, action):
    """The daemons inherit the script's output, so it cannot be a pipe."""
    assert router.spawn("frrinit", "/usr/lib/frr/frrinit.sh", action).wait() == 0


def vtysh(router, *commands):
    return router.run("/usr/bin/vtysh", *(word for line in commands for word in ("-c", line)))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def assert_announced(peer, med):
    wait_equal(lambda: peer.routes()[PREFIX].med, med)


def assert_first_announced(peer, med):
    """On a new session, the route never comes in any other form."""
    peer.take()
    peer.connect()
    assert_announced(peer, med)
    assert {route.med for update in peer.take() for _, _, route in update.announced} == {med}


def assert_refused(router, bgpd, module, reason):
    status, output = router.run_status(bgpd, "-M", module, "-C")
    assert status == 1
    assert re.fullmatch(f"bgpd_ext: {reason}: install FRR {RELEASE}\\S* with the .*\n", output)


@pytest.fixture(scope="module")
def router(lab):
    for folder in "/etc", "/usr", "/var":
        kind = subprocess.check_output(["stat", "--file-system", "--format=%T", folder], text=True)
        assert kind == "overlayfs\n", f"{folder} is the machine's own"
    host = lab.host("router", "10.0.0.1")
    host.run("dpkg", "--purge", "--force-depends", "frr")
    shutil.rmtree("/etc/frr", ignore_errors=True)
    return host


@pytest.fixture(scope="module")
def peer(lab, router):
    return lab.speaker("10.0.0.2", 65001, router, connect=False)


def test_debians_own_frr_runs(router, peer):
    must(apt(router, "install", "--no-install-recommends", *debs(STOCK, "frr", "libyang2")))
    edit(DAEMONS, "bgpd=no", "bgpd=yes")
    service(router, "start")
    vtysh(router, "configure", "router bgp 65000", "no bgp ebgp-requires-policy",
          "no bgp network import-check", "neighbor 10.0.0.2 remote-as 65001",
          "address-family ipv4 unicast", f"network {PREFIX}", "end", "write memory")
    assert_first_announced(peer, 0)


def install(router, folder, *options):
    packages = debs(folder, *PRODUCT)
    must(apt(router, "install", *options, *packages))
    fields = "--showformat=${Package} ${Version} ${Depends} ${Provides}"
    for package in packages:
        wanted = router.run("dpkg-deb", "--show", fields, package)
        assert router.run("dpkg-query", "--show", fields, wanted.split()[0]) == wanted
    if "-M ext" not in DAEMONS.read_text():
        edit(DAEMONS, 'bgpd_options="', 'bgpd_options="-M ext ')


def module_version(router):
    return re.search(r"^bgpd_ext +(\S+)", vtysh(router, "show modules"), re.M)[1]


@pytest.mark.skipif(not RELEASED.exists(), reason="the last release is built from the git history")
def test_an_upgrade_from_the_last_release_keeps_its_policies_in_force(router, peer):
    install(router, RELEASED)
    service(router, "restart")
    Path("/etc/frr/policies.json").write_text(json.dumps({"policies": [
        {"distinguisher": 1, "match": {"prefixes": [{"prefix": PREFIX}]}, "set": {"med": 50}}]}))
    vtysh(router, "configure", "router bgp 65000", "address-family ipv4 unicast",
          f"network {OTHER}", "address-family rpd", "policy-file /etc/frr/policies.json",
          f"policy 2 match prefix {OTHER}", "policy 2 set med 60", "policy 2 advertise", "end")
    vtysh(router, "write memory")

    def sent():
        peer.take()
        peer.connect()
        wait_for(lambda: peer.has_end_of_rib(IPV4))
        return {(key, route.med) for update in peer.take() for _, key, route in update.announced}
    assert sent() == {(PREFIX, 50), (OTHER, 60)}
    assert module_version(router) == "0.1.0"
    install(router, OURS)
    service(router, "restart")
    assert debs(OURS, "frr-bgpd-ext")[0].startswith(
        f"{OURS}/frr-bgpd-ext_{module_version(router)}+")
    assert f"FRRouting {RELEASE}" in vtysh(router, "show version")
    assert sent() == {(PREFIX, 50), (OTHER, 60)}
    vtysh(router, "configure", "router bgp 65000", "address-family ipv4 unicast",
          f"no network {OTHER}", "address-family rpd", "no policy-file", "no policy 2", "end")
    vtysh(router, "write memory")


def test_our_packages_replace_it_and_keep_its_configuration(router, peer):
    install(router, OURS)
    service(router, "restart")
    assert_first_announced(peer, 0)
    assert re.search(r"^bgpd_ext ", vtysh(router, "show modules"), re.M)
    assert router.run("ps", "-o", "user=", "-C", "bgpd").split() == ["frr"]


def test_a_saved_policy_is_in_force_after_a_restart(router, peer):
    vtysh(router, "configure", "router bgp 65000", "address-family rpd",
          f"policy 10 match prefix {PREFIX}", "policy 10 set med 160", "policy 10 advertise")
    assert_announced(peer, 160)
    vtysh(router, "write memory")
    sessions = peer.sessions
    service(router, "restart")
    wait_equal(lambda: peer.established, False)
    assert_first_announced(peer, 160)
    assert peer.sessions == sessions + 1


def test_a_reload_changes_the_policy_on_the_same_session(router, peer):
    edit(Path("/etc/frr/frr.conf"), "set med 160", "set med 170")
    service(router, "reload")
    assert_announced(peer, 170)
    assert peer.established


def test_the_module_refuses_another_build_of_the_patched_frr(router):
    assert_refused(router, str(BUILD / "root/sbin/bgpd"),
                   str(next(Path("/usr/lib").glob("*/frr/modules/bgpd_ext.so"))),
                   "the module was built for another build of bgpd")


def test_a_newer_frr_cannot_push_the_module_out(router, peer, tmp_path):
    (tmp_path / "frr/DEBIAN").mkdir(parents=True)
    (tmp_path / "frr/DEBIAN/control").write_text(
        "Package: frr\nVersion: 99\nArchitecture: all\nMaintainer: none\nDescription: empty\n")
    router.run("dpkg-deb", "--build", str(tmp_path / "frr"))
    status, output = apt(router, "install", str(tmp_path / "frr.deb"))
    assert status != 0
    assert 'first take "-M ext" out of bgpd_options in /etc/frr/daemons' in output
    service(router, "restart")
    assert_first_announced(peer, 170)


@pytest.fixture(scope="module")
def rebuilt(router, tmp_path_factory):
    """Our packages, with the control files of another build of the same commit."""
    folder = tmp_path_factory.mktemp("rebuilt")
    for package in map(Path, debs(OURS, *PRODUCT)):
        tree = folder / "tree"
        router.run("dpkg-deb", "--raw-extract", str(package), str(tree))
        control = tree / "DEBIAN/control"
        control.write_text(re.sub(r"(?<=frr-bgpd-build-)\w+", "0" * 40, control.read_text()))
        router.run("dpkg-deb", "-Znone", "--build", str(tree), str(folder / package.name))
        shutil.rmtree(tree)
    return folder


@pytest.mark.parametrize("half, refusal", [
    ("frr", 'first take "-M ext" out of bgpd_options'),
    ("frr-bgpd-ext", "Depends: frr-bgpd-build-" + "0" * 40),
], ids=["frr", "module"])
def test_half_of_a_rebuilt_pair_is_refused(router, rebuilt, half, refusal):
    status, output = apt(router, "install", "--reinstall", "--allow-downgrades",
                         *debs(rebuilt, half))
    assert status != 0
    assert refusal in output
    must(apt(router, "check"))


def test_a_rebuilt_pair_replaces_the_pair_of_the_same_version(router, peer, rebuilt):
    install(router, rebuilt, "--reinstall", "--allow-downgrades")
    service(router, "restart")
    assert_first_announced(peer, 170)


def test_after_removal_frr_runs_on_without_the_policy(router, peer):
    vtysh(router, "configure", "router bgp 65000", "address-family rpd", "no policy 10", "end",
          "write memory")
    edit(DAEMONS, "-M ext ", "")
    must(apt(router, "purge", "frr-bgpd-ext"))
    assert not list(Path("/usr/lib").glob("*/frr/modules/*ext*"))
    service(router, "restart")
    assert_first_announced(peer, 0)
    service(router, "stop")
