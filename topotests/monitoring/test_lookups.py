# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands that answer an operator's everyday questions."""
from lab.bgp.communities import node_target, route_target
from lab.bgp.families import (DEFAULT_MEMBERSHIP, EVPN, IPV4, IPV6, MDT, RPD, RTC, VPNV4,
                              membership, route_distinguisher)
from lab.bgp.rpd import policy
from lab.hub import hub_fixtures

shared_hub, hub = hub_fixtures([IPV4, IPV6, VPNV4, EVPN, MDT, RTC, RPD])


def offer(source, vpn, count, *others):
    source.announce(VPNV4, *((f"65000:{vpn}", f"20.{vpn}.{n}.0/24") for n in range(count)),
                    extended=[route_target(f"65000:{vpn}"), *others])


def offer_mdt(source, vpn):
    source.announce(MDT, b"\x80" + route_distinguisher(f"65000:{vpn}") + bytes([10, 0, 0, 9])
                    + bytes([232, 0, 0, vpn]), extended=[route_target(f"65000:{vpn}")])


def shown(hub, command):
    hub.lab.settle()
    return hub.router.json(f"show bgp {command}")


def test_policies_by_prefix(hub):
    controller = hub.join()
    for number, where, names in ((1, "20.0.0.0/8 le 24", []), (2, "20.1.0.0/16", []),
                                 (3, "20.1.1.0/24", ["10.9.9.9"]), (4, "::/0 le 128", [])):
        controller.announce_policy(number, policy(where, deny=True), node_targets=names)
    hub.configure("address-family rpd", "policy 5 match prefix 20.0.0.0/8 ge 24", "policy 5 deny")
    prefixes = "20.1.1.0/24", "20.1.0.0/16", "20.1.1.0/25", "2001:db8::/32", "9.0.0.0/8"
    assert [[each["distinguisher"] for each in shown(hub, f"rpd prefix {prefix}")["policies"]]
            for prefix in prefixes] == [[1, 3, 5], [1, 2], [5], [4], []]
    hub.configure("address-family rpd", "no policy 5")


def test_who_wants_a_target(hub):
    clients = [hub.join() for _ in range(4)]
    for client, key in zip(clients, [membership(65000, "65000:1"), membership(65000, "65000:2"),
                                     membership(65000, "65000:0", 64), DEFAULT_MEMBERSHIP]):
        client.announce(RTC, key)
    assert shown(hub, "ipv4 rt-constraint target 65000:1") == {
        "neighbors": [clients[each].address for each in (0, 2, 3)]}
    assert hub.router.show("show bgp ipv4 rt-constraint target 1:1") == f"{clients[3].address}\n"
    assert "warning" in shown(hub, "ipv4 rt-constraint target 65000:0/64")


def test_what_the_filter_saves(hub):
    source, old = hub.join("internal", [VPNV4, MDT]), hub.join(families=[VPNV4])
    clients = [hub.join(config=f"address-family ipv4 vpn\n{line}") for line in (
        "", "neighbor {} maximum-prefix-out 100", "neighbor {} maximum-prefix-out 5")]
    for vpn, count in (1, 3), (2, 7):
        offer(source, vpn, count)
        offer_mdt(source, vpn)
    for client in clients:
        client.announce(RTC, membership(65000, "65000:1"))
    found = shown(hub, "ipv4 rt-constraint savings")["neighbors"]
    assert [found[each.address]["ipv4Vpn"] for each in (old, *clients)] == [
        {"sent": len(each.routes(VPNV4)), "total": total}
        for each, total in zip((old, *clients), (10, 10, 10, 5))]
    assert len(clients[0].routes(VPNV4)) == 3
    assert found[clients[0].address]["ipv4Mdt"] == {"sent": 1, "total": 2}
    assert "70%" in hub.router.show("show bgp ipv4 rt-constraint savings")


