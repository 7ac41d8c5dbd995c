# SPDX-License-Identifier: GPL-2.0-or-later
"""What an operator sees: previews, explanations, advertised routes and the log."""
import json
import re

import pytest

from lab.bgp.containers import as_list
from lab.bgp.rpd import metadata, policy
from lab.dump import Route
from lab.wait import wait_equal
from rpd.edge import CONTROLLER, WITHHELD, Edge

X, Y, EXEMPT = "10.0.0.101", "fd00::102", "10.0.0.103"
NAMES = {X: "x", Y: "y", EXEMPT: "exempt"}
P, FILTERED, P6 = "10.1.1.0/24", "10.1.3.0/24", "2001:db8:1::/48"
ROUTES = [Route(prefix, f"100 {200 + index % 3}", med=(None, 10, 160, 20)[index % 4])
          for index in range(40)
          for prefix in (f"10.1.{index}.0/24", f"2001:db8:{index + 1:x}::/48")]


@pytest.fixture(scope="module")
def shared_edge(lab):
    edge = Edge(lab, ROUTES, f"""
        exit
        ip prefix-list some deny {FILTERED}
        ip prefix-list some permit any
        ipv6 prefix-list some permit any
        """)
    edge.add_peer("x", X, 65001, "prefix-list some out")
    edge.add_peer("y", Y, 65002, "default-originate")
    edge.add_peer("exempt", EXEMPT, 65003)
    edge.configure(f"neighbor {EXEMPT} rpd exempt")
    edge.mark()
    return edge


def preview(edge, number):
    neighbors = edge.router.json(f"show bgp rpd policy {number} preview")["neighbors"]
    return {NAMES[address]: (each["changed"], each["withheld"])
            for address, each in neighbors.items() if each["changed"] or each["withheld"]}


def counts(before, after):
    """What preview() should say of the step from one effect to the next."""
    found = {}
    for name, routes in after.items():
        results = [route for key, route in routes.items()
                   if before.get(name, {}).get(key, ()) != route]
        if results:
            found[name] = len(results) - results.count(WITHHELD), results.count(WITHHELD)
    return found


@pytest.mark.parametrize("lines", [
    ["match prefix 10.1.0.0/16 le 24", "set med 160"],
    ["match prefix 10.1.0.0/16 le 24", "match prefix 10.1.0.0/20 le 24", "set med +1"],
    ["match prefix 0.0.0.0/0 le 32", "match prefix ::/0 le 128", "set as-path prepend 65000"],
    ["match prefix 0.0.0.0/0 le 32", "match prefix ::/0 le 128", "match as-path _201$", "deny"],
    ["match prefix 2001:db8::/32 le 48", f"peer {Y}", "deny"],
    ["match prefix 10.1.0.0/16 le 24", "match peer-as 65001", "set med -10"],
], ids=["set", "add", "prepend", "deny", "one peer", "one AS"])
def test_the_preview_counts_what_the_policy_then_does(edge, lines):
    before = edge.send(5, policy("10.1.8.0/22 le 24", deny=True) + policy(P, med=160))
    try:
        assert edge.rpd(*(f"policy 10 {line}" for line in lines)) == before
        assert edge.statuses()[10] == "draft"
        foreseen = preview(edge, 10)
        assert edge.effect() == before
        assert foreseen == counts(before, edge.rpd("policy 10 advertise")) != {}
        assert preview(edge, 10) == foreseen
    finally:
        edge.rpd("no policy 10")


def test_the_preview_counts_the_routes_of_a_policy_that_the_draft_displaces(edge):
    before = edge.send(10, policy("10.1.8.0/22 le 24", med=777))
    try:
        edge.rpd(f"policy 10 match prefix {P}", "policy 10 set med 888")
        assert preview(edge, 10) == {"x": (5, 0), "y": (5, 0)}
        assert edge.rpd("policy 10 advertise").keys() == before.keys()
    finally:
        edge.rpd("no policy 10")


def test_the_preview_leaves_a_policy_of_the_file_with_the_same_number_in_force(edge):
    (edge.router.directory / "ten.json").write_text(json.dumps({"policies": [
        {"distinguisher": 10, "peer": X, "match": {"prefixes": [{"prefix": P}]}, "deny": True}]}))
    try:
        edge.rpd("policy-file /etc/frr/ten.json", f"policy 10 match prefix {P}",
                 "policy 10 set med 888")
        assert preview(edge, 10) == {"y": (1, 0)}
    finally:
        edge.rpd("no policy-file", "no policy 10")


def test_the_preview_counts_no_change_that_max_med_overrides(edge):
    edge.send(10, policy(P, med=777))
    edge.configure("bgp max-med administrative")
    try:
        assert preview(edge, 10) == {}
    finally:
        edge.configure("no bgp max-med administrative")
        wait_equal(lambda: edge.effect(exact=False), {name: {P: ("65000 100 201", 777)}
                                                      for name in "xy"})


def test_the_preview_of_a_received_policy_has_samples(edge):
    edge.send(10, policy(P, FILTERED, med=777), X)
    assert preview(edge, 10) == {"x": (1, 0)}
    text = edge.router.vtysh("show bgp rpd policy 10 preview")
    assert P in text and "777" in text and FILTERED not in text


