# SPDX-License-Identifier: GPL-2.0-or-later
"""The guards against a wrong or rogue controller. Each acts at once on the policies held."""
import pytest

from lab.bgp.families import RPD
from lab.bgp.rpd import policy
from lab.dump import Route
from rpd.edge import CONTROLLER, UNICAST, WITHHELD, Edge, in_both_families

P, Q, P6, Q6 = "10.1.1.0/24", "10.2.1.0/24", "2001:db8:1::/48", "2001:db9:1::/48"
X, Y, CLIENT = "10.0.0.101", "10.0.0.102", "10.0.0.120"
DENIED = {P: WITHHELD}


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, [Route(prefix, "100") for prefix in (P, Q, P6, Q6)], f"""
        neighbor customers peer-group
        neighbor customers remote-as 65001
        neighbor {X} peer-group customers
        neighbor {Y} peer-group customers
        neighbor {CLIENT} remote-as 65000
        {in_both_families("neighbor customers activate")}
        address-family rpd
         neighbor {CLIENT} activate
         neighbor {CLIENT} route-reflector-client
        """)
    edge.peers = {"x": lab.speaker(X, 65001, edge.router, UNICAST),
                  "y": lab.speaker(Y, 65001, edge.router, UNICAST)}
    edge.client = lab.speaker(CLIENT, 65000, edge.router, [RPD])
    edge.mark()
    return edge


def test_send_only(edge):
    edge.send(10, policy(P, deny=True), X)
    assert edge.rpd(f"neighbor {CONTROLLER} send-only") == {}
    assert edge.send(20, policy(Q, deny=True), X) == {}
    assert edge.client.routes(RPD) == {}

    edge.client.announce_policy(30, policy("192.0.2.0/24", deny=True))
    edge.effect()
    assert list(edge.controller.routes(RPD)) == [(30, "0.0.0.0")]
    edge.client.withdraw_policy(30)

    assert edge.rpd(f"no neighbor {CONTROLLER} send-only") == {"x": {P: WITHHELD, Q: WITHHELD}}
    assert edge.controller.sessions == 1


def test_suspend(edge):
    edge.send(10, policy(P, deny=True), X)
    assert edge.rpd("suspend") == {}
    assert edge.send(20, policy(Q, deny=True), X) == {}
    assert edge.statuses() == {10: "suspended", 20: "suspended"}
    assert sorted(edge.client.routes(RPD)) == [(10, X), (20, X)]
    assert edge.rpd("no suspend") == {"x": {P: WITHHELD, Q: WITHHELD}}
    assert edge.statuses() == {10: "applied", 20: "applied"}


def test_restrict_prepend_refuses_a_policy_whole(edge):
    own = {P: ("65000 65000 100", None)}
    edge.send(10, policy(P, prepend=[65000]), X)
    both = edge.send(20, policy(Q, med=1) + policy(Q, prepend=[65000, 7]), X)
    assert both == {"x": {**own, Q: ("65000 65000 7 100", 1)}}
    assert edge.rpd("restrict prepend local-as") == {"x": own}
    assert edge.statuses() == {10: "applied", 20: "restricted"}
    assert (20, X) in edge.client.routes(RPD)
    assert edge.rpd("no restrict prepend local-as") == both


def test_restrict_prefix_list_follows_the_lists(edge):
    def denied(*commands):
        edge.router.configure(*commands)
        return set(edge.effect().get("x", {}))

    edge.send(10, policy("0.0.0.0/0 le 32", "::/0 le 128", deny=True), X)
    assert edge.rpd("restrict prefix-list ours") == {}
    assert denied("ip prefix-list ours seq 10 permit 10.1.0.0/16 le 24") == {P}
    assert denied("ipv6 prefix-list ours seq 10 permit 2001:db8::/32 le 48") == {P, P6}
    assert denied("ip prefix-list ours seq 20 permit any") == {P, Q, P6}
    assert denied(f"ip prefix-list ours seq 5 deny {P}") == {Q, P6}
    assert denied("ip prefix-list other seq 10 permit any") == {Q, P6}
    assert denied("no ipv6 prefix-list ours") == {Q}
    assert set(edge.rpd("restrict prefix-list other")["x"]) == {P, Q}
    assert set(edge.rpd("no restrict prefix-list other")["x"]) == {P, Q, P6, Q6}


@pytest.mark.parametrize("neighbor, left", [(X, {"y": DENIED}), ("customers", {})],
                         ids=["neighbor", "peer group"])
def test_exempt(edge, neighbor, left):
    edge.send(10, policy(P, deny=True))
    edge.configure(f"neighbor {neighbor} rpd exempt")
    assert edge.effect() == left
    assert edge.send(20, policy(Q, deny=True), X) == left
    edge.configure(f"no neighbor {neighbor} rpd exempt")
    assert edge.effect() == {"x": {P: WITHHELD, Q: WITHHELD}, "y": DENIED}


def test_an_exempt_neighbor_stays_so_when_it_returns(lab, edge):
    edge.configure(f"neighbor {X} rpd exempt")
    edge.send(10, policy(P, deny=True))
    for peer in edge.peers.values():
        peer.connect()
    effect = edge.effect(exact=False)
    edge.configure(f"no neighbor {X} rpd exempt")
    assert effect == {"y": DENIED}


def test_a_new_router_id_changes_which_policies_are_for_this_router(lab, edge):
    def change_identifier(identifier):
        edge.configure(f"bgp router-id {identifier}")
        for speaker in lab.speakers:
            speaker.connect()
        edge.source.announce(UNICAST[0], P, Q, as_path="100")
        edge.source.announce(UNICAST[1], P6, Q6, as_path="100")
        return edge.effect(exact=False)

    assert edge.rpd(f"policy 10 match prefix {P}", "policy 10 deny", f"policy 10 peer {X}",
                    "policy 10 node-target 10.0.0.9", "policy 10 advertise") == {}
    assert change_identifier("10.0.0.9") == {"x": DENIED}
    assert change_identifier("10.0.0.1") == {}
    edge.rpd("no policy 10")


@pytest.mark.parametrize("guard, counts", [
    ("address-family rpd\nrestrict prefix-list ONLY_P", (1, 1)),
    ("address-family rpd\nsuspend", (0, 2)), (f"neighbor {X} rpd exempt", (0, 2))])
def test_the_preview_counts_what_a_guard_spares(edge, guard, counts):
    *context, line = guard.splitlines()
    edge.router.configure(f"ip prefix-list ONLY_P seq 5 permit {P}")
    edge.configure(*context, line)
    edge.send(10, policy("10.0.0.0/8 le 24", deny=True), X)
    neighbors = edge.router.json("show bgp rpd policy 10 preview")["neighbors"]
    assert (neighbors[X]["withheld"], neighbors[X]["spared"]) == counts
    assert neighbors[Y]["spared"] == 0
    assert f"{counts[1]} spared" in edge.router.show("show bgp rpd policy 10 preview")
    edge.configure(*context, f"no {line}")


def test_a_policy_that_selects_no_neighbor_says_so(edge):
    edge.configure("neighbor 10.0.0.105 remote-as 65005")
    for number, peer in enumerate([X, "10.0.0.105", "10.0.0.106", CONTROLLER]):
        edge.send(number, policy(P, med=1), peer)
    assert [(each["status"], each.get("reason"))
            for each in edge.router.json("show bgp rpd")["policies"]] == [
        ("applied", None), ("applied", "but it selects no neighbor here that is up"),
        *[("applied", "but it selects no neighbor here")] * 2]
