# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the recipes of docs/recipes.md, as they are written there."""
import re
import time

import pytest

from lab.bgp.families import IPV4, IPV6
from lab.paths import TOP
from lab.wait import wait_equal

ALLOWING, DRAIN, MOVE, FOR_A_WHILE, INBOUND, DRAIN_LINK, DRAIN_ROUTER, PREFER = re.findall(
    r"```frr\n(.*?)```", (TOP / "docs/recipes.md").read_text(), re.S)
EDGE, CONTROLLER, P, Q = "10.0.0.1", "10.0.0.20", "203.0.113.0/24", "198.51.100.0/24"
TRANSITS = {65001: "10.0.0.101", 65002: "10.0.0.102"}
IN_RPD = "router bgp 65000\naddress-family rpd"


def session(other):
    return f"""
        router bgp 65000
         neighbor {other} remote-as 65000
         address-family rpd
          neighbor {other} activate
          neighbor {other} reports
         exit-address-family
        """


class Network:
    def __init__(self, lab):
        self.lab = lab
        self.controller = lab.router("controller", CONTROLLER, session(EDGE))
        self.edge = edge = lab.router("edge", EDGE, session(CONTROLLER) + "".join(
            f"neighbor {address} remote-as {asn}\n" for asn, address in TRANSITS.items())
            + f"address-family ipv4 unicast\nnetwork {P}\nnetwork {Q}\n")
        edge.configure(ALLOWING)
        self.transits = {asn: lab.speaker(address, asn, edge, [IPV4])
                         for asn, address in TRANSITS.items()}
        edge.wait_established()

    def changed(self):
        self.lab.settle()
        routes = {(asn, key): (route.as_path, route.communities)
                  for asn, peer in self.transits.items() for key, route in peer.routes().items()}
        assert len(routes) == 4
        return {key: value for key, value in routes.items() if value != ("65000", [])}

    def follow(self, number, recipe, expected):
        self.controller.configure(recipe)
        wait_equal(lambda: [each["changed"] for each in self.controller.json(
            f"show bgp rpd policy {number} reports")["routers"].values()], [len(expected)])
        assert self.changed() == {}
        self.controller.configure(IN_RPD, f"policy {number} advertise")
        wait_equal(self.changed, expected)


@pytest.fixture(scope="module")
def network(lab):
    return Network(lab)


def test_a_drain(network):
    network.follow(10, DRAIN, {(65001, prefix): ("65000", ["65535:0"]) for prefix in (P, Q)})
    network.controller.configure(IN_RPD, "no policy 10 advertise")
    assert network.changed() == {}


def test_a_move(network):
    network.follow(20, MOVE, {(65001, P): ("65000 65000 65000 65000", [])})
    network.controller.configure(IN_RPD, "no policy 20")
    assert network.changed() == {}


def test_a_community_for_a_while(network):
    def expiry(seconds):
        return time.strftime("expires %Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() + seconds))

    network.follow(30, re.sub(r"expires \S+", expiry(7200), FOR_A_WHILE),
                   {(65002, Q): ("65000", ["65002:80"])})
    network.controller.configure(IN_RPD, f"policy 30 {expiry(2)}")
    wait_equal(network.changed, {})


class Steered:
    """AS 65001 has the shortest paths, then AS 65002, and then another router of this AS."""
    FAR, OTHER, FAR6 = "20.1.0.0/24", "20.2.0.0/24", "2001:db8:1::/48"

    def __init__(self, network):
        self.network, lab = network, network.lab
        self.edge = network.edge
        self.edge.configure(INBOUND)
        self.edge.configure(
            "router bgp 65000", "neighbor fd00::101 remote-as 65001",
            "neighbor 10.0.0.2 remote-as 65000", "address-family ipv6 unicast",
            "neighbor fd00::101 activate", "neighbor 10.0.0.2 activate", "network 2001:db8::/32")
        self.sessions = {"IPv4": (network.transits[65001], IPV4),
                         "IPv6": (lab.speaker("fd00::101", 65001, self.edge, [IPV6]), IPV6),
                         "second": (network.transits[65002], IPV4)}
        inside = lab.speaker("10.0.0.2", 65000, self.edge, [IPV4, IPV6])
        for (peer, family), path in zip([*self.sessions.values(), (inside, IPV4), (inside, IPV6)],
                                        ["65001", "65001", "65002 1", "3 2 1", "3 2 1"]):
            for key, origin in ([(self.FAR, 64496), (self.OTHER, 64497)] if family is IPV4
                                else [(self.FAR6, 64496)]):
                peer.announce(family, key, as_path=f"{path} {origin}", communities=["65535:65281"])

    def state(self):
        """The neighbors by which traffic leaves, and the sessions that are asked to send none."""
        self.network.lab.settle()
        routes = self.edge.kernel_routes() | self.edge.kernel_routes(ipv6=True)
        return ([routes[key] for key in (self.FAR, self.OTHER, self.FAR6)],
                {name for name, (peer, family) in self.sessions.items()
                 if all(route.communities == ["65535:0"]
                        for route in peer.routes(family).values())})


@pytest.fixture(scope="module")
def steered(network):
    return Steered(network)


@pytest.mark.parametrize("number, recipe, exits, drained", [
    (40, DRAIN_LINK, ["10.0.0.102", "10.0.0.102", "fd00::2"], {"IPv4", "IPv6"}),
    (50, DRAIN_ROUTER, ["10.0.0.2", "10.0.0.2", "fd00::2"], {"IPv4", "IPv6", "second"}),
    (60, PREFER, ["10.0.0.102", "10.0.0.101", "fd00::101"], set()),
], ids=["a link", "a router", "a transit"])
def test_a_recipe_moves_our_own_traffic(network, steered, number, recipe, exits, drained):
    usual = ["10.0.0.101", "10.0.0.101", "fd00::101"]
    network.controller.configure(recipe)

    def report():
        return network.controller.json(f"show bgp rpd policy {number} reports")["routers"][EDGE]
    wait_equal(lambda: (report()["moved"], report()["unreachable"]),
               (sum(old != new for old, new in zip(usual, exits)), 0))
    assert steered.state() == ([[each] for each in usual], set())
    network.controller.configure(IN_RPD, f"policy {number} advertise")
    wait_equal(steered.state, ([[each] for each in exits], drained))
    network.controller.configure(IN_RPD, f"no policy {number}")
    wait_equal(steered.state, ([[each] for each in usual], set()))
