# SPDX-License-Identifier: GPL-2.0-or-later
"""Attributes that FRR 10.7 keeps apart from the rest, or is the first to know."""
import pytest

from lab.bgp.attributes import OPTIONAL, attribute
from lab.bgp.families import EVPN, IPV4, RPD, evpn_multicast
from lab.bgp.rpd import policy
from lab.hub import hub_fixtures
from lab.paths import RELEASE
from lab.wait import wait_equal

PREFIX = "203.0.113.0/24"
OTC, NHC = 35, 39
ONLY_TO_CUSTOMERS = bytes.fromhex("0000fe4c")

shared_hub, hub = hub_fixtures([IPV4, EVPN, RPD])


def test_a_route_keeps_its_otc_through_a_policy_a_preview_and_an_advertise_map(hub):
    hub.router.configure("route-map ALL permit 10")
    source, plain = hub.join(), hub.join("external")
    mapped = hub.join("external", config="""bgp conditional-advertisement timer 5
        address-family ipv4 unicast
        neighbor {} advertise-map ALL exist-map ALL""")
    source.announce(IPV4, PREFIX, raw=attribute(OTC, ONLY_TO_CUSTOMERS))
    for med in 5, 6:
        source.announce_policy(1, policy(PREFIX, med=med))
        for peer in plain, mapped:
            wait_equal(lambda: peer.routes()[PREFIX].med, med)
            assert peer.routes()[PREFIX].values[OTC] == ONLY_TO_CUSTOMERS
        preview = hub.router.json("show bgp rpd policy 1 preview")
        assert preview["neighbors"][plain.address]["changed"] == 1
        assert hub.router.json(
            f"show bgp ext explain ipv4 unicast {PREFIX} neighbor {plain.address}")["advertised"]
        assert not hub.router.differences()
    late = hub.join("external")
    assert late.routes()[PREFIX].values[OTC] == ONLY_TO_CUSTOMERS


def test_an_evpn_route_keeps_its_otc_under_soft_reconfiguration(hub):
    source = hub.join(config="address-family l2vpn evpn\nneighbor {} soft-reconfiguration inbound")
    peer, key = hub.join(), evpn_multicast("65000:1", "10.9.9.9")
    source.announce(EVPN, key, raw=attribute(OTC, ONLY_TO_CUSTOMERS))
    wait_equal(lambda: peer.routes(EVPN)[key].values[OTC], ONLY_TO_CUSTOMERS)


def test_a_default_route_keeps_its_aigp_through_a_policy(hub):
    hub.router.configure("route-map COSTLY permit 10", "set aigp-metric 77")
    source = hub.join()
    source.announce(IPV4, PREFIX)
    peer = hub.join("external", config="""neighbor {} oad
        neighbor {} aigp
        address-family ipv4 unicast
        neighbor {} default-originate route-map COSTLY""")
    for med in 5, 6:
        source.announce_policy(1, policy("0.0.0.0/0", med=med))
        wait_equal(lambda: peer.routes()["0.0.0.0/0"].med, med)
        assert peer.routes()["0.0.0.0/0"].values[26] == bytes.fromhex("01000b 000000000000004d")
        preview = hub.router.json("show bgp rpd policy 1 preview")
        assert preview["neighbors"][peer.address]["changed"]
        assert not hub.router.differences()


def test_non_transitive_communities_pass_within_a_domain_as_bgpd_has_it(hub):
    source, inside = hub.join("external"), hub.join("external", config="neighbor {} oad")
    outside = hub.join("external")
    hub.join().announce_policy(1, policy(PREFIX, med=5))
    source.announce(IPV4, PREFIX, extended=[bytes.fromhex("4099000000000001")])
    hub.lab.settle()
    assert 16 not in outside.routes()[PREFIX].values
    assert (16 in inside.routes()[PREFIX].values) == (RELEASE != "10.3")


def test_a_non_transitive_community_of_a_multipath_stops_at_the_border(hub):
    hub.configure("bgp bestpath as-path multipath-relax as-set", "no bgp reject-as-sets")
    best, second, outside = (hub.join("external") for _ in range(3))
    best.announce(IPV4, PREFIX)
    hub.lab.settle()
    second.announce(IPV4, PREFIX, extended=[bytes.fromhex("4099000000000001")])
    hub.lab.settle()
    route = outside.routes()[PREFIX]
    assert "{" in route.as_path and route.extended == []
    hub.configure("no bgp bestpath as-path multipath-relax")


@pytest.mark.parametrize("line", ["container-attribute 29", "container-attribute 39",
                                  "bitmask-safi 71"])
def test_a_code_point_is_free_only_while_bgpd_does_not_use_it(hub, line):
    reply = hub.router.configure(f"bgp ext code-point {line}", check=False)
    assert ("must not be" in reply) == (RELEASE != "10.3")
    hub.router.configure(f"no bgp ext code-point {line}")


@pytest.mark.skipif(RELEASE == "10.3", reason="FRR 10.3 passes the attribute on as an unknown one")
def test_next_hop_characteristics_count_toward_the_size_of_an_update(hub):
    source = hub.join()
    # bgpd sends it to no member of a peer group.
    hub.configure("neighbor 10.0.9.1 remote-as 65001", "neighbor 10.0.9.1 passive",
                  "neighbor 10.0.9.1 send-nexthop-characteristics", "address-family ipv4 unicast",
                  "neighbor 10.0.9.1 activate")
    peer = hub.lab.speaker("10.0.9.1", 65001, hub.router)
    value = bytes.fromhex("0001 01 04 0a000101 ff00 0ed8") + bytes(3800)
    source.announce(IPV4, PREFIX, raw=attribute(NHC, value, OPTIONAL | 0x40))
    wait_equal(lambda: len(peer.routes()[PREFIX].values[NHC]), len(value))
    source.announce_policy(1, policy(PREFIX, prepend=[65000] * 100))
    wait_equal(peer.routes, {})
    source.withdraw_policy(1)
    wait_equal(lambda: list(peer.routes()), [PREFIX])
    assert peer.sessions == 1
