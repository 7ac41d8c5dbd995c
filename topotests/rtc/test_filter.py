# SPDX-License-Identifier: GPL-2.0-or-later
"""What a reflector sends a neighbor for its memberships (RFC 4684, draft-ietf-idr-rtc-no-rt)."""
import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import (DEFAULT_MEMBERSHIP, EVPN, IPV4, RTC, VPNV4, VPNV6, evpn_prefix,
                              membership)
from lab.bgp.messages import graceful_restart
from lab.hub import hub_fixtures
from lab.wait import wait_equal, wait_for

shared_hub, hub = hub_fixtures([IPV4, VPNV4, VPNV6, EVPN, RTC])


def route(number):
    return "65000:1", f"172.16.{number}.0/24"


def wants(*targets, origin=65000):
    return [membership(origin, target) for target in targets]


def offer(source, number, *targets, **options):
    source.announce(VPNV4, route(number), extended=[*map(route_target, targets)], **options)


def offer_three(hub):
    """Route N has the target 65000:N."""
    source = hub.join()
    for number in 1, 2, 3:
        offer(source, number, f"65000:{number}")
    hub.lab.forget()
    return source


def vpn_changes(hub, speaker):
    hub.lab.settle()
    return sorted(change for change in speaker.changes() if isinstance(change[1], tuple))


def held(hub, speaker):
    hub.lab.settle()
    return sorted(int(prefix.split(".")[2]) for _, prefix in speaker.routes(VPNV4))


@pytest.mark.parametrize("kind", ["client", "internal", "external"])
@pytest.mark.parametrize("family, key", [
    (VPNV4, route(1)), (VPNV6, ("65000:1", "2001:db8::/32")),
    (EVPN, evpn_prefix("65000:1", "172.16.1.0/24", 100))], ids=["vpnv4", "vpnv6", "evpn"])
def test_a_route_goes_where_its_target_is_wanted(hub, kind, family, key):
    source, member, other = hub.join(), hub.join(kind), hub.join(kind)
    source.announce(family, key, extended=[route_target("65000:1")])
    member.announce(RTC, *wants("65000:1"))
    other.announce(RTC, *wants("65000:2"))
    hub.lab.settle()
    assert (len(member.routes(family)), len(other.routes(family))) == (1, 0)


def test_a_withdrawn_membership_takes_the_routes_that_nothing_else_wants(hub):
    source, pe = offer_three(hub), hub.join()
    offer(source, 4, "65000:1", "65000:2")
    pe.announce(RTC, *wants("65000:1", "65000:2"))
    assert vpn_changes(hub, pe) == [("+", route(number)) for number in (1, 2, 4)]
    pe.withdraw(RTC, *wants("65000:1"))
    assert vpn_changes(hub, pe) == [("-", route(1))]
    pe.withdraw(RTC, *wants("65000:2"))
    assert vpn_changes(hub, pe) == [("-", route(2)), ("-", route(4))]


def test_a_repeated_membership_sends_nothing_again(hub):
    source, pe, second = offer_three(hub), hub.join(), hub.join()
    pe.announce(RTC, *wants("65000:1"))
    hub.lab.forget()
    pe.announce(RTC, *wants("65000:1"), local_pref=200)
    second.announce(RTC, *wants("65000:1"))
    assert vpn_changes(hub, second) == [("+", route(1))]
    pe.announce(RTC, *wants("65000:1", origin=65001))
    pe.withdraw(RTC, *wants("65000:1"))
    assert vpn_changes(hub, pe) == [] and not source.refreshes


def test_a_membership_counts_though_another_path_is_the_best(hub):
    _, best, other = offer_three(hub), hub.join(), hub.join()
    best.announce(RTC, *wants("65000:1"), local_pref=200)
    other.announce(RTC, *wants("65000:1"), local_pref=50)
    assert held(hub, best) == held(hub, other) == [1]


def test_one_update_holds_memberships_of_mixed_lengths(hub):
    source, pe = offer_three(hub), hub.join()
    for number, target in (4, "65001:9"), (5, "192.0.2.1:7"), (6, "70000:1"):
        offer(source, number, target)
    pe.announce(RTC, membership(1, "65000:2", 95), DEFAULT_MEMBERSHIP,
                membership(2, "65001:0", 64), membership(3, "192.0.2.1:7"))
    assert held(hub, pe) == [1, 2, 3, 4, 5, 6]
    pe.withdraw(RTC, DEFAULT_MEMBERSHIP)
    assert held(hub, pe) == [2, 3, 4, 5]


