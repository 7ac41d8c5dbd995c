# SPDX-License-Identifier: GPL-2.0-or-later
"""Routes in the module's families: selection, reflection, AS borders and faulty attributes."""
import pytest

from lab.bgp import messages
from lab.bgp.attributes import (MP_REACH, MP_UNREACH, NEXT_HOP, OPTIONAL, TRANSITIVE, attribute,
                                encode_attributes)
from lab.bgp.communities import node_target, route_target
from lab.bgp.families import IPV4, IPV4_MVPN, RPD, RTC, membership
from lab.bgp.rpd import ANY_PEER, policy
from lab.hub import Hub, hub_fixtures
from lab.wait import wait_equal

ROUTE = bytes.fromhex("01 0c 0000fde800000001 0a000063")
POLICY = policy("192.0.2.0/24", med=5)
KEY = 1, ANY_PEER
FAMILIES = [IPV4, RPD, IPV4_MVPN]

shared_hub, hub = hub_fixtures([*FAMILIES, RTC], "no bgp reject-as-sets")


def join(hub, *kinds, **options):
    return [hub.join(kind, FAMILIES, **options) for kind in kinds]


def route_at(hub, speaker):
    hub.lab.settle()
    return speaker.routes(IPV4_MVPN).get(ROUTE)


def holders(hub, *speakers):
    hub.lab.settle()
    return [KEY in speaker.routes(RPD) for speaker in speakers]


def test_the_best_path_is_chosen_step_by_step(hub):
    first, second, observer = join(hub, "client", "client", "client")
    for worse, better in [
        ({"local_pref": 100}, {"local_pref": 101, "as_path": "1 2"}),
        ({"as_path": "1 2 3"}, {"as_path": "1 {2,3,4}", "origin": 2}),
        ({"origin": 1}, {"origin": 0, "med": 9}),
        ({"as_path": "1", "med": 9}, {"as_path": "1", "med": 8}),
        ({"as_path": "1", "med": 1, "originator": "9.0.0.2"},
         {"as_path": "2", "med": 9, "originator": "9.0.0.1"}),
        ({"originator": "9.0.0.1", "cluster_list": ["1.1.1.1", "2.2.2.2"]},
         {"originator": "9.0.0.1", "cluster_list": ["1.1.1.1"]}),
    ]:
        first.announce(IPV4_MVPN, ROUTE, **worse)
        second.announce(IPV4_MVPN, ROUTE, **better)
        assert route_at(hub, observer).next_hop == second.address, better
    second.withdraw(IPV4_MVPN, ROUTE)
    assert route_at(hub, observer).next_hop == first.address


def test_always_compare_med_acts_at_once(hub):
    first, second, watcher = join(hub, "client", "client", "client")
    first.announce(IPV4_MVPN, ROUTE, as_path="1", med=50)
    second.announce(IPV4_MVPN, ROUTE, as_path="2", med=10)
    assert route_at(hub, watcher).med == 50
    for line, med in ("bgp always-compare-med", 10), ("no bgp always-compare-med", 50):
        hub.configure(line)
        assert route_at(hub, watcher).med == med


def test_an_external_path_beats_an_internal_one(hub):
    internal, observer, external = join(hub, "client", "client", "external")
    internal.announce(IPV4_MVPN, ROUTE, as_path="7")
    external.announce(IPV4_MVPN, ROUTE, local_pref=1, originator="9.9.9.9")
    route = route_at(hub, observer)
    assert (route.as_path, route.local_pref, route.originator, route.cluster_list) == (
        str(external.asn), 100, None, [])


def test_routes_are_reflected_between_clients_and_the_rest(hub):
    everyone = client, _, internal, _, external = join(
        hub, "client", "client", "internal", "internal", "external")
    for source, expected in [(client, [False, True, True, True, True]),
                             (internal, [True, True, False, False, True]),
                             (external, [True, True, True, True, False])]:
        source.announce_policy(1, POLICY)
        assert holders(hub, *everyone) == expected
        source.withdraw_policy(1)
        assert not any(holders(hub, *everyone))


