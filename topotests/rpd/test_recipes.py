# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the recipes of docs/recipes.md, as they are written there."""
import re
import time

import pytest

from lab.bgp.families import IPV4
from lab.paths import TOP
from lab.wait import wait_equal

ALLOWING, DRAIN, MOVE, FOR_A_WHILE = re.findall(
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
        edge = lab.router("edge", EDGE, session(CONTROLLER) + "".join(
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