def test_every_length_matches_its_leading_bits(hub):
    source, pe = hub.join(), hub.join()
    wanted = int.from_bytes(route_target("65000:1"), "big")
    # Route N differs from the wanted target in bit N alone, and is still a route target.
    bits = [6, 7, *range(16, 64)]
    for bit in bits:
        source.announce(VPNV4, route(bit), extended=[(wanted ^ 1 << 63 - bit).to_bytes(8, "big")])
    for length in range(32, 97):
        pe.announce(RTC, membership(65000, "65000:1", length))
        assert held(hub, pe) == [bit for bit in bits if bit >= length - 32], length
        pe.withdraw(RTC, membership(65000, "65000:1", length))


def test_bits_past_the_length_mean_nothing(hub):
    _, pe = offer_three(hub), hub.join()
    pe.announce(RTC, b"\x5f" + membership(65000, "65000:3")[1:])
    assert held(hub, pe) == [2, 3]
    pe.withdraw(RTC, membership(65000, "65000:2", 95))
    assert held(hub, pe) == []


def test_a_route_whose_targets_change_moves(hub):
    source, first, second = hub.join(), hub.join(), hub.join()
    first.announce(RTC, *wants("65000:1"))
    second.announce(RTC, *wants("65000:2"))
    for targets, expected in [(["65000:1"], ([1], [])), (["65000:2"], ([], [1])),
                              (["65000:1", "65000:2"], ([1], [1])), ([], ([], []))]:
        offer(source, 1, *targets)
        assert (held(hub, first), held(hub, second)) == expected


def test_each_added_path_is_withdrawn_under_its_own_identifier(hub):
    sources = [hub.join() for _ in range(3)]
    pe = hub.join(add_path=[VPNV4],
                  config="address-family ipv4 vpn\nneighbor {} addpath-tx-all-paths")
    for source, target in zip(sources, ["65000:1", "65000:2", "65000:2"]):
        offer(source, 1, target)
    pe.announce(RTC, *wants("65000:1", "65000:2"))
    hub.lab.forget()
    paths = {attributes.originator: key for key, attributes in pe.routes(VPNV4).items()}
    assert len(paths) == 3
    pe.withdraw(RTC, *wants("65000:2"))
    assert vpn_changes(hub, pe) == sorted(("-", paths[each.identifier]) for each in sources[1:])


def test_early_memberships_are_served_at_once_and_only_once(hub):
    _, pe = offer_three(hub), hub.join(connect=False)
    pe.connect(end_of_rib=False).announce(RTC, *wants("65000:1"))
    assert vpn_changes(hub, pe) == [("+", route(1))]
    assert pe.has_end_of_rib(RTC) and pe.has_end_of_rib(IPV4) and not pe.has_end_of_rib(VPNV4)

    pe.send(pe.announcement(RTC, *wants("65000:2")))
    pe.end_of_rib(RTC)
    wait_for(lambda: pe.has_end_of_rib(VPNV4))
    hub.lab.settle()
    assert [update.end_of_rib or update.announced[0][1] for update in pe.take()
            if update.end_of_rib == VPNV4 or update.announced and update.announced[0][0] == VPNV4
            ] == [route(2), VPNV4]


def test_stale_memberships_go_at_end_of_rib_and_ours_are_sent_again(hub):
    source = offer_three(hub)
    source.announce(RTC, *wants("65000:9"))
    pe = hub.join(config="", capabilities=[graceful_restart([RTC, VPNV4])])
    pe.announce(RTC, *wants("65000:1", "65000:2"))
    hub.lab.forget()
    pe.close()
    hub.lab.settle()
    pe.connect(end_of_rib=False).announce(RTC, *wants("65000:1"))
    hub.lab.settle()
    assert not source.take() and wants("65000:9")[0] in pe.routes(RTC)

    pe.end_of_rib(RTC)
    assert held(hub, pe) == [1] and pe.has_end_of_rib(VPNV4)
    assert source.changes() == [("-", *wants("65000:2"))]


def test_a_route_refresh_respects_the_filter(hub):
    _, pe = offer_three(hub), hub.join()
    pe.announce(RTC, *wants("65000:2"))
    hub.lab.forget()
    pe.request_refresh(VPNV4)
    assert vpn_changes(hub, pe) == [("+", route(2))]


