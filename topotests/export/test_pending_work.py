# SPDX-License-Identifier: GPL-2.0-or-later
"""A subgroup's pending work survives splits, merges and refreshes. Every walk yields at once."""
import pytest

from lab.bgp.communities import node_target, route_target
from lab.bgp.families import IPV4, RPD, RTC, VPNV4, membership
from lab.bgp.messages import CAP_DYNAMIC, CAP_ENHANCED_REFRESH, CAPABILITY, message
from lab.bgp.rpd import policy
from lab.router import Router
from lab.wait import wait_for
from node_target.hub import Hub, tags

TABLE = [f"20.{n // 256}.{n % 256}.0/24" for n in range(1000)]
P, DEFAULT = "192.0.2.0/24", "0.0.0.0/0"
UNICAST = "address-family ipv4 unicast"


@pytest.fixture(autouse=True)
def crawling(monkeypatch):
    monkeypatch.setattr(Router, "module_spec", "ext:crawl")


def make_hub(lab, *settings, count=3, **options):
    hub = Hub(lab)
    hub.source = hub.client("10.0.1.1")
    hub.source.announce(IPV4, *TABLE)
    hub.peers = [hub.client(f"10.0.2.{n + 1}", *settings, **options) for n in range(count)]
    hub.families = [RPD]
    hub.controller = hub.client("10.0.1.2")
    lab.forget()
    return hub


def subgroups(hub, family="ipv4Unicast"):
    neighbors = hub.router.json("show bgp neighbors")
    return [neighbors[peer.address]["addressFamilyInfo"][family]["subGroupId"]
            for peer in hub.peers]


def test_named_peers_that_get_the_same_route_share_one_copy(own_lab):
    hub = make_hub(own_lab, count=6)
    before = hub.router.memory()["BGP adj out"]
    hub.send(hub.source, P, 1, *(peer.address for peer in hub.peers))
    assert tags(P, *hub.peers) == [1] * 6
    assert len(set(subgroups(hub))) == 1
    assert hub.router.memory()["BGP adj out"] <= before + 2

    hub.configure("bgp node-target reflect targeted")
    hub.send(hub.source, P, 2, *(peer.address for peer in hub.peers[:4]))
    assert tags(P, *hub.peers) == [2] * 4 + [None] * 2
    groups = subgroups(hub)
    assert len(set(groups[:4])) == len(set(groups[4:])) == 1 and groups[0] != groups[4]
    assert {key for peer in hub.peers for _, key in peer.changes()} == {P}


def test_withdrawals_that_race_with_splits_reach_every_new_subgroup(own_lab):
    hub = make_hub(own_lab, count=4)
    hub.configure("bgp node-target reflect targeted")
    hub.source.send(b"".join(
        hub.source.announcement(IPV4, f"192.0.{n}.0/24",
                                extended=[node_target(peer.address) for peer in hub.peers[n:]])
        + hub.source.withdrawal(IPV4, *TABLE[n::8]) for n in range(1, 4)))
    hub.peers[0].close()
    own_lab.settle()
    left = [key for i, key in enumerate(TABLE) if i % 8 not in (1, 2, 3)]
    for n, peer in list(enumerate(hub.peers))[1:]:
        assert set(peer.routes()) == {*left, *(f"192.0.{i}.0/24" for i in range(1, n + 1))}


def test_a_split_takes_queued_updates_along(own_lab):
    hub = make_hub(own_lab)
    hub.configure(*(f"neighbor {peer.address} advertisement-interval 1" for peer in hub.peers))
    hub.source.announce(IPV4, *TABLE, med=7)
    hub.controller.announce_policy(1, policy(TABLE[0], deny=True), hub.peers[0].address)
    own_lab.settle()
    for peer, keys in zip(hub.peers, [TABLE[1:], TABLE, TABLE]):
        assert {key: route.med for key, route in peer.routes().items()} == dict.fromkeys(keys, 7)


def test_a_refresh_ends_only_when_all_is_sent_though_the_peer_is_moved(own_lab):
    hub = make_hub(own_lab, "default-originate", capabilities=[(CAP_ENHANCED_REFRESH, b"")])
    peer = hub.peers[0]
    peer.lose_routes(IPV4)
    peer.request_refresh(IPV4)
    wait_for(peer.routes, "the first routes")
    hub.controller.announce_policy(1, policy(TABLE[0], med=5), peer.address)
    wait_for(lambda: (IPV4, 2) in peer.refreshes, "End-of-Route-Refresh")
    assert set(peer.routes()) == {DEFAULT, *TABLE}


@pytest.mark.parametrize("module, targeted", [("ext", False), ("ext:crawl", False),
                                              ("ext:crawl", True)])
def test_a_route_that_returns_after_a_refresh_has_passed_it_is_sent(own_lab, monkeypatch, module,
                                                                    targeted):
    monkeypatch.setattr(Router, "module_spec", module)
    # The interval keeps the withdrawal in the queue.
    hub = Hub(own_lab, config="neighbor 10.0.2.1 remote-as 65000\n"
                              "neighbor 10.0.2.1 advertisement-interval 6")
    source, extended = hub.client("10.0.1.1"), [node_target("10.0.2.1")] * targeted
    source.announce(IPV4, P, extended=extended)
    peer = hub.client("10.0.2.1")
    wait_for(lambda: P in peer.routes())

    source.announce(IPV4, TABLE[0])
    source.withdraw(IPV4, P)
    own_lab.settle()
    peer.lose_routes(IPV4)
    peer.request_refresh(IPV4)
    own_lab.settle()
    source.announce(IPV4, P, extended=extended)
    wait_for(lambda: set(peer.routes()) == {P, TABLE[0]}, "both routes")


