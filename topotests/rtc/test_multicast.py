# SPDX-License-Identifier: GPL-2.0-or-later
"""MCAST-VPN and MDT as reflected families, and another implementation's messages."""
from random import Random

import pytest

from lab.bgp.attributes import TRANSITIVE
from lab.bgp.communities import route_target
from lab.bgp.containers import bitmask_body, bitmask_target
from lab.bgp.families import (BITMASK_CONSTRAINT, DEFAULT_MEMBERSHIP, IPV4_MVPN, IPV6_MVPN, MDT,
                              RTC, VPNV4, bitmask_membership, membership)
from lab.bgp.messages import Update
from lab.hub import hub_fixtures
from lab.tshark import dissect

FAMILIES = [IPV4_MVPN, IPV6_MVPN, MDT, VPNV4, RTC, BITMASK_CONSTRAINT]
RD = bytes.fromhex("0000fde800000001")
each_family = pytest.mark.parametrize("family", [IPV4_MVPN, IPV6_MVPN, MDT], ids=str)

shared_hub, hub = hub_fixtures(FAMILIES)


def route(family, number):
    address = bytes([192, 0, 2, number])
    return b"\x80" + RD + address + bytes([232, 0, 0, 1]) if family == MDT \
        else b"\x01\x0c" + RD + address


def held(hub, speaker, family):
    hub.lab.settle()
    return sorted(key[12 if family == MDT else 13] for key in speaker.routes(family))


def offer_three(hub, family):
    """Route 0 has no target, and route N has 65000:N."""
    source = hub.join()
    source.announce(family, route(family, 0))
    for number in 1, 2:
        source.announce(family, route(family, number), extended=[route_target(f"65000:{number}")])


@each_family
def test_routes_follow_memberships_and_those_without_targets_are_sent(hub, family):
    offer_three(hub, family)
    pe, plain = hub.join(), hub.join(families=[family])
    assert (held(hub, pe, family), held(hub, plain, family)) == ([0], [0, 1, 2])
    pe.announce(RTC, membership(65000, "65000:1"))
    assert held(hub, pe, family) == [0, 1]
    pe.take()
    pe.withdraw(RTC, membership(65000, "65000:1"))
    hub.lab.settle()
    assert sorted(pe.changes()) == sorted([("-", route(family, 1)),
                                           ("-", membership(65000, "65000:1"))])


@each_family
def test_the_defaults_can_be_overridden_for_one_neighbor(hub, family):
    offer_three(hub, family)
    pe, other = hub.join(config=""), hub.join()
    for line, expected in [("neighbor {} rt-constraint no-rt withhold", []),
                           ("no neighbor {} rt-constraint", [0, 1, 2]),
                           ("neighbor {} rt-constraint", []),
                           ("no neighbor {} rt-constraint no-rt withhold", [0])]:
        hub.configure(f"address-family {family.name}", line.format(pe.address))
        assert (held(hub, pe, family), held(hub, other, family)) == (expected, [0]), line


@pytest.mark.parametrize("seed", [1, 2])
def test_after_random_changes_a_client_holds_what_its_memberships_ask_for(hub, seed):
    pick = Random(seed)
    targets = [f"{asn}:{number}" for asn in (65000, 65001) for number in range(20)]
    masks = {"65000:1:0x01": 1, "65000:1:0x02": 2, "65000:1:0x03": 3}
    asks = {(RTC, membership(65000, target)): {target} for target in targets}
    asks[RTC, membership(65000, "65001:0", 64)] = set(targets[20:])
    for text, bits in masks.items():
        asks[BITMASK_CONSTRAINT, bitmask_membership(65000, bitmask_body(text))] = {
            other for other in masks if masks[other] & bits}
    source, pe = hub.join(families=[MDT]), hub.join()
    routes, members = {}, set()

    for _ in range(25):
        for number in pick.sample(range(60), 8):
            chosen = pick.sample(targets, pick.choice([1, 1, 2, 16, 17]))
            mask = pick.choice([None, None, *masks])
            routes[number] = {*chosen, mask}
            source.announce(MDT, route(MDT, number), extended=list(map(route_target, chosen)),
                            containers=mask and bitmask_target(mask))
        source.withdraw(MDT, route(MDT, number))
        del routes[number]
        held_now = [ask for ask in asks if ask in members]
        for ask in pick.sample([*list(asks)[-4:], *pick.sample(list(asks), 2), *held_now], 3):
            (pe.withdraw if ask in members else pe.announce)(*ask)
            members ^= {ask}
        wanted = set().union(*(asks[ask] for ask in members))
        assert held(hub, pe, MDT) == sorted(each for each in routes if routes[each] & wanted)


