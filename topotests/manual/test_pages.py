# SPDX-License-Identifier: GPL-2.0-or-later
"""The networks of the README and of the manual's pages do what the pages promise."""
import re

import pytest

from demo.network import Network
from lab.bgp.families import IPV4
from lab.wait import wait_equal, wait_for
from manual.pages import fences, follow, network_of

RECIPES = "docs/node-target-recipes.md"
EDGES = "edge1", "edge2", "edge3"


def test_the_readmes_example(own_lab):
    routers = network_of(own_lab, "README.md")
    transit = own_lab.speaker("10.0.0.101", 65001, routers["edge"], [IPV4])
    wait_equal(lambda: transit.routes()["203.0.113.0/24"].med, 160)
    routers["controller"].configure("router bgp 65000", "address-family rpd", "no policy 10")
    wait_equal(lambda: transit.routes()["203.0.113.0/24"].med, 0)


def test_the_first_hour(own_lab):
    routers = Network(own_lab).routers
    session = "".join(fences("docs/first-hour.md", "console"))
    context = []
    for name, mode, command, printed in re.findall(
            r"^(\w+)(\S*)# (.*)\n((?:(?!\w+\S*# ).*\n)*)", session, re.M):
        if re.match("configure|router|address-family", command):
            context.append(command)
        elif printed:
            wait_for(lambda: all(line in routers[name].vtysh(command.removeprefix("do "))
                                 for line in printed.splitlines()), f"{command}: {printed}")
        else:
            assert mode and routers[name].vtysh(*context, command) == ""
    assert len(context) == 3 and routers["controller"].json("show bgp rpd")["policies"] == []


class Edges:
    def __init__(self, lab):
        self.lab = lab
        self.routers = network_of(lab, RECIPES, daemons=["mgmtd", "staticd"])
        self.outside = [lab.speaker(f"10.0.0.10{number}", 65000 + number,
                                    self.routers[f"edge{number}"], [IPV4]) for number in (1, 2, 3)]
        for name in *EDGES, "controller":
            self.routers[name].wait_established()

    def kernels(self, prefix):
        self.lab.settle()
        return [" ".join(self.routers[name].run("ip", "route", "show", prefix).split()[:5])
                for name in EDGES]


@pytest.fixture(scope="module")
def edges(lab):
    return Edges(lab)


def test_a_blackhole_on_two_routers(edges):
    victim = "203.0.113.7/32"
    follow(edges.routers, RECIPES, "A blackhole on two routers")
    wait_equal(lambda: [each.split()[:1] for each in edges.kernels(victim)],
               [[], ["blackhole"], ["blackhole"]])
    assert not edges.routers["edge1"].json(f"show bgp ipv4 unicast {victim}")
    assert not any(victim in each.routes() for each in edges.outside)
    edges.routers["controller"].configure("router bgp 65000", f"no network {victim}")
    assert edges.kernels(victim) == [""] * 3


def test_a_flowspec_rule_on_two_routers(edges):
    sender = edges.lab.host("exabgp", "10.0.0.20")
    (sender.directory / "exabgp.conf").write_text(*fences(RECIPES, "exabgp"))
    sender.spawn("exabgp", "env", "exabgp.daemon.user=root", "exabgp.api.cli=false", "exabgp",
                 str(sender.directory / "exabgp.conf"))

    def have_it():
        return ["FS:rate 0" in edges.routers[name].show("show bgp ipv4 flowspec detail")
                for name in EDGES]
    wait_equal(have_it, [False, True, True])
    edges.lab.settle()
    assert have_it() == [False, True, True]


def test_another_exit_for_one_router(edges):
    prefix, (customer, *transits) = "198.51.100.0/24", edges.outside
    for transit in transits:
        transit.announce(IPV4, prefix, as_path=f"{transit.asn} 64496")

    def exits():
        edges.lab.settle()
        return [edges.routers[name].kernel_routes()[prefix] for name in EDGES]
    wait_equal(exits, [["10.0.0.12"], ["10.0.0.102"], ["10.0.0.103"]])
    follow(edges.routers, RECIPES, "Another exit for one router")
    wait_equal(exits, [["10.0.0.13"], ["10.0.0.102"], ["10.0.0.103"]])
    assert customer.routes()[prefix].as_path == "65000 65002 64496"


def test_the_slices_of_bitmask_targets(own_lab):
    page = "docs/bitmask-rt.md"
    [config] = [each for each in fences(page, "frr") if each.startswith("! pe1")]
    reflector = network_of(own_lab, page, vrfs=["media"])
    other = own_lab.router("pe2", "10.0.0.2", config.replace("65000:1\n", "65000:2\n").replace(
        "10.1.0.0/24", "10.2.0.0/24"), quick=False, vrfs=["media"])
    assert set(reflector) == {"pe1", "reflector"}
    wait_for(lambda: other.json("show bgp vrf media ipv4 unicast 10.1.0.0/24")["paths"])