def test_a_reflected_policy_has_these_bytes(hub):
    source, peer = hub.join(identifier="9.0.0.1"), hub.join()
    source.announce_policy(1, POLICY)
    hub.lab.settle()
    assert peer.take()[0].raw[19:].hex() == bytes.fromhex(
        "0000 005f 800e0f 400e4b 00 00 09 01 00000001 00000000 40010100 400200 40050400000064"
        "800904 09000001 800a04 0a000001 c0222e").hex() + POLICY.hex()


def test_client_to_client_reflection_can_be_turned_off(hub):
    source, client, internal = join(hub, "client", "client", "internal")
    source.announce_policy(1, POLICY)
    for no, expected in ("no ", [False, True]), ("", [True, True]):
        hub.configure(f"{no}bgp client-to-client reflection")
        assert holders(hub, client, internal) == expected


def test_a_configured_cluster_id_joins_the_cluster_list(hub):
    hub.configure("bgp cluster-id 7.7.7.7")
    source, client = join(hub, "client", "client")
    source.announce(IPV4_MVPN, ROUTE, cluster_list=["10.0.0.1"], originator="9.0.0.1")
    route = route_at(hub, client)
    hub.configure("no bgp cluster-id")
    assert (route.originator, route.cluster_list) == ("9.0.0.1", ["7.7.7.7", "10.0.0.1"])


def test_a_path_that_has_looped_replaces_the_one_before(hub):
    source, peer = join(hub, "client", "client")
    for loop in {"originator": "10.0.0.1"}, {"cluster_list": ["10.0.0.1"]}, {"as_path": "1 65000"}:
        source.announce_policy(1, POLICY)
        assert holders(hub, peer) == [True]
        source.announce_policy(1, POLICY, **loop)
        assert holders(hub, peer) == [False], loop


def test_a_route_leaves_the_as_without_its_internal_attributes(hub):
    source, external = join(hub, "client", "external")
    source.announce(IPV4_MVPN, ROUTE, as_path=" ".join(["7"] * 255), med=3, originator="9.0.0.1",
                    cluster_list=["1.1.1.1"],
                    extended=[route_target("65000:1"), bytes.fromhex("4303000000000001")])
    route = route_at(hub, external)
    assert route.segments == [(2, [65000]), (2, [7] * 255)]
    assert (sorted(route.values), route.extended) == ([1, 2, 16], [route_target("65000:1")])


def test_local_as_is_prepended_both_ways(hub):
    [client] = join(hub, "client")
    [external] = join(hub, "external", config="neighbor {} local-as 64999")
    client.announce(IPV4_MVPN, ROUTE)
    assert route_at(hub, external).as_path == "64999 65000"
    client.withdraw(IPV4_MVPN, ROUTE)
    external.announce(IPV4_MVPN, ROUTE)
    assert route_at(hub, client).as_path == f"64999 {external.asn}"


def test_well_known_communities_limit_a_route(hub):
    source, client, external = join(hub, "client", "client", "external")
    for community, expected in ("65535:65281", [True, False]), ("65535:65282", [False, False]):
        source.announce_policy(1, POLICY, communities=[community])
        assert holders(hub, client, external) == expected


def test_a_peer_without_four_octet_ases_uses_as4_path(hub):
    [new], [old] = join(hub, "client"), join(hub, "external", as4=False)
    new.announce(IPV4_MVPN, ROUTE, as_path="70000 7")
    route = route_at(hub, old)
    assert (route.as_path, route.as4_path) == ("65000 23456 7", "65000 70000 7")
    new.withdraw(IPV4_MVPN, ROUTE)
    old.announce(IPV4_MVPN, ROUTE, as_path=f"{old.asn} 80000")
    route = route_at(hub, new)
    assert (route.as_path, route.as4_path) == (f"{old.asn} 80000", "")


