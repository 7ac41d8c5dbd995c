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
