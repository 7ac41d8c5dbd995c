# SPDX-License-Identifier: GPL-2.0-or-later
"""A bgpd that runs without the module, or that the module does not fit."""
import re
import textwrap

import pytest

from configuration.terminal import attempt, load
from lab.paths import RELEASE, ROOT

ADVICE = 'add "-M ext" to bgpd_options'
BUILD_ID_NOTE = re.compile(b"(?<=\x04\0\0\0\x14\0\0\0\x03\0\0\0GNU\0).{20}", re.S)


@pytest.fixture(scope="module")
def router(lab):
    return lab.router("r", "10.0.0.1", """
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.0.100 remote-as 65001
         neighbor 10.0.0.101 remote-as 65001
         address-family ipv4 unicast
          neighbor 10.0.0.100 activate
        """, module=False)


@pytest.mark.parametrize("commands", [
    "bgp ext container-length includes-header", "debug bgp ext rpd", "do show bgp rpd",
    "do rpd reload", "router bgp 65000\nneighbor 10.0.0.100 rpd exempt",
    "router bgp 65000\naddress-family rpd",
    "router bgp 65000\naddress-family ipv4 unicast\nneighbor 10.0.0.100 rt-constraint",
    "router bgp 65000\naddress-family ipv4 rt-constraint\nneighbor 10.0.0.100 default-originate"])
def test_a_command_gets_one_line_that_says_what_to_do(router, commands):
    before = router.running_config()
    status, output = attempt(router, commands)
    assert status != 0 and ADVICE in output and len(output.splitlines()) == 1
    assert router.running_config() == before


def test_so_does_a_show_command(router):
    assert ADVICE in router.vtysh("show bgp rpd", check=False)


@pytest.mark.parametrize("ending", ["exit-address-family", "exit", "!"])
def test_a_files_blocks_are_refused_whole(lab, router, ending):
    peer = lab.speaker("10.0.0.100", 65001, router)
    before = router.running_config()
    status, output = load(router, f"""
        router bgp 65000
         address-family ipv4 rt-constraint
          neighbor 10.0.0.101 activate
          neighbor 10.0.0.100 default-originate
         {ending}
         address-family rpd
          neighbor 10.0.0.100 maximum-prefix 1
          neighbor 10.0.0.100 next-hop-self
          policy 10 deny
         {ending}
         address-family ipv4 unicast
          network 192.0.2.0/24
         exit-address-family
        exit""")
    assert status != 0 and output.count(ADVICE) == 1
    wanted = before.replace("  neighbor 10.0.0.100 activate\n",
                            "  network 192.0.2.0/24\n  neighbor 10.0.0.100 activate\n")
    assert router.running_config() == wanted
    lab.settle()
    assert list(peer.routes()) == ["192.0.2.0/24"]
    peer.close()
    router.configure("router bgp 65000", "address-family ipv4 unicast", "no network 192.0.2.0/24")


def test_so_are_those_of_a_file_that_bgpd_reads_itself(own_lab):
    router = own_lab.router("own", "10.0.0.1", "", module=False, start=False,
                            bgpd_options=["-f", "/etc/frr/own.conf"])
    (router.directory / "own.conf").write_text(textwrap.dedent("""
        router bgp 65000
         neighbor 10.0.0.100 remote-as 65000
         address-family ipv4 rt-constraint
          neighbor 10.0.0.100 default-originate
         exit-address-family
         neighbor 10.0.0.100 description kept
         address-family rpd
          neighbor 10.0.0.100 maximum-prefix 1
        ip prefix-list KEPT seq 5 permit any
        """))
    router.start()
    config = router.show("show running-config") + router.show("show ip prefix-list")
    assert "description kept" in config and "KEPT" in config
    assert "default-originate" not in config and "maximum-prefix" not in config


@pytest.mark.parametrize("alter, reason", [
    (lambda program: BUILD_ID_NOTE.sub(bytes(20), program),
     "the module was built for another build of bgpd"),
    (lambda program: program.replace(b"_hook_bgp_config_changed", b"_hook_bgp_config_CHANGED"),
     "this is not a patched bgpd"),
], ids=["another build", "no hooks"])
def test_a_bgpd_that_does_not_fit_is_refused_in_one_line(router, alter, reason):
    program = router.directory / "other-bgpd"
    program.write_bytes(alter((ROOT / "sbin/bgpd").read_bytes()))
    program.chmod(0o755)
    status, output = router.run_status(str(program), "-M", "ext", "-u", "root", "-g", "root", "-C")
    program.unlink()
    assert status == 1
    assert re.fullmatch(f"bgpd_ext: {reason}: install FRR {RELEASE}\\S* with the patches of .*\n",
                        output)
