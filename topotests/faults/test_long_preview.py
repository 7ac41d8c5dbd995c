# SPDX-License-Identifier: GPL-2.0-or-later
"""A preview that takes seconds lets bgpd work on, and survives whatever happens meanwhile."""
import json

import pytest

from lab.bgp.families import IPV4
from lab.dump import Route
from lab.paths import ROOT
from lab.wait import TIMEOUT, wait_equal, wait_for
from rpd.edge import Edge

X, Y, NEW = "10.0.0.101", "10.0.0.102", "192.0.2.0/24"
LONG_PATH = " ".join(map(str, range(4200000000, 4200000200)))
ROUTES = [Route(f"20.{index >> 8}.{index & 255}.0/24", f"{LONG_PATH} {100000 + index}")
          for index in range(12000)]
SLOW = "((1|2|3|4|5)[0-9]{0,1}){22}x|^65000.*$"
RUNNING = "Policy preview"


@pytest.fixture
def edge(own_lab):
    edge = Edge(own_lab, ROUTES)
    edge.add_peer("x", X, 65001)
    edge.add_peer("y", Y, 65001)
    edge.configure("address-family rpd", *(f"policy 10 {line}" for line in (
        "match prefix 20.0.0.0/8 le 24", "match prefix 20.1.0.0/16 le 24",
        f"match as-path {SLOW}", "set med 160")))
    # Even stock bgpd leaks a table if its instance is deleted while routes are being sent.
    own_lab.settle()
    return edge


@pytest.fixture
def vtysh(edge):
    """Has asked for the preview, which is under way."""
    process = edge.router.spawn("preview", str(ROOT / "bin/vtysh"), "-c",
                                "show bgp rpd policy 10 preview json")
    wait_for(lambda: RUNNING in edge.router.memory(), "the preview's start")
    return process


def answer(edge, vtysh):
    wait_for(lambda: vtysh.poll() is not None, "the preview's end", 4 * TIMEOUT)
    return json.loads(edge.router.output("preview"))


def test_routes_and_sessions_move_during_a_preview_that_still_counts_each_route_once(edge, vtysh):
    edge.source.announce(IPV4, NEW)
    wait_for(lambda: NEW in edge.peers["x"].routes(), "the new route")
    assert vtysh.poll() is None
    edge.router.configure("router bgp 65000", f"no neighbor {Y}")
    counted = answer(edge, vtysh)["neighbors"][X]
    assert (counted["changed"], counted["withheld"], len(counted["samples"])) == (12000, 0, 5)
    assert vtysh.returncode == 0


@pytest.mark.parametrize("lines", [
    ["router bgp 65000", "address-family rpd", "policy 10 set med 170"],
    ["router bgp 65000", "address-family rpd", "no policy 10"],
    ["no router bgp 65000"]], ids=["edited", "removed", "no instance"])
def test_a_preview_of_a_policy_that_has_changed_gives_no_counts(edge, vtysh, lines):
    edge.router.configure(*lines)
    assert answer(edge, vtysh) == {
        "warning": "Policy 10 changed or went during the preview; ask again"}
    edge.lab.settle()


def test_a_preview_ends_with_its_vtysh(edge, vtysh):
    vtysh.kill()
    wait_equal(lambda: RUNNING in edge.router.memory(), False)
    assert edge.peers["x"].established


def test_bgpd_stops_in_good_order_during_a_preview(edge, vtysh):
    daemon = edge.router.daemons["bgpd"]
    edge.router.stop()
    assert daemon.returncode == 0