def test_end_of_rib_follows_the_routes_that_the_memberships_ask_for(hub):
    offer_three(hub, IPV4_MVPN)
    pe = hub.join(families=[IPV4_MVPN, RTC], connect=False).connect(end_of_rib=False)
    assert held(hub, pe, IPV4_MVPN) == [0] and not pe.has_end_of_rib(IPV4_MVPN)
    pe.announce(RTC, membership(65000, "65000:2"))
    pe.end_of_rib(RTC)
    assert held(hub, pe, IPV4_MVPN) == [0, 2]
    assert [each.end_of_rib for each in pe.updates if each.end_of_rib == IPV4_MVPN
            or each.announced and each.announced[0][0] == IPV4_MVPN] == [None, None, IPV4_MVPN]


def test_routes_are_shown_and_an_unknown_type_is_reflected(hub):
    source, pe = hub.join(), hub.join()
    source.announce(IPV4_MVPN, route(IPV4_MVPN, 1), b"\x63\x02\xab\xcd")
    source.announce(MDT, route(MDT, 1), extended=[route_target("65000:1")])
    hub.lab.settle()
    assert b"\x63\x02\xab\xcd" in pe.routes(IPV4_MVPN)
    assert [each["route"] for each in hub.router.json("show bgp ipv4 mvpn")["routes"]] == [
        "[1]:[65000:1]:[192.0.2.1]", "[99]:[0xabcd]"]
    assert hub.router.json("show bgp ipv6 mvpn") == {"routes": []}
    text = hub.router.vtysh("show bgp ipv4 mdt")
    assert "[65000:1]:[192.0.2.1]:[232.0.0.1]" in text and "Targets: 65000:1" in text


def test_explain_says_why_a_route_is_withheld(hub):
    offer_three(hub, MDT)
    pe = hub.join()
    pe.announce(RTC, membership(65000, "65000:1"))
    assert held(hub, pe, MDT) == [0, 1]

    def explain(text):
        answer = hub.router.json(f"show bgp ext explain ipv4 mdt {text} neighbor {pe.address}")
        return answer["advertised"], answer["steps"][-1]["detail"]

    assert [explain(f"[65000:1]:[192.0.2.{number}]") for number in range(4)] == [
        (True, "it has no route target, and the rule here is no-rt send"),
        (True, "the neighbor's filter admits its targets: 65000:1"),
        (False, "no membership of the neighbor matches its targets: 65000:2"),
        (False, "there is no such route")]
    assert "is not advertised" in hub.router.vtysh(
        f"show bgp ext explain ipv4 mdt [65000:1]:[192.0.2.2]:[232.0.0.1] neighbor {pe.address}")


def test_tshark_reads_what_is_reflected(hub):
    source, pe = hub.join(), hub.join()
    source.announce(RTC, membership(65001, "65000:7"))
    source.announce(IPV4_MVPN, route(IPV4_MVPN, 1))
    source.announce(MDT, route(MDT, 1))
    hub.lab.settle()
    expected = {"bgp.originating_as": ["65001"], "bgp.community_prefix": ["65000:7"],
                "bgp.mcast_vpn_nlri_origin_router_ipv4": ["192.0.2.1"],
                "bgp.mdt_safi_group_addr": ["232.0.0.1"]}
    assert {field: values for each in dissect([update.raw for update in pe.take()], *expected)
            for field, values in each.items() if values} == expected


def test_opendaylights_messages_are_reflected_unchanged(hub, data_file):
    lines = data_file("opendaylight-updates.txt").read_text().splitlines()
    client, external, pe = hub.join(), hub.join("external", asn=64496), hub.join()
    pe.announce(RTC, membership(65000, "0:0", 32))
    hub.lab.settle()
    assert len(lines) == 36 and DEFAULT_MEMBERSHIP not in pe.routes(RTC)
    for name, text in map(str.split, lines):
        raw = bytes.fromhex(text)
        sent = Update.decode(raw, {family.code: family for family in FAMILIES}, True, ())
        (external if "_ext_" in name else client).send(raw)
        hub.lab.settle()
        assert sent.announced or sent.withdrawn, name
        for family, key, attributes in sent.announced:
            reflected = pe.routes(family)[key]
            for code, flags in attributes.flags.items():
                if flags & TRANSITIVE:
                    assert (reflected.flags[code] & 0xE0, reflected.values[code]) == (
                        flags, attributes.values[code]), name
            assert family == RTC or reflected.next_hop == attributes.next_hop, name
        for family, key in sent.withdrawn:
            assert key not in pe.routes(family), name
    assert client.established and external.established
