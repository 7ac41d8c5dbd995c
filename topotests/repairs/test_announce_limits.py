# SPDX-License-Identifier: GPL-2.0-or-later
"""`maximum-prefix-out` counts the routes that a neighbor holds."""
from lab.bgp.attributes import attribute
from lab.bgp.families import IPV4, VPNV4
from lab.wait import wait_for
from repairs.announcer import A, P, Q, R, S, UNKNOWN_ATTRIBUTE, Announcer

LIMIT_OF_2 = f"neighbor {A} maximum-prefix-out 2"
# Fits into the source's UPDATE, but not with ORIGINATOR_ID and CLUSTER_LIST.
TOO_LONG = attribute(UNKNOWN_ATTRIBUTE, bytes(4030))


def test_the_limit_holds_across_route_distinguishers(own_lab):
    r1 = Announcer(own_lab, LIMIT_OF_2, family=VPNV4)
    r1.source.announce(VPNV4, ("65000:1", P), ("65000:1", Q), ("65000:2", P), ("65000:2", Q))
    own_lab.settle()
    assert r1.held(r1.join(A)) == {("65000:1", P), ("65000:1", Q)}


def test_the_limit_holds_after_the_scan_of_an_advertise_map(own_lab):
    r1 = Announcer(own_lab, f"{LIMIT_OF_2}\nneighbor {A} advertise-map first exist-map first",
                   instance="bgp conditional-advertisement timer 5", top=f"""
        ip prefix-list first permit {P}
        route-map first permit 10
         match ip address prefix-list first
         set metric 7
        exit
        """)
    peer = r1.join(A)
    r1.source.announce(IPV4, P, Q)
    wait_for(lambda: peer.routes()[P].med == 7, "the scan")
    assert r1.held(peer) == {P, Q}
    r1.source.announce(IPV4, R)
    assert r1.held(peer) == {P, Q}


def test_a_route_that_is_withdrawn_twice_frees_one_place(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} maximum-prefix-out 3")
    r1.source.announce(IPV4, P, Q)
    peer = r1.join(A)
    r1.stall(peer)
    r1.source.announce(IPV4, P, communities=["65535:65282"])  # NO_ADVERTISE
    r1.catch_up(r1.source)
    r1.source.withdraw(IPV4, P)
    r1.catch_up(r1.source)
    r1.release(peer)
    r1.source.announce(IPV4, R, S, "20.0.5.0/24")
    assert r1.held(peer) == {Q, R, S}


def test_a_route_that_returns_while_its_withdrawal_is_queued_takes_a_place(own_lab):
    r1 = Announcer(own_lab, LIMIT_OF_2)
    r1.source.announce(IPV4, P)
    peer = r1.join(A)
    r1.stall(peer)
    r1.source.withdraw(IPV4, P)
    r1.catch_up(r1.source)
    r1.source.announce(IPV4, P, med=1)
    r1.catch_up(r1.source)
    r1.release(peer)
    r1.source.announce(IPV4, Q, R)
    assert r1.held(peer) == {P, Q}


def test_at_the_limit_a_change_to_a_route_is_sent(own_lab):
    r1 = Announcer(own_lab, LIMIT_OF_2)
    r1.source.announce(IPV4, P, Q)
    peer = r1.join(A)
    r1.source.announce(IPV4, P, med=7)
    assert r1.sent(peer) == [("+", P)]
    assert peer.routes()[P].med == 7


def test_a_route_that_is_too_long_to_send_takes_no_place(own_lab):
    r1 = Announcer(own_lab, LIMIT_OF_2)
    peer = r1.join(A)
    r1.source.announce(IPV4, P, raw=TOO_LONG)
    assert r1.held(peer) == set()
    r1.source.announce(IPV4, Q, R)
    assert r1.held(peer) == {Q, R}


def test_bgpd_survives_two_routes_that_are_too_long_to_send(own_lab):
    r1 = Announcer(own_lab)
    r1.source.announce(IPV4, P, Q, raw=TOO_LONG)
    own_lab.settle()
    peer = r1.join(A)
    r1.source.announce(IPV4, R)
    assert r1.held(peer) == {R}
