# SPDX-License-Identifier: GPL-2.0-or-later
"""`default-originate`, and the default route of the table."""
import pytest

from lab.bgp.families import IPV4
from lab.paths import RELEASE
from repairs.announcer import A, B, DEFAULT, P, Announcer

FOR_A, FOR_B = f"neighbor {A} default-originate", f"neighbor {B} default-originate"
ANY = "route-map any permit 10\nexit"


def test_the_default_route_is_withdrawn_after_another_members_refresh(own_lab):
    r1 = Announcer(own_lab, f"{FOR_A}\n{FOR_B}")
    asking, other = r1.join_both()
    asking.request_refresh(IPV4)
    assert r1.held(other) == {DEFAULT}
    r1.configure(f"no {FOR_B}")
    assert r1.held(other) == set()


def test_the_default_route_is_withdrawn_after_another_member_got_a_route_map(own_lab):
    r1 = Announcer(own_lab, f"{FOR_A}\n{FOR_B}", top=ANY)
    _, other = r1.join_both()
    r1.configure(f"{FOR_A} route-map any")
    assert r1.held(other) == {DEFAULT}
    r1.configure(f"no {FOR_B}")
    assert r1.held(other) == set()


def test_the_tables_default_route_returns_when_default_originate_ends(own_lab):
    r1 = Announcer(own_lab)
    r1.source.announce(IPV4, DEFAULT, med=7)
    peer = r1.join(A)
    r1.configure(FOR_A)
    own_lab.settle()
    assert peer.routes()[DEFAULT].med == 0
    r1.configure(f"no {FOR_A}")
    assert r1.held(peer) == {DEFAULT}
    assert peer.routes()[DEFAULT].med == 7


def test_a_queued_default_route_of_the_table_does_not_replace_the_originated_one(own_lab):
    r1 = Announcer(own_lab)
    peer = r1.join(A)
    r1.stall(peer)
    r1.source.announce(IPV4, DEFAULT, med=7)
    r1.catch_up(r1.source)
    r1.configure(FOR_A)
    r1.release(peer)
    assert peer.routes()[DEFAULT].med == 0


def test_with_add_path_the_originated_default_route_replaces_the_tables(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} addpath-tx-all-paths")
    r1.source.announce(IPV4, DEFAULT, med=7)
    peer = r1.join(A, add_path=[IPV4])
    r1.configure(FOR_A)
    r1.source.withdraw(IPV4, DEFAULT)
    own_lab.settle()
    assert [route.med for route in peer.routes().values()] == [0]


def test_the_node_of_the_tables_default_route_is_freed(own_lab):
    r1 = Announcer(own_lab)
    peer = r1.join(A)
    before = r1.blocks("BGP node")
    r1.configure(FOR_A)
    r1.source.announce(IPV4, DEFAULT)
    own_lab.settle()
    r1.configure(f"neighbor {A} maximum-prefix-out 10")  # has bgpd announce the table
    assert r1.held(peer) == {DEFAULT}
    r1.source.withdraw(IPV4, DEFAULT)
    assert r1.blocks("BGP node") == before


def test_the_default_route_leaves_the_next_hop_of_a_network_alone(own_lab):
    """The two routes have equal attributes, which bgpd stores once."""
    r1 = Announcer(own_lab, f"network {P} route-map via",
                   top="route-map via permit 10\nset ip next-hop 10.0.0.9\nexit")
    r1.join(A)
    r1.configure(f"{FOR_A} route-map via")
    own_lab.settle()
    assert r1.join(B).routes()[P].next_hop == "10.0.0.9"


def test_the_attributes_of_the_default_route_are_stored_once(own_lab):
    """An attribute that is changed after bgpd has stored it is never found again."""
    r1 = Announcer(own_lab, f"{FOR_A} route-map via",
                   top="route-map via permit 10\nset ip next-hop 10.0.0.9\nexit")
    r1.source.announce(IPV4, P)
    own_lab.settle()
    peer = r1.join(A)
    before = r1.blocks("BGP attribute")
    peer.request_refresh(IPV4)
    assert r1.sent(peer) == [("+", DEFAULT), ("+", P)]
    assert r1.blocks("BGP attribute") == before


def test_a_default_route_with_path_id_zero_is_withdrawn(own_lab):
    """Add-path in one family makes bgpd send path IDs in the others, where they are all zero."""
    r1 = Announcer(own_lab, f"address-family ipv6 unicast\nneighbor {A} addpath-tx-all-paths")
    r1.source.announce(IPV4, DEFAULT)
    peer = r1.join(A, add_path=[IPV4])
    assert r1.held(peer) == {(DEFAULT, 0)}
    r1.configure(FOR_A)
    own_lab.settle()
    r1.source.withdraw(IPV4, DEFAULT)
    r1.configure(f"no {FOR_A}")
    assert r1.held(peer) == set()


@pytest.mark.skipif(RELEASE == "10.3", reason="FRR 10.3 applies it to received routes alone")
def test_the_default_route_follows_a_neighbors_graceful_shutdown(own_lab):
    r1 = Announcer(own_lab, f"{FOR_A}\n{FOR_B}", external=True)
    both = r1.join(A), r1.join(B)
    for line, communities in ("", ["65535:0"]), ("no ", []):
        r1.router.configure("router bgp 65000", f"{line}neighbor {A} graceful-shutdown")
        own_lab.settle()
        assert [peer.routes()[DEFAULT].communities for peer in both] == [communities, []]
