# SPDX-License-Identifier: GPL-2.0-or-later
"""What unpatched FRR does right, and a repair of its announcing code could break.

Unlike the other tests in this folder, these pass on unpatched FRR too.
"""
import pytest

from lab.bgp.attributes import AS_PATH, COMMUNITIES, EXTENDED_COMMUNITIES, MED, attribute
from lab.bgp.communities import route_target
from lab.bgp.families import IPV4
from lab.wait import wait_for
from repairs.announcer import A, B, DEFAULT, P, Q, R, SOURCES, Announcer

LARGE_COMMUNITIES = 32
CAP_PATHS_LIMIT = 76
ALL_AGAIN = [("+", P), ("+", Q), ("+", R)]
# Each filter named "most" denies R alone.
FILTERS = f"""
    ip prefix-list most permit {P}
    ip prefix-list most permit {Q}
    access-list most permit {P}
    access-list most permit {Q}
    bgp as-path access-list most permit ^1$
    route-map most permit 10
     match ip address prefix-list most
    exit
    ip prefix-list first permit {P}
    route-map marked permit 10
     match ip address prefix-list first
     set metric 7
    exit
    """


def announcer(lab, settings="", **options):
    r1 = Announcer(lab, settings, top=FILTERS, **options)
    r1.source.announce(IPV4, P, Q, as_path="1")
    r1.source.announce(IPV4, R, as_path="2")
    return r1


def test_a_neighbor_below_its_limit_keeps_its_routes_when_an_advertise_map_is_scanned(own_lab):
    r1 = announcer(own_lab, f"neighbor {A} maximum-prefix-out 4\n"
                            f"neighbor {A} advertise-map marked exist-map most",
                   instance="bgp conditional-advertisement timer 5")
    own_lab.settle()
    peer = r1.connect(A)
    wait_for(lambda: peer.routes()[P].med == 7, "the scan")
    assert r1.held(peer) == {P, Q, R}
    assert [key for sign, key in peer.changes() if sign == "-"] == []


@pytest.mark.parametrize("setting", ["prefix-list most out", "distribute-list most out",
                                     "filter-list most out", "route-map most out",
                                     "maximum-prefix-out 2"], ids=lambda text: text.split()[0])
def test_an_outbound_filter_sends_only_what_differs(own_lab, setting):
    r1 = announcer(own_lab)
    peer = r1.join(A)
    r1.configure(f"neighbor {A} {setting}")
    assert r1.sent(peer) == [("-", R)]
    r1.configure(f"no neighbor {A} {setting}")
    assert r1.sent(peer) == [("+", R)]


def test_an_outbound_filter_does_not_repeat_the_originated_default_route(own_lab):
    r1 = announcer(own_lab, f"neighbor {A} default-originate")
    peer = r1.join(A)
    r1.configure(f"neighbor {A} prefix-list most out")
    assert r1.sent(peer) == [("-", R)]


def test_default_originate_sends_the_default_route_alone(own_lab):
    r1 = announcer(own_lab)
    peer = r1.join(A)
    r1.configure(f"neighbor {A} default-originate")
    assert r1.sent(peer) == [("+", DEFAULT)]
    r1.configure(f"no neighbor {A} default-originate")
    assert r1.sent(peer) == [("-", DEFAULT)]


def test_a_new_advertisement_interval_sends_nothing(own_lab):
    r1 = announcer(own_lab)
    peer = r1.join(A)
    r1.router.configure("router bgp 65000", f"neighbor {A} advertisement-interval 1")
    assert r1.sent(peer) == []


def test_solo_sends_the_table_once_at_most_and_nothing_to_another_member(own_lab):
    r1 = announcer(own_lab)
    solo, other = r1.join_both()
    r1.router.configure("router bgp 65000", f"neighbor {A} solo")
    assert r1.sent(solo) in ([], ALL_AGAIN)
    assert r1.sent(other) == []


def test_a_neighbor_that_joins_a_peer_group_causes_nothing_for_another_member(own_lab):
    r1 = announcer(own_lab, instance="neighbor group peer-group", external=True)
    r1.configure("neighbor group activate", "neighbor group prefix-list most out")
    joining, other = r1.join_both()
    r1.router.configure("router bgp 65000", f"neighbor {A} peer-group group")
    own_lab.settle()
    joining.connect()  # bgpd has reset the session
    assert r1.sent(joining) == [("+", P), ("+", Q)]
    assert r1.sent(other) == []


def test_a_filter_on_a_peer_group_sends_its_last_member_only_what_differs(own_lab):
    r1 = announcer(own_lab, "neighbor group activate", external=True,
                   instance=f"neighbor group peer-group\nneighbor {A} peer-group group")
    peer = r1.join(A)
    r1.configure("neighbor group prefix-list most out")
    assert r1.sent(peer) == [("-", R)]


def test_a_soft_clear_or_a_refresh_repeats_the_table_once_to_that_member_alone(own_lab):
    r1 = announcer(own_lab, f"neighbor {A} default-originate\nneighbor {B} default-originate")
    peer, other = r1.join_both()
    r1.router.show(f"clear bgp ipv4 unicast {A} soft out")
    assert (r1.sent(peer), r1.sent(other)) == ([("+", DEFAULT), *ALL_AGAIN], [])
    peer.request_refresh(IPV4)
    assert (r1.sent(peer), r1.sent(other)) == ([("+", DEFAULT), *ALL_AGAIN], [])


def test_a_paths_limit_of_one_lets_a_path_through(own_lab):
    r1 = Announcer(own_lab, f"neighbor {A} addpath-tx-all-paths")
    r1.source.announce(IPV4, P, local_pref=200)
    r1.connect(SOURCES[1]).announce(IPV4, P, local_pref=100)
    own_lab.settle()
    peer = r1.join(A, add_path=[IPV4], capabilities=[(CAP_PATHS_LIMIT, IPV4.code + b"\0\1")])
    assert [route.local_pref for route in peer.routes().values()] == [200]


@pytest.mark.parametrize("shared", [False, True], ids=["alone", "in_a_subgroup"])
def test_a_setting_that_changes_only_the_encoding_reaches_the_neighbor(own_lab, shared):
    """bgpd applies these settings as it builds an UPDATE, after it has looked for duplicates."""
    r1 = Announcer(own_lab, external=True)
    r1.source.announce(IPV4, P, as_path="1", communities=["1:1"], extended=[route_target("1:1")],
                       raw=attribute(LARGE_COMMUNITIES, bytes.fromhex("00000001" * 3)))
    peer = r1.join_both()[0] if shared else r1.join(A)

    def after(command, code):
        r1.configure(command)
        own_lab.settle()
        return peer.routes()[P].values.get(code, b"").hex()

    for kind, code, value in [("standard", COMMUNITIES, "00010001"),
                              ("extended", EXTENDED_COMMUNITIES, "0002000100000001"),
                              ("large", LARGE_COMMUNITIES, "000000010000000100000001")]:
        assert after(f"no neighbor {A} send-community {kind}", code) == ""
        assert after(f"neighbor {A} send-community {kind}", code) == value
    assert after(f"neighbor {A} attribute-unchanged as-path", AS_PATH) == "020100000001"
    assert after("exit-address-family\nbgp max-med administrative 9", MED) == "00000009"