def test_routes_by_target(hub):
    source = hub.join()
    offer(source, 1, 2)
    offer(source, 2, 1, node_target("10.9.9.9", False))
    offer_mdt(source, 1)
    offer_mdt(source, 2)
    hub.router.configure("route-map T permit 10", "set bitmask-rt 65000:1:0x03")
    hub.configure("address-family ipv4 unicast", "network 30.0.0.0/24 route-map T")

    def found(words):
        return [each.get("prefix") or each["targets"]
                for each in shown(hub, f"ext routes {words}")["routes"]]
    assert found("ipv4 vpn route-target 65000:1") == ["20.1.0.0/24", "20.1.1.0/24"]
    assert len(found("ipv4 vpn route-target 65000:0/64")) == 3
    assert shown(hub, "ext routes ipv4 vpn node-target 10.9.9.9")["routes"] == [
        {"prefix": "20.2.0.0/24", "rd": "65000:2", "from": source.address, "best": False,
         "forThisRouter": False}]
    assert found("ipv4 unicast bitmask-rt 65000:1:0x01") == ["30.0.0.0/24"]
    assert found("ipv4 unicast bitmask-rt 65000:1:0x04") == []
    assert found("l2vpn evpn route-target 1:1") == []
    assert found("ipv4 mdt route-target 65000:2") == [["65000:2"]]
    assert "Displayed 2 paths" in hub.router.show(
        "show bgp ext routes ipv4 vpn route-target 65000:1")
    hub.configure("address-family ipv4 unicast", "no network 30.0.0.0/24")


def test_a_neighbor_names_the_policies_that_act_on_it(hub):
    controller, up, other = hub.join(), hub.join("external"), hub.join("external")
    exempt = hub.join("external", config="neighbor {} rpd exempt")
    hub.configure("address-family rpd", "allow inbound")
    controller.announce_policy(30, policy("20.0.0.0/8", deny=True))
    controller.announce_policy(10, policy("20.0.0.0/8", "::/0", deny=True, direction="both"),
                               up.address)
    controller.announce_policy(20, policy("20.0.0.0/8", add=["1:1"]))

    def named(speaker):
        families = shown(hub, f"neighbors {speaker.address}")[speaker.address]["addressFamilyInfo"]
        return [families[family].get(key, {}).get("policies") for family in (
            "ipv4Unicast", "ipv6Unicast") for key in ("rpdInbound", "rpdOutbound")]
    assert [named(each) for each in (up, other, exempt)] == [
        [[10], [10, 30], [10], [10]], [None, [30], None, None], [None] * 4]
    assert "RPD policies for outgoing IPv4 Unicast advertisements: 10, 30\n" in hub.router.show(
        f"show bgp neighbors {up.address}")
    hub.configure("address-family rpd", "no allow inbound")


def test_the_causes_of_the_default_membership(hub):
    asked = hub.join(config="address-family ipv4 rt-constraint\nneighbor {} default-originate")
    hub.configure("address-family l2vpn evpn", "advertise-all-vni")
    hub.router.configure("router bgp 65000 vrf red", "address-family l2vpn evpn",
                         "route-target import *:5")
    causes = shown(hub, "ipv4 rt-constraint")["defaultCauses"]
    assert [each["neighbor"] for each in causes] == ["local", asked.address]
    assert "because this router imports a target under any AS" in hub.router.show(
        "show bgp ipv4 rt-constraint")
    hub.router.configure("no router bgp 65000 vrf red")
    assert len(shown(hub, "ipv4 rt-constraint")["defaultCauses"]) == 1
    hub.configure("address-family l2vpn evpn", "no advertise-all-vni")


def test_explain_names_a_next_hop_that_does_not_resolve(hub):
    source, client = hub.join(), hub.join()
    source.announce(IPV4, "20.0.0.0/24", next_hop="192.0.2.66")
    source.announce(IPV4, "20.0.1.0/24", next_hop="192.0.2.66",
                    extended=[node_target(client.address)])
    for prefix in "20.0.0.0/24", "20.0.1.0/24":
        answer = shown(hub, f"ext explain ipv4 unicast {prefix} neighbor {client.address}")
        assert "its next hop 192.0.2.66 does not resolve" in answer["steps"][-1]["detail"]


def test_explain_finds_an_evpn_route_by_mac_and_by_address(hub):
    source, client = hub.join(), hub.join(families=[EVPN])
    value = (route_distinguisher("65000:1") + bytes(14) + bytes.fromhex("30 020000000007 20")
             + bytes([20, 0, 0, 7, 0, 0, 100]))
    source.announce(EVPN, bytes([2, len(value)]) + value, extended=[route_target("65000:1")])
    assert [shown(hub, f"ext explain l2vpn evpn {key} neighbor {client.address}")["advertised"]
            for key in ("02:00:00:00:00:07", "20.0.0.7", "02:00:00:00:00:08")
            ] == [True, True, False]