def test_neighbors_share_a_subgroup_whatever_their_memberships(hub):
    _, pes = offer_three(hub), [hub.join() for _ in range(3)]
    for pe, target in zip(pes, ["65000:1", "65000:1", "65000:2"]):
        pe.announce(RTC, *wants(target))

    def subgroups():
        neighbors = hub.router.json("show bgp neighbors")
        return [neighbors[pe.address]["addressFamilyInfo"]["ipv4Vpn"]["subGroupId"] for pe in pes]
    hub.lab.forget()
    shared = subgroups()
    pes[0].announce(RTC, *wants("65000:3"))
    assert [vpn_changes(hub, pe) for pe in pes] == [[("+", route(3))], [], []]
    assert subgroups() == shared == shared[:1] * 3


def test_a_route_without_targets_is_withheld_even_from_the_default_membership(hub):
    source, pe = hub.join(), hub.join(config="")
    offer(source, 1)
    offer(source, 2, "65000:2")
    pe.announce(RTC, DEFAULT_MEMBERSHIP)
    assert held(hub, pe) == [2]
    for line, expected in [("neighbor {} rt-constraint no-rt send", [1, 2]),
                           ("neighbor {} rt-constraint no-rt withhold", [2]),
                           ("no neighbor {} rt-constraint", [1, 2]),
                           ("neighbor {} rt-constraint", [2])]:
        hub.configure("address-family ipv4 vpn", line.format(pe.address))
        assert held(hub, pe) == expected, line
    assert pe.sessions == 1 and pe.established


def test_unicast_is_constrained_on_request(hub):
    source, pe = hub.join(), hub.join(config="")
    source.announce(IPV4, "172.16.0.0/24")
    for number in 1, 2:
        source.announce(IPV4, f"172.16.{number}.0/24", extended=[route_target(f"65000:{number}")])
    pe.announce(RTC, *wants("65000:1"))
    for line, expected in [("neighbor {} rt-constraint no-rt send", [0, 1, 2]),
                           ("neighbor {} rt-constraint", [0, 1]),
                           ("no neighbor {} rt-constraint no-rt send", [1]),
                           ("no neighbor {} rt-constraint", [0, 1, 2])]:
        hub.configure("address-family ipv4 unicast", line.format(pe.address))
        hub.lab.settle()
        assert sorted(pe.routes(IPV4)) == [f"172.16.{each}.0/24" for each in expected], line


def test_a_client_gets_its_own_membership_back_from_the_reflector(hub):
    pe, client, internal = hub.join(), hub.join(), hub.join("internal")
    pe.announce(RTC, *wants("65000:1"))
    hub.lab.settle()
    assert [(each.originator, each.next_hop, each.cluster_list)
            for speaker in (pe, client, internal) for each in speaker.routes(RTC).values()] == [
        ("10.0.0.1", "10.0.0.1", ["10.0.0.1"]), ("10.0.0.1", "10.0.0.1", ["10.0.0.1"]),
        (pe.identifier, pe.address, ["10.0.0.1"])]


def test_a_non_client_gets_a_clients_path_though_its_own_is_better(hub):
    pe, internal = hub.join(), hub.join("internal")
    internal.announce(RTC, *wants("65000:1"), local_pref=200)
    pe.announce(RTC, *wants("65000:1"))
    wait_equal(lambda: [each.originator for each in internal.routes(RTC).values()], [pe.identifier])


def test_a_neighbor_without_the_family_makes_the_reflector_ask_for_everything(hub):
    source, internal = offer_three(hub), hub.join("internal")
    assert not source.routes(RTC)

    plain = hub.join("internal", [VPNV4])
    assert held(hub, plain) == [1, 2, 3]
    assert (list(source.routes(RTC)), list(internal.routes(RTC))) == ([DEFAULT_MEMBERSHIP], [])
    plain_client = hub.join("client", [VPNV4])
    assert list(internal.routes(RTC)) == [DEFAULT_MEMBERSHIP]

    plain.close()
    plain_client.close()
    hub.lab.settle()
    assert not source.routes(RTC) and not internal.routes(RTC)


