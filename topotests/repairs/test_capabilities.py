# SPDX-License-Identifier: GPL-2.0-or-later
"""Address families that come and go in a running session, by dynamic capability."""
from types import SimpleNamespace

import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import IPV4, IPV4_LABELED, IPV6, IPV6_LABELED, VPNV4
from lab.bgp.messages import (CAP_DYNAMIC, CAP_ENHANCED_REFRESH, CAP_MULTIPROTOCOL, CAPABILITY,
                              message)
from lab.bgp.octets import u16
from lab.wait import wait_equal
from repairs.local_labels import wait_for_local_label

P, Q, R, P6 = "192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32"
DYNAMIC, PLAIN = "10.0.0.101", "10.0.0.102"
BEGINNING_OF_REFRESH = 1


def capability(action, family):
    return message(CAPABILITY,
                   bytes([action, CAP_MULTIPROTOCOL, 4]) + u16(family.afi) + u16(family.safi))


def offer(family):
    return capability(0, family)


def retract(family):
    return capability(1, family)


def reflector(lab, families, offered=None, more="", **options):
    """Two clients have these families. The dynamic one opens with those that are `offered`."""
    lines = ["router bgp 65000", "no bgp default ipv4-unicast",
             f"neighbor {DYNAMIC} remote-as 65000", f"neighbor {DYNAMIC} capability dynamic",
             f"neighbor {PLAIN} remote-as 65000"]
    for family in families:
        lines += [f"address-family {family}", f"neighbor {DYNAMIC} soft-reconfiguration inbound",
                  *(f"neighbor {address} {line}" for address in (DYNAMIC, PLAIN)
                    for line in ("activate", "route-reflector-client")), "exit-address-family"]
    router = lab.router("r1", "10.0.0.1", "\n".join([*lines, more]), module=False, **options)
    dynamic = lab.speaker(DYNAMIC, 65000, router, offered or families,
                          capabilities=[(CAP_DYNAMIC, b""), (CAP_ENHANCED_REFRESH, b"")])
    return SimpleNamespace(router=router, dynamic=dynamic,
                           plain=lab.speaker(PLAIN, 65000, router, families))


def take_away(net, family, side):
    if side == "peer":
        net.dynamic.send(retract(family))
    else:
        net.router.configure("router bgp 65000", f"address-family {family}",
                             f"no neighbor {DYNAMIC} activate")


def received(peer):
    """The prefixes and End-of-RIBs that came since the last look, in order."""
    return [each for update in peer.take()
            for each in [update.end_of_rib] * bool(update.end_of_rib)
            + [key for _, key, _ in update.announced]]


def never_reset(peer):
    return (peer.established, peer.sessions, peer.notifications) == (True, 1, [])


@pytest.mark.parametrize("prefixes", [[P], []], ids=["a route", "no route"])
def test_a_family_that_the_peer_adds_is_announced(own_lab, prefixes):
    net = reflector(own_lab, [IPV4, IPV6], offered=[IPV6])
    net.plain.announce(IPV4, *prefixes)
    own_lab.forget()
    net.dynamic.expect(IPV4)
    net.dynamic.send(offer(IPV4))
    own_lab.settle()
    assert received(net.dynamic) == [*prefixes, IPV4]


def test_a_family_that_the_peer_withdraws_is_not_sent(own_lab):
    net = reflector(own_lab, [IPV4, IPV6])
    own_lab.settle()
    net.dynamic.send(retract(IPV4))
    own_lab.forget()
    net.plain.announce(IPV4, P)
    net.plain.announce(IPV6, P6)
    own_lab.settle()
    assert received(net.dynamic) == [P6]


def test_a_family_that_returns_at_once_is_sent_in_full(own_lab):
    net = reflector(own_lab, [IPV4, IPV6])
    net.plain.announce(IPV4, P)
    own_lab.forget()
    net.dynamic.send(retract(IPV4) + offer(IPV4))
    own_lab.settle()
    assert received(net.dynamic) == [P, IPV4]
    assert net.router.json("show bgp ipv4 unicast summary")["peers"][DYNAMIC]["pfxSnt"] == 1


