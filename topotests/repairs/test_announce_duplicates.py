# SPDX-License-Identifier: GPL-2.0-or-later
"""`bgp suppress-duplicates` holds back only what the neighbor has already."""
from lab.bgp.communities import route_target
from lab.bgp.families import EVPN, IPV4, IPV4_LABELED, evpn_mac
from repairs.announcer import A, P, Announcer


def test_a_route_that_returns_while_its_withdrawal_is_queued_is_kept(own_lab):
    r1 = Announcer(own_lab)
    r1.source.announce(IPV4, P)
    peer = r1.join(A)
    r1.stall(peer)
    r1.source.withdraw(IPV4, P)
    r1.catch_up(r1.source)
    r1.source.announce(IPV4, P)
    r1.catch_up(r1.source)
    r1.release(peer)
    assert r1.held(peer) == {P}


def test_a_route_that_gains_or_loses_a_med_of_zero_is_sent(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} attribute-unchanged med", external=True)
    r1.source.announce(IPV4, P)
    peer = r1.join(A)
    for med in 0, None:
        r1.source.announce(IPV4, P, med=med)
        own_lab.settle()
        assert peer.routes()[P].med == med


def test_an_evpn_route_whose_esi_alone_changes_is_sent(own_lab):
    r1 = Announcer(own_lab, family=EVPN)
    peer = r1.join(A)
    for esi in 1, 2:
        r1.source.announce(EVPN, evpn_mac("65000:1", esi), extended=[route_target("65000:1")])
        assert r1.sent(peer) == [("+", evpn_mac("65000:1", esi))]


def test_a_queued_label_is_sent_though_the_attributes_change_and_return(own_lab):
    r1 = Announcer(own_lab, family=IPV4_LABELED)
    r1.source.announce(IPV4_LABELED, P, label=100, med=1)
    peer = r1.join(A)
    r1.stall(peer)
    for med in 2, 1:
        r1.source.announce(IPV4_LABELED, P, label=200, med=med)
        r1.catch_up(r1.source)
    r1.release(peer)
    assert peer.routes(IPV4_LABELED)[P].label == 200


def test_a_refresh_repeats_a_route_whose_attributes_change_and_return(own_lab):
    r1 = Announcer(own_lab)
    r1.source.announce(IPV4, P, med=1)
    peer = r1.join(A)
    r1.stall(peer)
    peer.lose_routes(IPV4)
    peer.request_refresh(IPV4)
    r1.catch_up(peer)
    for med in 2, 1:
        r1.source.announce(IPV4, P, med=med)
        r1.catch_up(r1.source)
    r1.release(peer)
    assert r1.held(peer) == {P}


def test_a_route_that_returns_after_a_refresh_has_passed_it_is_sent(own_lab):
    r1 = Announcer(own_lab)
    r1.source.announce(IPV4, P)
    peer = r1.join(A)
    r1.stall(peer)
    r1.source.withdraw(IPV4, P)
    r1.catch_up(r1.source)
    peer.lose_routes(IPV4)
    peer.request_refresh(IPV4)
    r1.catch_up(peer)
    r1.source.announce(IPV4, P)
    r1.catch_up(r1.source)
    r1.release(peer)
    assert r1.held(peer) == {P}


def test_the_labels_that_a_route_was_sent_with_are_freed(own_lab):
    r1 = Announcer(own_lab, family=IPV4_LABELED)
    peer = r1.join(A)
    for label in 100, 200, 300:
        r1.source.announce(IPV4_LABELED, P, label=label)
        own_lab.settle()
        assert peer.routes(IPV4_LABELED)[P].label == label
    assert r1.blocks("BGP LABELS") == 1
