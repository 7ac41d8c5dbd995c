# SPDX-License-Identifier: GPL-2.0-or-later
"""The networks of the README and of the manual's pages do what the pages promise."""
import re

import pytest

from demo.network import Network
from lab.bgp.attributes import EXTENDED_COMMUNITIES
from lab.bgp.families import IPV4, RPD
from lab.bmp import LOC_RIB, PRE_POLICY, Station
from lab.paths import TOP
from lab.wait import wait_equal, wait_for
from manual.pages import Reader, anchor, fences, section, shows

RECIPES = "docs/node-target-recipes.md"
EDGES = "edge1", "edge2", "edge3"
# These need more than the page's own routers, and have tests of their own below.
SPECIAL = "README.md", "docs/first-hour.md", "docs/monitoring.md", RECIPES
PAGES = [str(path.relative_to(TOP)) for folder in (".", "docs", "docs/developers", "examples")
         for path in sorted((TOP / folder).glob("*.md"))]


@pytest.mark.parametrize("page", [page for page in PAGES if page not in SPECIAL
                                  and fences(page, "frr") + fences(page, "console")])
def test_a_page_shows_what_its_routers_do(own_lab, page):
    assert fences(page, "console"), "the page configures routers, and shows no result"
    Reader(own_lab, page).follow()


def test_output_is_compared_by_whole_words_and_in_order():
    output = "Paths: 1\n  65000 65000\n    Origin IGP, metric 160, valid\n"
    assert shows(output, "65000 65000\nOrigin IGP, metric 160")
    for wrong in "65000", "Origin IGP, metric 16", "metric 160", "Origin IGP\nPaths: 1":
        assert not shows(output, wrong)


@pytest.mark.parametrize("page", PAGES)
def test_each_link_leads_somewhere(page):
    for file, heading in re.findall(r"\]\(([^)#:]*)#?([^)]*)\)", section(page)):
        target = (TOP / page).parent / file if file else TOP / page
        assert target.exists(), file
        assert not heading or heading in map(anchor, re.findall(r"^#+ (.*)", target.read_text(),
                                                                re.M)), f"{file}#{heading}"


def test_the_readmes_example(own_lab):
    routers = Reader(own_lab, "README.md").follow()
    transit = own_lab.speaker("10.0.0.101", 65001, routers["edge"], [IPV4])
    wait_equal(lambda: transit.routes()["203.0.113.0/24"].med, 160)
    routers["controller"].configure("router bgp 65000", "address-family rpd", "no policy 10")
    wait_equal(lambda: transit.routes()["203.0.113.0/24"].med, 0)


def test_the_first_hour(own_lab):
    reader = Reader(own_lab, "docs/first-hour.md")
    reader.routers = Network(own_lab).routers
    assert reader.follow()["controller"].json("show bgp rpd")["policies"] == []


def test_a_bmp_station_is_sent_the_policies(own_lab):
    routers = Reader(own_lab, "docs/monitoring.md").follow()
    routers["controller"].configure("router bgp 65000", "address-family rpd", "policy 1 deny",
                                    "policy 1 match prefix 203.0.113.0/24", "policy 1 advertise")
    with Station(routers["edge"], [RPD]) as station:
        wait_for(lambda: station.routes("10.0.0.2", PRE_POLICY, RPD)
                 and station.routes(LOC_RIB, LOC_RIB, RPD))


class Edges:
    def __init__(self, lab):
        self.lab, self.reader = lab, Reader(lab, RECIPES)
        self.routers = self.follow("the-network")
        self.outside = [lab.speaker(f"10.0.0.10{number}", 65000 + number,
                                    self.routers[f"edge{number}"], [IPV4]) for number in (1, 2, 3)]
        for name in *EDGES, "controller":
            self.routers[name].wait_established()

    def follow(self, heading):
        return self.reader.follow(section(RECIPES, heading))

    def kernels(self, prefix):
        self.lab.settle()
        return [" ".join(self.routers[name].run("ip", "route", "show", prefix).split()[:5])
                for name in EDGES]


@pytest.fixture(scope="module")
def edges(lab):
    return Edges(lab)


def test_a_blackhole_on_two_routers(edges):
    victim = "203.0.113.7/32"
    edges.follow("a-blackhole-on-two-routers")
    wait_equal(lambda: [each.split()[:1] for each in edges.kernels(victim)],
               [[], ["blackhole"], ["blackhole"]])
    assert not edges.routers["edge1"].json(f"show bgp ipv4 unicast {victim}")
    assert not any(victim in each.routes() for each in edges.outside)
    edges.follow("when-a-route-goes-nowhere")
    edges.routers["controller"].configure("router bgp 65000", f"no network {victim}")
    assert edges.kernels(victim) == [""] * 3


def test_a_transit_is_asked_to_drop_it_too(edges):
    victim, (customer, transit, other) = "203.0.113.8/32", edges.outside
    edges.follow("asking-a-transit-to-drop-it-too")
    route = wait_for(lambda: transit.routes()[victim])
    assert route.communities == ["65535:666"] and EXTENDED_COMMUNITIES not in route.values
    assert edges.kernels(victim)[1].startswith("blackhole")
    assert victim not in customer.routes() and victim not in other.routes()
    assert all(each.communities == ["65535:666"] for update in transit.updates
               for _, key, each in update.announced if key == victim)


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
    edges.follow("another-exit-for-one-router")
    wait_equal(exits, [["10.0.0.13"], ["10.0.0.102"], ["10.0.0.103"]])
    assert customer.routes()[prefix].as_path == "65000 65002 64496"
