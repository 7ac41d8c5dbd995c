# SPDX-License-Identifier: GPL-2.0-or-later
"""Past a limit comes a clear refusal, which leaves what was already held in force."""
import pytest

from lab.bgp.families import RPD
from lab.bgp.rpd import ANY_PEER, policy
from lab.dump import Route, announce_routes
from lab.wait import wait_for
from rpd.edge import CONTROLLER, WITHHELD, Edge

P, Q, X = "10.1.1.0/24", "10.1.2.0/24", "10.0.0.101"
NOWHERE = "192.0.2.0/24"
RUNAWAY = "_100$|^([0-9 ]+)*([0-9 ]+)*(1+ *)*[^0-9 ]|_1$"
FIRST, EDITED = ({"x": {P: ("65000 100", med)}} for med in (160, 170))


@pytest.fixture
def edge(own_lab):
    edge = Edge(own_lab, [Route(P, "100"), Route(Q, "100")])
    edge.add_peer("x", X, 65001)
    edge.mark()
    assert edge.send(1, policy(P, med=160)) == FIRST
    return edge


def keys(first, count):
    return [(number, ANY_PEER) for number in range(first, first + count)]


def shown(edge, number):
    [found] = edge.router.json(f"show bgp rpd policy {number}")["policies"]
    return found


def test_policies_from_one_peer(edge):
    edge.controller.announce(RPD, *keys(100, 49999), containers=policy(NOWHERE, deny=True))
    assert edge.send(2, policy(Q, deny=True)) == FIRST
    status = edge.router.json("show bgp ext summary")["neighbors"][CONTROLLER]["families"]["rpd"]
    assert (status["accepted"], status["refused"]) == (50000, 1)
    assert "limit" in status["lastReason"] and "maximum-prefix raises it" in edge.router.log()
    assert edge.send(1, policy(P, med=170)) == EDITED

    edge.rpd(f"neighbor {CONTROLLER} maximum-prefix 50001")
    wait_for(lambda: edge.controller.refreshes, "a request for the refused policy")
    assert edge.send(2, policy(Q, deny=True))["x"][Q] == WITHHELD
    assert edge.controller.sessions == 1


def test_maximum_prefix_ends_the_session_and_its_policies(edge):
    assert edge.rpd(f"neighbor {CONTROLLER} maximum-prefix 1") == FIRST
    assert edge.send(1, policy(P, med=170)) == EDITED
    assert edge.send(2, policy(Q, deny=True)) == {}
    assert edge.controller.notifications == [(6, 1, bytes.fromhex("400e 4b 00000001"))]


def test_prefix_ranges_in_force(edge):
    ranges = [f"20.{index >> 8}.{index & 255}.0/24" for index in range(8000)]
    edge.controller.announce(RPD, *keys(100, 124), containers=policy(*ranges, deny=True))
    assert edge.send(99, policy(*ranges[1:], deny=True)) == FIRST
    assert shown(edge, 99)["status"] == "applied"

    assert edge.send(1, policy(P, Q, med=170)) == FIRST
    assert shown(edge, 1)["status"] == "restricted"
    assert "1000000 prefix ranges" in shown(edge, 1)["reason"]
    assert "its earlier version stays in force" in edge.router.log()

    assert edge.withdraw(99) == {"x": dict.fromkeys([P, Q], ("65000 100", 170))}


def test_memory_for_compiled_expressions(edge):
    def large(number):
        return f"_100$|{number}.{{1900}}"

    fillers = keys(10000, 11000)
    for half in fillers[::2], fillers[1::2]:  # each within bgpd's input-queue-limit
        edge.controller.send(b"".join(edge.controller.announcement(
            RPD, key, containers=policy(NOWHERE, as_path=large(key[0]), deny=True))
            for key in half))
        edge.lab.settle()
    assert edge.send(1, policy(P, as_path=large(99999), med=170)) == FIRST
    assert (shown(edge, 10000)["status"], shown(edge, 1)["status"]) == ("applied", "restricted")
    assert "compiled expressions" in shown(edge, 1)["reason"]

    edge.controller.withdraw(RPD, *fillers)
    assert edge.effect() == EDITED


def test_no_path_makes_an_expression_give_up(edge):
    endings = {1: "1", 2: "2"}
    announce_routes(edge.source, [
        Route(f"20.{kind}.{index}.0/24", f"{index + 2} " + "1111111111 " * 250 + ending)
        for kind, ending in endings.items() for index in range(150)])
    edge.mark()
    denied = edge.send(2, policy("20.0.0.0/8 le 24", as_path=RUNAWAY, deny=True))["x"]
    assert denied == {f"20.1.{index}.0/24": WITHHELD for index in range(150)}


def test_a_costly_expression_is_restricted_from_the_start(edge):
    assert edge.send(1, policy(P, as_path="(1{255}){255}|_100$", med=170)) == {}
    assert shown(edge, 1)["status"] == "restricted" and "costly" in shown(edge, 1)["reason"]
    assert edge.send(1, policy(P, as_path="_100$", med=170)) == EDITED
