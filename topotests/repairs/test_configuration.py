# SPDX-License-Identifier: GPL-2.0-or-later
"""Files that bgpd reads by itself, without vtysh."""
import textwrap

import pytest

from lab.paths import ROOT

UNKNOWN_FAMILIES = """
    bgp route-map delay-timer 1
    router bgp 65000
     bgp router-id 10.0.0.1
     coalesce-time 10
     no bgp network import-check
     neighbor 10.0.0.100 remote-as 65000
     address-family ipv4 unheard-of
      neighbor 10.0.0.100 default-originate
     exit-address-family
     neighbor 10.0.0.100 route-map OUT out
     address-family ipv6 unheard-of
      network 198.51.100.0/24
     address-family ipv4 unicast
      network 192.0.2.0/24
     address-family unheard-of
      ! The block has no end of its own.
      network 203.0.113.0/24
    route-map OUT permit 10
     set metric 7
    """


@pytest.mark.parametrize("indented", [True, False], ids=["indented", "flat"])
def test_the_block_of_an_unknown_family_is_skipped(own_lab, indented):
    router = own_lab.router("r1", "10.0.0.1", "", module=False, start=False,
                            bgpd_options=["-f", "/etc/frr/own.conf"])
    lines = textwrap.dedent(UNKNOWN_FAMILIES).splitlines()
    (router.directory / "own.conf").write_text(
        "".join(f"{line if indented else line.strip()}\n" for line in lines))
    router.start()
    peer = own_lab.speaker("10.0.0.100", 65000, router)
    own_lab.settle()
    assert {prefix: route.med for prefix, route in peer.routes().items()} == {"192.0.2.0/24": 7}


def test_a_dry_run_accepts_a_peer_group(own_lab):
    router = own_lab.router("r1", "10.0.0.1", """
        router bgp 65000
         neighbor clients peer-group
         neighbor clients remote-as 65000
         neighbor 10.0.0.100 peer-group clients
        """, module=False, quick=False, start=False)
    status, output = router.run_status(str(ROOT / "sbin/bgpd"), "-u", "root", "-g", "root",
                                       "--dryrun", "-f", "/etc/frr/frr.conf")
    assert status == 0, output
