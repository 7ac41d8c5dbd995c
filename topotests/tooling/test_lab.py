# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab's own helpers, against a router without the module. Also the example to start from."""
from types import SimpleNamespace

import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import (EVPN, IPV4, IPV4_FLOWSPEC, IPV6, IPV6_LABELED, VPNV4, evpn_prefix,
                              flowspec_destination)
from lab.bgp.rpd import decode_policy, policy
from lab.gobgp import GoBgp
from lab.network import Lab
from lab.tshark import dissect
from lab.wait import wait_equal, wait_for

FAMILIES = [IPV4, IPV6, VPNV4, EVPN, IPV4_FLOWSPEC]


@pytest.fixture(scope="module")
def net(lab):
    router = lab.router("r1", "10.0.0.1", """
        router bgp 65000
         neighbor all peer-group
         neighbor all remote-as external
         bgp listen range 10.0.1.0/24 peer-group all
         neighbor fd00::2:1 remote-as 65011
         neighbor fd00::2:2 remote-as 65012
         neighbor 10.0.0.2 remote-as 65020
         address-family ipv6 labeled-unicast
          neighbor fd00::2:1 activate
          neighbor fd00::2:2 activate
        """ + "".join(f"""
         address-family {family.name}
          neighbor all activate
        """ for family in FAMILIES) + """
        router bgp 65000 vrf red
         neighbor 10.0.3.2 remote-as 65003
        """, module=False, vrfs={"red": "10.0.3.1"})
    return SimpleNamespace(router=router,
                           source=lab.speaker("10.0.1.1", 65001, router, FAMILIES),
                           sink=lab.speaker("10.0.1.2", 65002, router, FAMILIES))


def test_a_route_reaches_the_peer_and_the_kernel(lab, net):
    lab.forget()
    net.source.announce(IPV4, "192.0.2.0/24", communities=["65001:7"])
    lab.settle()
    assert net.sink.changes() == [("+", "192.0.2.0/24")]
    route = net.sink.routes(IPV4)["192.0.2.0/24"]
    assert (route.as_path, route.communities) == ("65000 65001", ["65001:7"])
    wait_equal(net.router.kernel_routes, {"192.0.2.0/24": ["10.0.1.1"]})

    net.source.withdraw(IPV4, "192.0.2.0/24")
    lab.settle()
    assert net.sink.changes() == [("-", "192.0.2.0/24")]


def test_settling_waits_for_the_last_route(lab, net):
    prefixes = [f"2001:db8:{index + 1:x}::/48" for index in range(2000)]
    for count in [1] * 20 + [2000]:
        net.source.announce(IPV6, *prefixes[:count])
        lab.settle()
        assert len(net.sink.routes(IPV6)) == count
        net.source.withdraw(IPV6, *prefixes[:count])
        lab.settle()
        assert not net.sink.routes(IPV6)


@pytest.mark.parametrize("family, key", [
    (VPNV4, ("65001:1", "10.1.0.0/16")),
    (EVPN, evpn_prefix("65001:1", "10.1.0.0/16", 100)),
    (IPV4_FLOWSPEC, flowspec_destination("10.1.0.0/16")),
], ids=["vpn", "evpn", "flowspec"])
def test_bgpd_and_tshark_read_each_family(lab, net, family, key):
    lab.forget()
    net.source.announce(family, key, extended=[route_target("65001:9")])
    lab.settle()
    assert net.sink.routes(family)[key].route_targets == ["65001:9"]
    field = "bgp.update.path_attribute.mp_reach_nlri.safi"
    assert dissect([each.raw for each in net.sink.take()], field) == [{field: [str(family.safi)]}]


def test_a_labeled_route_over_ipv6(lab, net):
    source = lab.speaker("fd00::2:1", 65011, net.router, [IPV6_LABELED])
    sink = lab.speaker("fd00::2:2", 65012, net.router, [IPV6_LABELED], as4=False)
    source.announce(IPV6_LABELED, "2001:db8::/32", label=3, as_path="65011 70000")
    route = wait_for(lambda: sink.routes(IPV6_LABELED)["2001:db8::/32"])
    assert (route.as_path, route.as4_path) == ("65000 65011 23456", "65000 65011 70000")


def test_a_paused_speaker_catches_up(lab, net):
    net.sink.pause()
    net.source.announce(IPV4, "198.51.100.0/24")
    lab.settle()
    assert "198.51.100.0/24" not in net.sink.routes()
    net.sink.resume()
    lab.settle()
    assert "198.51.100.0/24" in net.sink.routes()


def test_a_vrf_has_its_own_sessions_and_kernel_table(lab, net):
    lab.speaker("10.0.3.2", 65003, "10.0.3.1").announce(IPV4, "203.0.113.0/24")
    wait_equal(lambda: net.router.kernel_routes(vrf="red"), {"203.0.113.0/24": ["10.0.3.2"]})


def test_gobgp_is_a_peer(lab, net):
    gobgp = GoBgp(lab, "go", "10.0.0.2", 65020, {"10.0.0.1": 65000}, ["ipv4-unicast"])
    gobgp.run("global rib add 100.64.0.0/24")
    wait_equal(lambda: net.sink.routes()["100.64.0.0/24"].as_path, "65000 65020")


def test_a_crash_fails_the_lab():
    with pytest.raises(AssertionError, match="bgpd ended with status -9"):
        with Lab("crash") as lab:
            router = lab.router("r1", "10.0.0.1", "router bgp 65000", module=False)
            router.restart()
            router.daemons["bgpd"].kill()
            router.daemons["bgpd"].wait()


def test_the_policy_codec_agrees_with_literal_bytes():
    literal = bytes.fromhex("0001 00 00 0028 80000018 0000fde9 0000fde9"
                            "01 000e 09 000b 0c 0008 30 0a010100 18 1a 1e"
                            "03 0008 0a 0005 00 000000a0")
    assert policy("10.1.1.0/24 ge 26 le 30", med=160, asn=65001) == literal
    assert decode_policy(literal) == [{
        "action": "set", "source_as": 65001, "context_as": 65001, "med": 160,
        "routes": [{"ranges": ["10.1.1.0/24 ge 26 le 30"]}]}]
