# SPDX-License-Identifier: GPL-2.0-or-later
"""The module's families are where an operator looks for bgpd's."""
import re

import pytest

from lab.bgp.families import (BITMASK_CONSTRAINT, IPV4, IPV4_MVPN, IPV6_MVPN, MDT, RPD, RTC,
                              membership)
from lab.bgp.messages import graceful_restart
from lab.bgp.rpd import ANY_PEER, policy
from lab.hub import hub_fixtures
from lab.wait import wait_for

KEYS = {RPD: "rpd", RTC: "ipv4RtConstraint", BITMASK_CONSTRAINT: "ipv4BitmaskConstraint",
        IPV4_MVPN: "ipv4Mvpn", IPV6_MVPN: "ipv6Mvpn", MDT: "ipv4Mdt"}
DENY = policy("192.0.2.0/24", deny=True)

shared_hub, hub = hub_fixtures([IPV4, *KEYS])


def test_a_controller_whose_session_is_down_says_so(own_lab):
    router = own_lab.router("controller", "10.0.0.1", """
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.0.2 remote-as 65000
         address-family rpd
          neighbor 10.0.0.2 activate
        """)
    assert re.search(r"RPD Summary:.*\n10\.0\.0\.2 +0 +0 +never",
                     router.vtysh("show bgp summary failed"), re.S)
    for command in "summary", "summary failed":
        found = router.json(f"show bgp vrf all {command}")["default"]
        assert list(found) == ["rpd"] and found["rpd"]["failedPeers"] == 1
    own_lab.speaker("10.0.0.2", 65000, router, [RPD])
    own_lab.settle()
    assert "No failed BGP neighbors" in router.vtysh("show bgp summary failed")
    assert router.json("show bgp rpd summary")["peers"]["10.0.0.2"]["state"] == "Established"


def test_without_the_families_the_output_is_that_of_plain_bgpd(own_lab):
    config = """
        router bgp 65000
         bgp router-id 10.0.0.1
         neighbor G peer-group
         neighbor 10.0.0.9 remote-as 65001
         neighbor 10.0.0.9 shutdown
        """
    routers = [own_lab.router(f"r{number}", f"10.0.0.{number}", config, module=number == 1)
               for number in (1, 2)]
    for command in ("summary", "vrf all summary json", "ipv6 summary", "summary failed json",
                    "peer-group", "neighbors 10.0.0.9 graceful-restart"):
        assert routers[0].vtysh(f"show bgp {command}") == routers[1].vtysh(f"show bgp {command}")


def test_each_block_has_the_shape_of_unicast(hub):
    source, other = hub.join(), hub.join()
    source.announce(IPV4, "20.0.0.0/24", "20.0.1.0/24")
    source.announce(RPD, (1, ANY_PEER), (2, ANY_PEER), containers=DENY)
    hub.lab.settle()
    summary = hub.router.json("show bgp summary")
    unicast = summary.pop("ipv4Unicast")
    assert list(summary) == list(KEYS.values())
    for family, key in KEYS.items():
        assert summary[key].keys() == unicast.keys()
        assert summary[key]["peers"][other.address].keys() == unicast["peers"][other.address].keys()
        assert hub.router.json(f"show bgp {family.name} summary").keys() == unicast.keys()
    peers = summary["rpd"]["peers"]
    assert (peers[source.address]["pfxRcd"], peers[source.address]["pfxSnt"]) == (2, 0)
    assert (peers[other.address]["pfxRcd"], peers[other.address]["pfxSnt"]) == (0, 2)
    assert peers[other.address]["tableVersion"] == summary["rpd"]["tableVersion"]
    assert (summary["rpd"]["ribCount"], summary["rpd"]["peerCount"]) == (2, 2)
    assert re.search(rf"^\*{other.address} +4 +65000 .* 0 +2 N/A$",
                     hub.router.vtysh("show bgp rpd summary"), re.M)


def test_a_summary_of_one_afi_has_its_families(hub):
    hub.join()
    assert list(hub.router.json("show bgp vrf all ipv4 summary")["default"]) == [
        "ipv4Unicast", "ipv4RtConstraint", "ipv4BitmaskConstraint", "ipv4Mvpn", "ipv4Mdt"]
    assert list(hub.router.json("show bgp ipv6 summary")) == ["ipv6Mvpn"]
    assert "peers" in hub.router.json("show bgp ipv4 unicast summary")


@pytest.mark.parametrize("words, shown", [
    ("established", [0, 1]), ("failed", [2]), ("remote-as external", [1]),
    ("remote-as 65000 terse wide", [0, 2]), ("established remote-as internal", [0]),
    ("neighbor {}", [1])])
def test_the_filters_work(hub, words, shown):
    speakers = [hub.join(), hub.join("external"), hub.join(families=[IPV4])]
    words = words.format(speakers[1].address)
    expected = {speakers[index].address for index in shown}
    assert hub.router.json(f"show bgp summary {words}")["rpd"]["peers"].keys() == expected
    assert hub.router.json(f"show bgp vrf all rpd summary {words}")[
        "default"]["peers"].keys() == expected
    assert set(re.findall(r"^\*([\d.]+) ", hub.router.vtysh(f"show bgp rpd summary {words}"),
                          re.M)) == expected