@pytest.mark.parametrize("side", ["peer", "router"])
def test_a_withdrawn_family_takes_only_its_own_routes_along(own_lab, side):
    net = reflector(own_lab, [IPV4, IPV6])
    net.dynamic.announce(IPV4, P)
    net.dynamic.announce(IPV6, P6)
    own_lab.forget()
    take_away(net, IPV4, side)
    own_lab.settle()
    assert never_reset(net.dynamic)
    assert net.plain.changes() == [("-", P)]
    assert net.router.json("show bgp neighbors")[DYNAMIC]["bgpState"] == "Established"


@pytest.mark.parametrize("refreshing", [False, True], ids=["idle", "in a refresh"])
def test_routes_that_follow_the_return_of_their_family_are_kept(own_lab, refreshing):
    net = reflector(own_lab, [IPV4, IPV6])
    net.dynamic.announce(IPV4, P, Q)
    own_lab.settle()
    if refreshing:
        net.dynamic.request_refresh(IPV4, BEGINNING_OF_REFRESH)
    net.dynamic.send(retract(IPV4) + offer(IPV4) + net.dynamic.announcement(IPV4, Q, R))
    own_lab.settle()
    assert never_reset(net.dynamic)
    assert set(net.plain.routes()) == set(net.router.kernel_routes()) == {Q, R}
    assert net.router.json("show bgp ipv4 unicast summary")["peers"][DYNAMIC]["pfxRcd"] == 2
    stored = net.router.json(f"show bgp ipv4 unicast neighbors {DYNAMIC} received-routes")
    assert set(stored["receivedRoutes"]) == {Q, R}


def test_a_vrf_imports_the_routes_that_return_with_their_family(own_lab):
    net = reflector(own_lab, [VPNV4, IPV6], vrfs=["red"], more="""
        router bgp 65000 vrf red
         address-family ipv4 unicast
          rt vpn import 1:1
          import vpn""")

    def routes(*prefixes):
        return net.dynamic.announcement(VPNV4, *(("1:1", prefix) for prefix in prefixes),
                                        extended=[route_target("1:1")])

    def imported():
        return set(net.router.json("show bgp vrf red ipv4 unicast")["routes"])

    net.dynamic.send(routes(P, Q))
    wait_equal(imported, {P, Q})
    net.dynamic.send(retract(VPNV4) + offer(VPNV4) + routes(Q, R))
    own_lab.settle()
    assert never_reset(net.dynamic)
    assert imported() == {Q, R}
    assert set(net.plain.routes(VPNV4)) == {("1:1", Q), ("1:1", R)}


@pytest.mark.parametrize("side", ["peer", "router"])
def test_labeled_routes_go_with_their_family(own_lab, side):
    net = reflector(own_lab, [IPV4_LABELED, IPV6])
    net.dynamic.announce(IPV4_LABELED, P, label=3)
    wait_for_local_label(net.router)
    wait_equal(lambda: list(net.plain.routes(IPV4_LABELED)), [P])
    take_away(net, IPV4_LABELED, side)
    own_lab.settle()
    assert net.plain.routes(IPV4_LABELED) == {}
    assert never_reset(net.dynamic)


def test_withdrawing_a_family_that_is_not_in_use_removes_nothing(own_lab):
    net = reflector(own_lab, [IPV4_LABELED, IPV6])
    net.dynamic.announce(IPV4_LABELED, P, label=3)
    wait_for_local_label(net.router)
    net.dynamic.announce(IPV6, P6)
    own_lab.settle()
    net.dynamic.send(retract(IPV4) + retract(IPV6_LABELED))
    own_lab.settle()
    assert [*net.plain.routes(IPV4_LABELED), *net.plain.routes(IPV6)] == [P, P6]


def test_the_routes_of_the_last_family_go_with_it(own_lab):
    net = reflector(own_lab, [IPV4])
    net.dynamic.announce(IPV4, P, Q)
    own_lab.settle()
    net.dynamic.send(retract(IPV4) + offer(IPV4) + net.dynamic.announcement(IPV4, Q))
    own_lab.settle()
    assert list(net.plain.routes()) == [Q]