def test_the_reflector_keeps_asking_while_such_a_neighbor_restarts(hub):
    source = hub.join()
    plain = hub.join(config="")
    plain.families, plain.capabilities = [VPNV4], [graceful_restart([VPNV4])]
    plain.connect()
    hub.lab.forget()
    plain.close()
    hub.lab.settle()
    plain.capabilities = [graceful_restart([VPNV4], seconds=1)]
    plain.connect()
    hub.lab.settle()
    assert not source.take() and list(source.routes(RTC)) == [DEFAULT_MEMBERSHIP]
    plain.close()
    wait_equal(lambda: source.routes(RTC), {})


def test_memberships_follow_allowas_in_of_the_vpn_family_at_once(hub):
    offer_three(hub)
    site = hub.join("external", config="")
    site.announce(RTC, *wants("65000:1"), as_path=f"{site.asn} 65000")
    assert held(hub, site) == []
    for no, expected in ("", [1]), ("no ", []):
        hub.configure("address-family ipv4 vpn", f"{no}neighbor {site.address} allowas-in")
        assert held(hub, site) == expected


def test_a_lower_reflector_is_not_sent_a_path_from_its_own_cluster(hub):
    twin, lower, other = hub.join(), hub.join(), hub.join()
    lower.announce(RTC, DEFAULT_MEMBERSHIP)
    for speaker, cluster in (twin, "7.7.7.7"), (other, "8.8.8.8"), (lower, "7.7.7.7"):
        speaker.announce(RTC, *wants("65000:1"), cluster_list=[cluster],
                         originator=speaker.identifier)
        hub.lab.settle()
    assert lower.routes(RTC)[wants("65000:1")[0]].cluster_list == ["10.0.0.1", "8.8.8.8"]


def test_memberships_work_over_ipv6(hub):
    offer_three(hub)
    hub.configure("neighbor fd00::9 peer-group client")
    pe = hub.lab.speaker("fd00::9", 65000, hub.router, [VPNV4, RTC])
    pe.announce(RTC, *wants("65000:1"), next_hop="fd00::9")
    assert held(hub, pe) == [1]
    assert [each.next_hop for each in pe.routes(RTC).values()] == ["fd00::1"]
    hub.configure("no neighbor fd00::9")


def test_default_originate_goes_to_that_neighbor_alone(hub):
    pe, other = hub.join(config=""), hub.join()
    for no, expected in ("", [DEFAULT_MEMBERSHIP]), ("no ", []):
        hub.configure("address-family ipv4 rt-constraint",
                      f"{no}neighbor {pe.address} default-originate")
        hub.lab.settle()
        assert (list(pe.routes(RTC)), list(other.routes(RTC))) == (expected, [])


def test_static_memberships_have_these_bytes(hub):
    pe = hub.join("external")
    lines = ["route-target 65000:1", "route-target 192.0.2.1:7/80", "route-target 70000:1/32"]
    hub.configure("address-family ipv4 rt-constraint", *lines)
    hub.lab.settle()
    assert {key.hex(): each.as_path for key, each in pe.routes(RTC).items()} == {
        "600000fde80002fde800000001": "65000", "500000fde80102c0000201": "65000",
        "200000fde8": "65000"}
    hub.configure("address-family ipv4 rt-constraint", *(f"no {line}" for line in lines))
    wait_equal(lambda: pe.routes(RTC), {})


def test_show_and_explain_say_why_a_route_is_withheld(hub):
    _, pe = offer_three(hub), hub.join()
    pe.announce(RTC, *wants("65000:1"), membership(65001, "65001:0", 64))
    hub.lab.settle()
    shown = hub.router.json(f"show bgp ipv4 rt-constraint neighbor {pe.address}")
    assert [(each["membership"], each["originAs"]) for each in shown["memberships"]] == [
        ("65001:0/64", 65001), ("65000:1", 65000)]
    assert shown["families"]["ipv4Vpn"] == {"constrained": True, "noRt": "withhold"}
    assert not shown["families"]["ipv4Unicast"]["constrained"]
    assert [">", "65000:1", "65000", pe.address, pe.address] in [
        line.split() for line in hub.router.vtysh("show bgp ipv4 rt-constraint").splitlines()]

    assert [hub.router.json(f"show bgp ext explain ipv4 vpn rd 65000:1 172.16.{number}.0/24"
                            f" neighbor {pe.address}")["advertised"] for number in (1, 2)] \
        == [True, False]
