# SPDX-License-Identifier: GPL-2.0-or-later
"""The attributes of a route that an advertise-map permits and a later check refuses."""
from lab.bgp.families import IPV4
from repairs.announcer import A, Announcer

TABLE = [f"30.0.{n}.0/24" for n in range(50)]
LLGR_STALE = "65535:6"
ANY = "route-map any permit 10\nexit"


def test_the_scan_of_an_advertise_map_frees_the_attributes_of_a_refused_route(own_lab):
    """bgpd rewrites the AS path, and then refuses a stale route to a neighbor without LLGR."""
    r1 = Announcer(own_lab, f"neighbor {A} remove-private-AS",
                   instance="bgp graceful-restart-disable", top=ANY, external=True)
    r1.source.announce(IPV4, *TABLE, as_path="64512", communities=[LLGR_STALE])
    peer = r1.join(A)
    before = r1.blocks("BGP aspath")
    r1.configure(f"neighbor {A} advertise-map any exist-map any")
    assert r1.held(peer) == set()
    assert r1.blocks("BGP aspath") == before


def test_the_scan_of_an_advertise_map_frees_the_attributes_of_a_refused_aggregate(own_lab):
    """bgpd rewrites the AS path, and then finds the neighbor's AS in an AS_SET."""
    r1 = Announcer(own_lab,
                   f"neighbor {A} remove-private-AS all\naggregate-address 30.0.0.0/16 as-set",
                   instance="bgp reject-as-sets", top=ANY, external=True)
    r1.source.announce(IPV4, TABLE[1], as_path="65001")
    r1.source.announce(IPV4, TABLE[2], as_path="7")
    r1.join(A)
    before = r1.blocks("BGP aspath")
    r1.configure(f"neighbor {A} advertise-map any exist-map any")
    assert r1.blocks("BGP aspath") == before
