# SPDX-License-Identifier: GPL-2.0-or-later
"""What a neighbor inherits as it joins a peer group."""
from lab.bgp.families import IPV4
from repairs.announcer import P, Q, Announcer
from repairs.preload import replace_free

SITE = bytes.fromhex("0003 fde8 00000009")


def test_a_groups_site_of_origin_outlasts_a_member(own_lab, tmp_path, monkeypatch):
    replace_free("fill_freed", tmp_path, monkeypatch)
    r1 = Announcer(own_lab, "neighbor SITE activate\nneighbor SITE soo 65000:9",
                   instance="neighbor SITE peer-group\nneighbor SITE remote-as 65009")
    r1.source.announce(IPV4, P, extended=[SITE])
    r1.source.announce(IPV4, Q)
    r1.router.configure("router bgp 65000", "neighbor 10.0.3.1 peer-group SITE",
                        "neighbor 10.0.3.2 peer-group SITE", "no neighbor 10.0.3.1", check=False)
    own_lab.settle()
    assert r1.held(own_lab.speaker("10.0.3.2", 65009, r1.router)) == {Q}


def test_a_member_that_dials_offers_its_groups_dynamic_capability(own_lab):
    listener = own_lab.router("listener", "10.0.0.2", """
        router bgp 65002
         neighbor 10.0.0.1 remote-as 65001
         neighbor 10.0.0.1 passive
         neighbor 10.0.0.1 capability dynamic
        """, module=False)
    own_lab.router("member", "10.0.0.1", """
        router bgp 65001
         neighbor GROUP peer-group
         neighbor GROUP remote-as 65002
         neighbor GROUP capability dynamic
         neighbor 10.0.0.2 peer-group GROUP
        """, module=False)
    listener.wait_established()
    assert listener.json("show bgp neighbors")["10.0.0.1"]["neighborCapabilities"][
        "dynamic"] == "advertisedAndReceived"
