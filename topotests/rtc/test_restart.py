# SPDX-License-Identifier: GPL-2.0-or-later
"""A restarting reflector sends no End-of-RIB while its memberships may still grow."""
import pytest

from lab.bgp.families import DEFAULT_MEMBERSHIP, RTC, VPNV4, membership
from lab.bgp.messages import graceful_restart
from lab.wait import wait_for

WANTED = membership(65000, "65000:1")


@pytest.mark.parametrize("second, families, expected", [
    ("bgp listen range 10.0.1.0/24 peer-group pe", [VPNV4, RTC], WANTED),
    ("bgp listen range 10.0.1.0/24 peer-group old", [VPNV4], DEFAULT_MEMBERSHIP),
    ("neighbor 10.0.1.2 peer-group old", [VPNV4], DEFAULT_MEMBERSHIP),
], ids=["listen range", "unconverted range", "unconverted neighbor"])
def test_what_a_later_neighbor_causes_comes_before_end_of_rib(own_lab, second, families, expected):
    router = own_lab.router("rr", "10.0.0.1", f"""
        router bgp 65000
         bgp graceful-restart
         bgp graceful-restart preserve-fw-state
         bgp graceful-restart restart-time 12
         neighbor pe peer-group
         neighbor pe remote-as internal
         neighbor old peer-group
         neighbor old remote-as internal
         neighbor 10.0.0.2 peer-group pe
         {second}
         address-family ipv4 vpn
          neighbor pe activate
          neighbor pe route-reflector-client
          neighbor old activate
          neighbor old route-reflector-client
         address-family ipv4 rt-constraint
          neighbor pe activate
          neighbor pe route-reflector-client
        """)
    first = own_lab.speaker("10.0.0.2", 65000, router, [VPNV4, RTC], connect=False,
                            capabilities=[graceful_restart([VPNV4, RTC], 120)])
    wait_for(first.try_connect)
    first.end_of_rib(VPNV4, RTC)
    own_lab.settle()
    assert not first.has_end_of_rib(RTC)

    later = own_lab.speaker("10.0.1.2", 65000, router, families, connect=False)
    wait_for(later.try_connect)
    if RTC in families:
        later.announce(RTC, WANTED)
    later.end_of_rib(*families)
    wait_for(lambda: first.has_end_of_rib(RTC))
    events = [event for update in first.updates for event in (
        *(key for _, key, _ in update.announced), update.end_of_rib)]
    assert events.index(expected) < events.index(RTC)