def test_a_neighbors_routes_are_listed_in_each_direction(hub):
    source, old = hub.join(), hub.join("external", as4=False)
    source.announce_policy(1, DENY, as_path="4200000000")
    source.announce_policy(2, DENY, as_path="65000")
    source.announce(RTC, membership(65000, "65000:1"))
    hub.lab.settle()

    def listed(family, speaker, which, key):
        command = f"show bgp {family.name} neighbors {speaker.address} {which}"
        found = hub.router.json(command)
        assert f"Total number of prefixes {len(found[key])}\n" in hub.router.vtysh(command)
        return [(each.get("route") or each["membership"], each["asPath"], "refused" in each)
                for each in found[key]]

    first, second = "policy 1 peer 0.0.0.0", "policy 2 peer 0.0.0.0"
    assert listed(RPD, source, "routes", "routes") == [(first, "4200000000", False)]
    assert listed(RPD, source, "received-routes", "receivedRoutes") == [
        (first, "4200000000", False), (second, "65000", True)]
    assert listed(RPD, old, "routes", "routes") == []
    assert listed(RPD, source, "advertised-routes", "advertisedRoutes") == []
    assert list(old.routes(RPD)) == [(1, ANY_PEER)]
    assert listed(RPD, old, "advertised-routes", "advertisedRoutes") == [
        (first, "65000 4200000000", False)]
    assert ("65000:1", "65000", False) in listed(RTC, old, "advertised-routes", "advertisedRoutes")
    assert "warning" in hub.router.json("show bgp ipv4 mdt neighbors 10.9.9.9 routes")


def test_a_listing_of_many_slices_has_each_route_once(hub):
    source, targets = hub.join(), [f"65000:{number}" for number in range(3000)]
    source.announce(RTC, *(membership(65000, target) for target in targets))
    hub.lab.settle()
    hub.router.show("clear event cpu")
    found = hub.router.json(f"show bgp vrf all ipv4 rt-constraint neighbor {source.address}")
    assert [each["membership"] for each in found["default"]["memberships"]] == targets
    runs = re.search(r"^ *\d+ +[\d.]+ +(\d+) .*ext_long_answer", hub.router.show("show event cpu"),
                     re.M)
    assert int(runs[1]) > 1


@pytest.mark.parametrize("words, asks, sends", [
    ("soft", True, True), ("soft in", True, False), ("in", True, False),
    ("soft out", False, True), ("out", False, True)])
def test_a_soft_clear_touches_one_family_of_one_neighbor(hub, words, asks, sends):
    source, cleared, other = hub.join(), hub.join(), hub.join()
    source.announce(IPV4, "20.0.0.0/24")
    source.announce_policy(1, DENY)
    hub.lab.forget()
    hub.router.vtysh(f"clear bgp rpd {cleared.address} {words}")
    hub.lab.settle()
    assert cleared.refreshes == [(RPD, 0)] * asks
    assert cleared.changes() == [("+", (1, ANY_PEER))] * sends
    assert not other.refreshes and not other.changes()


@pytest.mark.parametrize("family", KEYS, ids=str)
def test_each_family_is_cleared_by_its_name(hub, family):
    speakers = hub.join(), hub.join("external")
    hub.router.vtysh(*(f"clear bgp {family.name} {whom} in" for whom in (
        "*", "external", "peer-group external", str(speakers[1].asn))))
    hub.lab.settle()
    assert [each.refreshes for each in speakers] == [[(family, 0)], [(family, 0)] * 4]


def test_a_hard_clear_ends_the_sessions_that_have_the_family(hub):
    dynamic, configured = hub.join(), hub.join(config="")
    without = hub.join(config="address-family rpd\nno neighbor {} activate")
    hub.router.vtysh("clear bgp rpd *")
    wait_for(lambda: not dynamic.established and not configured.established)
    assert "No such neighbor is activated" in hub.router.vtysh(
        f"clear bgp rpd {without.address}", check=False)
    assert without.established


def test_graceful_restart_and_peer_groups_list_the_families(hub):
    controller = hub.join(config="", capabilities=[graceful_restart([IPV4, RPD])])
    command = f"show bgp neighbors {controller.address} graceful-restart"
    found = hub.router.json(command)[controller.address]
    found = found.get("gracefulRestartInfo", found)
    assert found["rpd"]["fBit"] and not found["ipv4Mdt"]["fBit"]
    assert found["rpd"]["endOfRibStatus"] == {
        "endOfRibSend": True, "endOfRibSentAfterUpdate": True, "endOfRibRecv": True}
    assert "    RPD:\n      F bit: True\n" in hub.router.vtysh(command)
    assert " IPv4 Unicast; RPD; IPv4 RT-Constraint;" in hub.router.vtysh("show bgp peer-group")
    assert "IPv6 MVPN" in hub.router.json("show bgp peer-group client")[
        "client"]["addressFamiliesConfigured"]
