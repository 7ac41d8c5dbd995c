# SPDX-License-Identifier: GPL-2.0-or-later
"""End-of-RIB means ready. tests/test_readiness.c has the rule's cases; these reach it from bgpd."""
import pytest

from lab.bgp.families import IPV4, IPV4_MVPN, RPD, RTC
from lab.bgp.messages import graceful_restart
from lab.bgp.rpd import policy
from lab.wait import wait_equal, wait_for

EDGE, CONTROLLER = "10.0.0.2", "10.0.1.1"
DENIED, ALLOWED = "192.0.2.0/24", "198.51.100.0/24"
JSON_NAMES = {RPD: "rpd", RTC: "ipv4RtConstraint", IPV4_MVPN: "ipv4Mvpn"}
CONFIGURED = f"neighbor {CONTROLLER} peer-group above"
LISTENING = "bgp listen range 10.0.1.0/24 peer-group above"


def reflector_config(starting, above, below=f"neighbor {EDGE} peer-group below"):
    lines = ["router bgp 65000", "no bgp default ipv4-unicast", starting]
    for group in "above", "below":
        lines += [f"neighbor {group} peer-group", f"neighbor {group} remote-as 65000"]
    lines += ["neighbor above passive", above, below]
    for family in JSON_NAMES:
        lines += [f"address-family {family.name}", "neighbor above activate",
                  "neighbor below activate", "neighbor below route-reflector-client",
                  *["neighbor below send-only"] * (family is RPD), "exit-address-family"]
    return "\n".join(lines)


def waits(router, neighbor=EDGE):
    families = router.json("show bgp ext summary")["neighbors"][neighbor]["families"]
    return [families[name].get("endOfRibWaitsFor") for name in JSON_NAMES.values()]


@pytest.mark.parametrize("starting, above, awaited", [
    ("update-delay 600", LISTENING, "the listen range of peer group above"),
    ("bgp graceful-restart", CONFIGURED, f"{CONTROLLER}, which is down"),
], ids=["update-delay", "graceful restart"])
def test_each_family_waits_for_its_source_and_says_so(own_lab, starting, above, awaited):
    router = own_lab.router("rr", "10.0.0.1", reflector_config(starting, above))
    edge = own_lab.speaker(EDGE, 65000, router, list(JSON_NAMES), connect=False)
    edge.connect(end_of_rib=False)
    wait_equal(lambda: waits(router), [f"the End-of-RIB of {awaited}"] * 3)
    shown = router.show("show bgp ext summary")
    assert f"End-of-RIB for rpd to {EDGE} is waiting for the End-of-RIB of {awaited}" in shown
    assert ("update-delay is waiting for" in shown) == ("update-delay" in starting)

    source = own_lab.speaker(CONTROLLER, 65000, router, list(JSON_NAMES), connect=False,
                             capabilities=[graceful_restart([])])
    source.connect(end_of_rib=False).announce_policy(1, policy(DENIED, deny=True))
    wait_for(lambda: edge.routes(RPD))
    assert waits(router) == [f"the End-of-RIB of {CONTROLLER}"] * 3
    assert not any(map(edge.has_end_of_rib, JSON_NAMES))
    wait_for(lambda: source.has_end_of_rib(RPD), "End-of-RIB toward the source itself")

    for speaker in source, edge:
        speaker.end_of_rib(*JSON_NAMES)
    wait_for(lambda: all(map(edge.has_end_of_rib, JSON_NAMES)))
    assert waits(router) == [None] * 3
    assert "waiting" not in router.show("show bgp ext summary")


def test_no_route_leaks_from_an_edge_that_starts_with_its_reflector(own_lab):
    reflector = own_lab.router("rr", "10.0.0.1", reflector_config("update-delay 600", CONFIGURED))
    edge = own_lab.router("edge", EDGE, f"""
        router bgp 65000
         update-delay 600 1
         no bgp default ipv4-unicast
         neighbor 10.0.0.1 remote-as 65000
         neighbor 10.0.0.3 remote-as 65003
         address-family ipv4 unicast
          neighbor 10.0.0.3 activate
          network {DENIED}
          network {ALLOWED}
         address-family rpd
          neighbor 10.0.0.1 activate
        """)
    upstream = own_lab.speaker("10.0.0.3", 65003, edge)
    edge.wait_established()
    own_lab.settle()
    assert edge.json("show bgp ext summary")["updateDelayWaitsFor"] == "the End-of-RIB of 10.0.0.1"

    controller = own_lab.speaker(CONTROLLER, 65000, reflector, [RPD], connect=False)
    controller.connect(end_of_rib=False).announce_policy(1, policy(DENIED, deny=True))
    controller.end_of_rib(RPD)
    wait_for(lambda: upstream.has_end_of_rib(IPV4))
    assert upstream.changes() == [("+", ALLOWED)]


def test_a_neighbor_from_a_listen_range_waits_for_the_configuration(own_lab):
    router = own_lab.router("rr", "10.0.0.1", reflector_config(
        "", "", "bgp listen range 10.0.0.0/24 peer-group below"))
    router.configure_bgpd("XFRR_start_configuration")
    edge = own_lab.speaker(EDGE, 65000, router, list(JSON_NAMES))
    wait_equal(lambda: waits(router), ["the configuration to load"] * 3)
    assert not any(map(edge.has_end_of_rib, JSON_NAMES))
    router.configure_bgpd("XFRR_end_configuration")
    wait_for(lambda: all(map(edge.has_end_of_rib, JSON_NAMES)))