def test_a_confederation_is_one_as_from_outside(own_lab):
    hub = Hub(own_lab, FAMILIES, "bgp confederation identifier 100\nbgp confederation peers 64512")
    member = hub.join("external", asn=64512, config="", connect=False)
    hub.configure(f"no neighbor {member.address}", f"neighbor {member.address} remote-as 64512",
                  "address-family ipv4 mvpn", f"neighbor {member.address} activate")
    member.connect()
    client, outside = hub.join(), hub.join("external", asn=200)

    client.announce(IPV4_MVPN, ROUTE, local_pref=150, med=3)
    route = route_at(hub, member)
    assert (route.as_path, route.local_pref, route.med) == ("(65000)", 150, 3)
    client.withdraw(IPV4_MVPN, ROUTE)

    member.announce(IPV4_MVPN, ROUTE, as_path="(64512) 7", local_pref=160)
    assert (route_at(hub, outside).as_path, route_at(hub, client).local_pref) == ("100 7", 160)
    for looped in "(64512 65000)", "(64512) 100", "64512":
        member.announce(IPV4_MVPN, ROUTE, as_path=looped)
        assert not route_at(hub, client), looped


def test_other_attributes_pass_byte_for_byte(hub):
    source, peer = join(hub, "client", "client")
    tunnel = bytes.fromhex("00 02 000000 06 0001 04 0a000063 0007 01 0004 00000009")
    source.announce(IPV4_MVPN, ROUTE, raw=attribute(22, tunnel) + attribute(200, b"on")
                    + attribute(201, b"not", OPTIONAL) + attribute(32, bytes(12), 0xE7))
    route = route_at(hub, peer)
    assert {code: (route.flags[code], route.values[code]) for code in route.values if code > 10} \
        == {22: (0xC0, tunnel), 200: (0xE0, b"on"), 32: (0xE0, bytes(12))}


def test_a_malformed_attribute_withdraws_the_route_and_keeps_the_session(hub):
    source, peer = join(hub, "client", "client")
    good = encode_attributes(local_pref=100)
    faulty = [attribute(1, b"\x03", TRANSITIVE) + good, good[4:], good[:4],
              attribute(2, b"\x02\x02\0\0\0\x01", TRANSITIVE) + good,
              attribute(2, b"\x02\x01\0\0\0\0", TRANSITIVE) + good,
              good + attribute(4, b"\0", OPTIONAL), good + attribute(4, bytes(4)),
              good + attribute(8, bytes(5)), good + attribute(10, b"", OPTIONAL),
              good + attribute(16, bytes(9)), good + attribute(34, b"\0\1\0"),
              good + b"\xc0\xc8\x09short"]
    for attributes in faulty:
        source.announce(IPV4_MVPN, ROUTE)
        assert route_at(hub, peer)
        source.send(messages.announcement(IPV4_MVPN, ROUTE, attributes, bytes([10, 0, 0, 9])))
        assert not route_at(hub, peer), attributes.hex()
    assert source.established
    assert hub.status(source, "ipv4Mvpn")["treatedAsWithdraw"] == len(faulty)


def test_path_attribute_settings_apply(hub):
    [peer] = join(hub, "client")
    [source] = join(hub, "client", config="neighbor {} path-attribute discard 200\n"
                                          "neighbor {} path-attribute treat-as-withdraw 201")
    source.announce(IPV4_MVPN, ROUTE, raw=attribute(200, b""))
    assert 200 not in route_at(hub, peer).values
    source.announce(IPV4_MVPN, ROUTE, raw=attribute(201, b""))
    assert not route_at(hub, peer)


def test_an_update_with_a_malformed_nlri_is_ignored_whole(hub):
    source = hub.join()
    good = membership(65000, "65000:1")
    for count, bad in enumerate([b"\x18abc", b"\x61" + bytes(13), good[:-1]], 1):
        source.announce(RTC, good + bad)
        wait_equal(lambda: hub.status(source, "ipv4RtConstraint")["ignoredUpdates"], count)
    assert source.established and not source.routes(RTC)


@pytest.mark.parametrize("attributes", [
    attribute(MP_UNREACH, RPD.code, OPTIONAL) * 2,
    attribute(MP_REACH, IPV4_MVPN.code + b"\x10abc", OPTIONAL),
], ids=["repeated", "cut short"])
def test_a_broken_multiprotocol_attribute_ends_the_session(hub, attributes):
    source = hub.join()
    source.send(messages.update(attributes + encode_attributes()))
    wait_equal(lambda: source.notifications, [(3, 1, b"")])


