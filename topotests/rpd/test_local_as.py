# SPDX-License-Identifier: GPL-2.0-or-later
"""In a prepend, the instance's AS stands for the one that each session shows."""
import pytest

from lab.bgp.containers import as_list
from lab.bgp.rpd import policy
from lab.dump import Route
from rpd.edge import Edge

P = "10.1.1.0/24"


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, [Route(P, "100")], """
        neighbor 10.0.0.102 remote-as 65002
        neighbor 10.0.0.102 local-as 3333 no-prepend replace-as
        neighbor 10.0.0.103 remote-as 65003
        neighbor 10.0.0.103 local-as 4444
        address-family rpd
         restrict prepend local-as
        """)
    for number, name in enumerate(["plain", "hidden", "both"], 1):
        edge.add_peer(name, f"10.0.0.10{number}", 65000 + number)
    edge.mark()
    return edge


def paths(effect):
    return {name: routes[P][0] for name, routes in effect.items()}


def shown(edge):
    [found] = edge.router.json("show bgp rpd")["policies"]
    return found["status"], found.get("reason")


def test_one_policy_suits_every_session(edge):
    assert paths(edge.send(1, policy(P, prepend=[65000, 65000]))) == {
        "plain": "65000 65000 65000 100", "hidden": "3333 3333 3333 100",
        "both": "4444 65000 4444 4444 100"}
    assert shown(edge) == ("applied", None)


def test_the_guard_accepts_a_local_as_toward_its_own_session_alone(edge):
    assert paths(edge.send(1, policy(P, prepend=[3333], med=5))) == {"hidden": "3333 3333 100"}
    assert shown(edge) == ("applied", "but only toward the neighbors whose local-as it prepends")
    counts = edge.router.json("show bgp rpd policy 1 preview")["neighbors"]
    assert [(counts[f"10.0.0.10{n}"]["changed"], counts[f"10.0.0.10{n}"]["spared"])
            for n in (1, 2, 3)] == [(0, 1), (1, 0), (0, 1)]

    assert edge.send(1, policy(P, prepend=[3333], targets=as_list(65001))) == {}
    assert shown(edge)[0] == "restricted"


def test_a_confederation_shows_its_own_as(own_lab):
    edge = Edge(own_lab, [Route(P, "100")], "bgp confederation identifier 500")
    edge.add_peer("outside", "10.0.0.101", 65001)
    edge.mark()
    assert paths(edge.send(1, policy(P, prepend=[65000]))) == {"outside": "500 500 100"}