def test_a_policy_that_a_later_one_overrides_changes_nothing(edge):
    edge.send(20, policy(P, med=1))
    edge.send(10, policy(P, med=2))
    assert preview(edge, 10) == {}


def explain(edge, prefix, neighbor):
    family = "ipv6" if ":" in prefix else "ipv4"
    found = edge.router.json(f"show bgp ext explain {family} unicast {prefix} neighbor {neighbor}")
    return found["advertised"], json.dumps(found["steps"])


def test_explain_answers_a_wrong_question_in_json_too(edge):
    assert edge.router.json(f"show bgp ext explain ipv4 unicast rd 1:1 {P} neighbor {X}") == {
        "warning": "Only VPN and EVPN routes have a route distinguisher"}


def test_explain_names_each_policy_and_its_change(edge):
    edge.send(4711, policy(P, med=777), X)
    edge.send(4712, policy(P, prepend=[64999]), X)
    advertised, steps = explain(edge, P, X)
    assert advertised
    assert steps.index("4711") < steps.index("4712") and "777" in steps and "64999" in steps
    assert "777" not in explain(edge, P, Y)[1]
    assert "777" in edge.router.vtysh(f"show bgp ext explain ipv4 unicast {P} neighbor {X}")


def test_explain_agrees_with_what_each_peer_has_and_sends_nothing(edge):
    effect = edge.send(4711, policy("0.0.0.0/0 le 32", "::/0 le 128", as_path="_201$|^65000$",
                                    deny=True))
    for address, name in NAMES.items():
        for route in [*ROUTES[:10], Route("0.0.0.0/0", "")]:
            held = route.prefix in edge.peers[name].routes(route.family)
            assert explain(edge, route.prefix, address)[0] == held, (name, route)
    assert "4711" in explain(edge, P, X)[1]
    assert edge.effect() == effect


def advertised(edge, suffix=""):
    return edge.router.json(f"show bgp ipv4 unicast neighbors {X} advertised-routes {suffix}"
                            .strip())["advertisedRoutes"]


def test_advertised_routes_shows_the_result_once(edge):
    edge.send(10, policy(P, med="+5", prepend=[7, 8]), X)
    edge.send(20, policy("10.1.2.0/24", deny=True), X)
    for _ in range(2):
        routes = advertised(edge)
        assert (routes[P]["path"], routes[P]["metric"]) == ("7 8 100 201", 15)
        assert "10.1.2.0/24" not in routes
    detail = json.dumps(advertised(edge, "detail")[P])
    assert '"7 8 100 201"' in detail and '"metric": 15' in detail


def test_show_gives_a_received_policy_in_the_shape_of_the_file(edge):
    edge.send(10, policy("10.1.0.0/16 ge 20 le 24", P6, as_path="^65000_", communities=["65000:7"],
                         targets=as_list(65001), med="+10", prepend=[65000, 65000]),
              X, node_targets=["10.0.0.1"])
    [shown] = edge.router.json("show bgp rpd")["policies"]
    expected = {
        "distinguisher": 10, "peer": X, "node-targets": ["10.0.0.1"], "from": CONTROLLER,
        "status": "applied", "set": {"med": "+10", "prepend": [65000, 65000]},
        "match": {"prefixes": [{"prefix": "10.1.0.0/16", "ge": 20, "le": 24}, {"prefix": P6}],
                  "as-path": "^65000_", "communities": ["65000:7"], "peer-as": [65001]}}
    assert {key: shown.get(key) for key in expected} == expected


def test_one_log_line_for_each_policy_applied_changed_or_withdrawn(edge):
    def logged(step):
        start = len(edge.router.log())
        step()
        return [line for line in edge.router.log()[start:].splitlines() if "olicy 4711" in line]

    everything = "0.0.0.0/0 le 32"
    for word, step in (("applied", lambda: edge.send(4711, policy(everything, med=1))),
                       ("changed", lambda: edge.send(4711, policy(everything, med=2))),
                       (None, lambda: edge.send(4711, policy(everything, med=2))),
                       ("withdrawn", lambda: edge.withdraw(4711))):
        assert [word in line and CONTROLLER in line for line in logged(step)] == (
            [True] if word else [])


def test_the_log_line_says_what_the_policy_does_and_who_sent_it(edge):
    start = len(edge.router.log())
    edge.send(4711, policy(P, targets=as_list(65001), med="+5")
              + metadata("10.9.0.1", description=b"NOC-7\n"), X)
    edge.send(4712, policy(*(each.prefix for each in ROUTES[::2]), deny=True),
              originator="10.9.0.2")
    assert re.findall("RPD policy .*", edge.router.log()[start:]) == [
        f"RPD policy 4711 for peer {X} from {CONTROLLER} in VRF default: applied;"
        f" originator 10.9.0.1; set med +5; match prefix {P}; match peer-as 65001;"
        r" description NOC-7\x0a",
        f"RPD policy 4712 from {CONTROLLER} in VRF default: applied; originator 10.9.0.2; deny;"
        " match prefix 10.1.0.0/24 10.1.1.0/24 10.1.2.0/24 10.1.3.0/24 and 36 more"]