def test_a_policy_takes_the_default_route_away_after_a_refresh(own_lab):
    hub = make_hub(own_lab, "default-originate")
    peer = hub.peers[0]
    peer.request_refresh(IPV4)
    own_lab.settle()
    hub.controller.announce_policy(1, policy(DEFAULT, deny=True), peer.address)
    own_lab.settle()
    assert [DEFAULT in each.routes() for each in hub.peers] == [False, True, True]
    hub.controller.withdraw_policy(1, peer.address)
    own_lab.settle()
    assert DEFAULT in peer.routes()


def test_a_peer_never_holds_more_than_its_maximum_prefix_out(own_lab):
    hub = make_hub(own_lab, "maximum-prefix-out 10", count=1)
    peer, held = hub.peers[0], set(TABLE[:10])
    assert set(peer.routes()) == held
    hub.controller.announce_policy(1, policy("20.0.0.0/22 le 24", deny=True))
    own_lab.settle()
    assert set(peer.routes()) == set(TABLE[4:14])
    hub.controller.withdraw_policy(1)
    own_lab.settle()
    assert set(peer.routes()) == set(TABLE[:10])
    for sign, key in peer.changes():
        (held.add if sign == "+" else held.remove)(key)
        assert len(held) <= 10


def vpn_hub(lab, **options):
    hub = Hub(lab, [VPNV4])
    hub.source = hub.client("10.0.1.1")
    for n in 1, 2:
        hub.source.announce(VPNV4, *((f"65000:{n}", key) for key in TABLE),
                            extended=[route_target(f"65000:{n}")])
    hub.families = [VPNV4, RTC]
    hub.peers = [hub.client(f"10.0.2.{n}", **options) for n in (1, 2)]
    return hub


def test_a_route_served_during_coalescing_is_withdrawn_with_its_path(own_lab):
    hub = vpn_hub(own_lab)
    hub.configure("coalesce-time 1400")
    hub.configure("neighbor 10.0.2.3 remote-as 65000", "neighbor 10.0.2.3 solo")
    peer = hub.client("10.0.2.3")
    peer.announce(RTC, membership(65000, "65000:1"))
    wait_for(lambda: len(peer.routes(VPNV4)) == len(TABLE), "the early routes")
    hub.source.withdraw(VPNV4, *(("65000:1", key) for key in TABLE))
    own_lab.settle()
    assert peer.routes(VPNV4) == {}


def test_a_membership_that_follows_a_refresh_loses_none_of_it(own_lab):
    hub = vpn_hub(own_lab)
    for peer in hub.peers:
        peer.announce(RTC, membership(65000, "65000:1"))
    own_lab.settle()
    peer.lose_routes(VPNV4)
    peer.request_refresh(VPNV4)
    peer.announce(RTC, membership(65000, "65000:2"))
    own_lab.settle()
    assert [len(each.routes(VPNV4)) for each in hub.peers] == [1000, 2000]


def test_a_family_that_a_capability_takes_away_and_brings_back_is_constrained(own_lab):
    hub = vpn_hub(own_lab)
    hub.configure("neighbor 10.0.2.3 remote-as 65000", "neighbor 10.0.2.3 capability dynamic")
    peer = hub.client("10.0.2.3", capabilities=[(CAP_DYNAMIC, b"")])
    peer.announce(RTC, membership(65000, "65000:1"))
    own_lab.settle()
    peer.send(message(CAPABILITY, bytes.fromhex("01 01 04 00010080")))
    peer.withdraw(RTC, membership(65000, "65000:1"))
    peer.announce(RTC, membership(65000, "65000:2"))
    own_lab.settle()
    peer.lose_routes(VPNV4)
    peer.send(message(CAPABILITY, bytes.fromhex("00 01 04 00010080")))
    own_lab.settle()
    assert set(peer.routes(VPNV4)) == {("65000:2", key) for key in TABLE}


def test_a_route_map_that_goes_before_end_of_rib_takes_its_routes_along(own_lab):
    hub = vpn_hub(own_lab, connect=False)
    hub.router.configure("route-map retarget permit 10", "set extcommunity rt 65000:9")
    hub.configure("bgp route-reflector allow-outbound-policy", "address-family ipv4 vpn",
                  "neighbor 10.0.2.1 route-map retarget out")
    peer = hub.peers[0].connect(end_of_rib=False)
    peer.announce(RTC, membership(65000, "65000:9"))
    wait_for(lambda: len(peer.routes(VPNV4)) == 2 * len(TABLE), "the retargeted routes")
    own_lab.settle()
    hub.configure("address-family ipv4 vpn", "no neighbor 10.0.2.1 route-map retarget out")
    assert not peer.has_end_of_rib(VPNV4)
    assert len(peer.routes(VPNV4)) == 0


def test_a_constraint_that_is_switched_on_later_takes_in_what_was_sent(own_lab):
    hub = Hub(own_lab, [IPV4, RTC])
    source, peer = hub.client("10.0.1.1"), hub.client("10.0.2.1")
    source.announce(IPV4, *TABLE, extended=[route_target("65000:1")])
    own_lab.settle()
    hub.configure(UNICAST, f"neighbor {peer.address} rt-constraint")
    assert peer.routes(IPV4) == {}
    assert hub.router.memory().get("Route in a partition") == len(TABLE)