def test_one_update_can_carry_bgpds_family_and_the_modules(hub):
    source, peer = join(hub, "client", "client")
    source.announce_policy(1, POLICY)
    reach = attribute(MP_REACH, IPV4_MVPN.code + b"\x04\x0a\0\0\x09\0" + ROUTE, OPTIONAL)
    unreach = attribute(MP_UNREACH, RPD.code + RPD.encode(KEY, None), OPTIONAL)
    source.send(messages.update(
        reach + encode_attributes(local_pref=100, med=4) + unreach
        + attribute(NEXT_HOP, bytes([10, 0, 0, 9]), TRANSITIVE), b"\x18\xc6\x33\x64"))
    assert route_at(hub, peer).med == peer.routes(IPV4)["198.51.100.0/24"].med == 4
    assert not peer.routes(RPD)


def test_each_peer_gets_the_best_path_that_is_for_it(hub):
    first, second, named, other = join(hub, *["client"] * 4)
    first.announce_policy(1, POLICY, node_targets=["9.9.9.9"], local_pref=200)
    second.announce_policy(1, POLICY, node_targets=[named.identifier])
    hub.lab.settle()
    assert [each.routes(RPD)[KEY].originator for each in (named, other)] == [
        second.identifier, first.identifier]

    [transit] = join(hub, "client", config="neighbor {} node-target transit")
    hub.configure("bgp node-target reflect targeted")
    assert holders(hub, named, other, transit) == [True, False, True]
    hub.configure("no bgp node-target reflect targeted")
    assert holders(hub, named, other, transit) == [True, True, True]


def test_explain_says_where_a_policy_goes_and_why(hub):
    source, named, other, external = join(hub, "client", "client", "client", "external")
    source.announce_policy(1, POLICY, node_targets=[named.identifier])
    source.announce_policy(10, POLICY)
    assert holders(hub, source, named, other, external) == [False, True, True, False]
    for speaker, reason in ((source, "it came from this neighbor"),
                            (named, "a Node Target names the neighbor"),
                            (other, "it is for other routers"),
                            (external, "do not name this eBGP neighbor")):
        answer = hub.router.json(f"show bgp ext explain rpd policy 1 neighbor {speaker.address}")
        assert answer["advertised"] == (KEY in speaker.routes(RPD))
        assert reason in answer["steps"][-1]["detail"]
        assert {step["path"] for step in answer["steps"]} == {"policy 1 peer 0.0.0.0"}


def test_node_targets_cross_an_as_border_only_where_they_may(hub):
    source, named, other = join(hub, "client", "external", "external")
    [transit] = join(hub, "external", config="neighbor {} node-target transit")
    source.announce_policy(1, POLICY, node_targets=[named.identifier])
    assert holders(hub, named, other, transit) == [True, False, True]
    assert named.routes(RPD)[KEY].node_targets == [named.identifier]

    source.announce_policy(1, POLICY, extended=[node_target(named.identifier, transitive=False)])
    assert holders(hub, named, other, transit) == [True, False, False]
    assert named.routes(RPD)[KEY].node_targets == []


def test_strip_removes_node_targets_both_ways_at_once(hub):
    [client], [border] = join(hub, "client"), join(hub, "client", config="")
    client.announce_policy(1, POLICY, node_targets=["9.9.9.9"])
    border.announce_policy(2, POLICY, node_targets=["9.9.9.9"])
    hub.configure(f"neighbor {border.address} node-target strip")
    assert holders(hub, border) == [False]

    hub.configure(f"neighbor {border.address} node-target transit")
    for no, expected in ("", []), ("no ", ["9.9.9.9"]):
        hub.configure(f"{no}neighbor {border.address} node-target strip")
        hub.lab.settle()
        assert border.routes(RPD)[KEY].node_targets == expected
        assert client.routes(RPD)[2, ANY_PEER].node_targets == expected
