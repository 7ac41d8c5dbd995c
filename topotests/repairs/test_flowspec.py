# SPDX-License-Identifier: GPL-2.0-or-later
"""Flowspec rules in the forms that a session negotiates."""
from lab.bgp.families import IPV4_FLOWSPEC as FLOWSPEC
from lab.bgp.families import flowspec_destination

RULE = flowspec_destination("192.0.2.0/24")
DISCARD = b"\x80\x06" + bytes(6)


def start(lab, settings=""):
    return lab.router("r", "10.0.0.1", f"""
        router bgp 65000
         neighbor 10.0.0.2 remote-as 65000
         neighbor 10.0.0.3 remote-as 65000
         address-family ipv4 flowspec
          neighbor 10.0.0.2 activate
          neighbor 10.0.0.2 route-reflector-client
          neighbor 10.0.0.3 activate
         address-family ipv4 unicast
          {settings}
        """, module=False)


def actions(lab, edge):
    lab.settle()
    return {key: route.extended for key, route in edge.routes(FLOWSPEC).items()}


def test_a_neighbor_that_offers_add_path_sends_and_gets_rules(own_lab):
    # Sending several paths in one family makes bgpd offer to send identifiers in others.
    router = start(own_lab, "neighbor 10.0.0.3 addpath-tx-all-paths")
    controller, edge = (own_lab.speaker(address, 65000, router, [FLOWSPEC], add_path=[FLOWSPEC])
                        for address in ("10.0.0.2", "10.0.0.3"))
    controller.announce(FLOWSPEC, RULE, extended=[DISCARD],
                        path_id=1 if controller.may_send_path_ids(FLOWSPEC) else None)
    assert actions(own_lab, edge) == {RULE: [DISCARD]}
    assert controller.notifications == []


def test_an_extended_message_may_be_full_of_rules(own_lab):
    router = start(own_lab)
    controller = own_lab.speaker("10.0.0.2", 65000, router, [FLOWSPEC], extended_message=True)
    edge = own_lab.speaker("10.0.0.3", 65000, router, [FLOWSPEC])
    rules = [flowspec_destination(f"10.{n >> 8}.{n & 255}.1/32") for n in range(600)]
    controller.announce(FLOWSPEC, *rules, extended=[DISCARD])
    assert actions(own_lab, edge) == dict.fromkeys(rules, [DISCARD])
