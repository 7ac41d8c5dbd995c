# SPDX-License-Identifier: GPL-2.0-or-later
"""Trials and reports between real routers: two controllers, two levels of reflectors, two edges."""
import json

import pytest

from lab.bgp.families import IPV4
from lab.wait import wait_equal, wait_for

ADDRESSES = {"one": "10.0.0.21", "two": "10.0.0.22", "top": "10.0.0.10", "middle": "10.0.0.11",
             "a": "10.0.0.1", "b": "10.0.0.2"}
CLIENTS = {"top": ["one", "two", "middle"], "middle": ["a", "b"]}
A, B, NOBODY = ADDRESSES["a"], ADDRESSES["b"], "10.0.0.9"
UPSTREAMS = {"a": "10.0.0.101", "b": "10.0.0.102"}
PREFIXES = [f"20.0.{third}.0/24" for third in range(4)]
IN_RPD = "router bgp 65000\naddress-family rpd"
TARGETS = f"node-target {A} {B} {NOBODY}"
DENY = ["match prefix 20.0.0.0/23 le 24", "deny"]


def config(name):
    above = [each for each, clients in CLIENTS.items() if name in clients]
    lines = ["router bgp 65000", "no bgp default ipv4-unicast"]
    for other in above + CLIENTS.get(name, []):
        settings = ["activate", "reports"]
        settings += ["route-reflector-client"] * (other not in above)
        settings += ["send-only"] * (other in UPSTREAMS)
        lines += [f"neighbor {ADDRESSES[other]} remote-as 65000", "address-family rpd",
                  *(f"neighbor {ADDRESSES[other]} {each}" for each in settings),
                  "exit-address-family"]
    if name in UPSTREAMS:
        lines += [f"neighbor {UPSTREAMS[name]} remote-as 65001", "address-family ipv4 unicast",
                  f"neighbor {UPSTREAMS[name]} activate", *(f"network {p}" for p in PREFIXES)]
    return "\n".join(lines)


class Network:
    def __init__(self, lab):
        self.lab = lab
        self.routers = {name: lab.router(name, address, config(name))
                        for name, address in ADDRESSES.items()}
        self.upstreams = {name: lab.speaker(address, 65001, self.routers[name], [IPV4])
                          for name, address in UPSTREAMS.items()}

    def rpd(self, name, *lines):
        self.routers[name].configure(IN_RPD, *lines)

    def policy(self, *lines, name="one"):
        self.rpd(name, *(f"policy 10 {line}" for line in lines))

    def reports(self, name="one"):
        shown = self.routers[name].json("show bgp rpd policy 10 reports")
        return {router: (each["status"], each["current"], each["neighbors"], each["changed"],
                         each["withheld"], each["spared"])
                for router, each in shown["routers"].items()} | dict.fromkeys(shown["silent"])

    def expect(self, a, b, name="one"):
        wait_equal(lambda: self.reports(name), {A: a, B: b, NOBODY: None})

    def held(self, name):
        neighbors = self.routers[name].json("show bgp ext summary")["neighbors"].values()
        return sum(each["families"]["rpdReports"]["accepted"] for each in neighbors)

    def sent(self, name):
        self.lab.settle()
        return sorted(self.upstreams[name].routes())


@pytest.fixture(scope="module")
def shared(lab):
    return Network(lab)


@pytest.fixture
def network(shared):
    for router in shared.routers.values():
        router.wait_established()
    shared.lab.forget()
    yield shared
    for name in "one", "two":
        shared.rpd(name, "no policy 10")
    for name in ADDRESSES:
        wait_equal(lambda: shared.held(name), 0)


TRIED, APPLIED = (("trial", True, 1, 0, 2, 0), ("applied", True, 1, 0, 2, 0))


def test_a_trial_changes_nothing_and_counts_what_the_policy_then_does(network):
    network.policy(TARGETS, *DENY, "description away from AS 65001", "trial")
    network.expect(TRIED, TRIED)
    assert [network.sent(name) for name in "ab"] == [PREFIXES] * 2
    assert not network.upstreams["a"].changes()
    assert network.held("a") == network.held("two") == 1
    edge = network.routers["a"]
    assert edge.json("show bgp rpd policy 10 preview")["neighbors"][UPSTREAMS["a"]]["withheld"] == 2
    shown, = network.routers["one"].json("show bgp rpd")["policies"]
    assert (shown["status"], shown["description"]) == ("trial", "away from AS 65001")
    assert shown["reports"] == {"routers": {"trial": 2, "silent": 1}, "changed": 0, "withheld": 4,
                                "spared": 0}

    network.policy("advertise")
    network.expect(APPLIED, APPLIED)
    assert [network.sent(name) for name in "ab"] == [PREFIXES[2:]] * 2
    assert network.held("a") == network.held("two") == 0
    table = network.routers["one"].show("show bgp rpd policy 10 reports").splitlines()
    assert [line.split()[:7] for line in table[1:]] == [
        *([router, *"applied current 1 0 2 0".split()] for router in (A, B)), [NOBODY, "silent"]]

    state = json.loads(network.routers["one"].vtysh(
        "show yang operational-data /frr-bgp-ext:bgp-ext/state bgpd"))
    shown, = state["frr-bgp-ext:bgp-ext"]["state"]["instance"][0]["policy"]
    assert [(each["router"], each["status"], each.get("withheld")) for each in shown["report"]] == [
        (A, "applied", "2"), (B, "applied", "2"), (NOBODY, "silent", None)]

    network.rpd("one", "no policy 10 advertise")
    network.expect(TRIED, TRIED)
    assert network.sent("a") == PREFIXES


@pytest.mark.parametrize("mode", ["trial", "advertise"])
def test_reports_follow_guards_and_edits(network, mode):
    status = "applied" if mode == "advertise" else mode
    network.policy(TARGETS, "match prefix 20.0.0.0/22 le 24", "set as-path prepend 64999", mode)
    network.expect(*[(status, True, 1, 4, 0, 0)] * 2)
    network.rpd("a", "restrict prepend local-as")
    network.rpd("b", "suspend")
    network.expect(("restricted", True, 1, 0, 0, 4), ("suspended", True, 1, 0, 0, 4))
    reports = network.routers["one"].json("show bgp rpd policy 10 reports")["routers"]
    assert reports[A]["reason"] == "it prepends an AS other than the local one"
    network.rpd("b", "no suspend")
    network.policy("set as-path prepend 65000", "match peer-as 65002")
    network.expect(*[(status, True, 0, 0, 0, 0)] * 2)
    network.rpd("a", "no restrict prepend local-as")


def test_reports_follow_routes_and_other_policies(network):
    network.policy(TARGETS, *DENY, "advertise")
    network.expect(APPLIED, APPLIED)
    edge, extra = network.routers["a"], "network 20.0.0.0/23"
    edge.configure("router bgp 65000", "address-family ipv4 unicast", extra)
    network.expect(("applied", True, 1, 0, 3, 0), APPLIED)
    network.rpd("b", f"policy 5 match prefix {PREFIXES[0]}", f"policy 5 node-target {B}",
                "policy 5 deny", "policy 5 advertise")
    edge.configure("router bgp 65000", "address-family ipv4 unicast", f"no {extra}")
    network.expect(APPLIED, ("applied", True, 1, 0, 1, 0))
    network.rpd("b", "no policy 5")


def test_reports_follow_bgpds_own_outbound_policy(network):
    network.policy(TARGETS, *DENY, "advertise")
    network.expect(APPLIED, APPLIED)
    edge, line = network.routers["a"], f"neighbor {UPSTREAMS['a']} prefix-list SOME out"
    edge.configure(f"ip prefix-list SOME permit {PREFIXES[0]}", "router bgp 65000",
                   "address-family ipv4 unicast", line)
    network.expect(("applied", True, 1, 0, 1, 0), APPLIED)
    edge.configure("router bgp 65000", "address-family ipv4 unicast", f"no {line}")
    network.expect(APPLIED, APPLIED)


def test_a_guard_restricts_a_policy_only_where_that_selects_a_neighbor(network):
    network.policy("match prefix 20.0.0.0/23 le 24", "set community 65001:80", "advertise")
    wait_equal(lambda: {router: each[0] for router, each in network.reports().items()},
               dict.fromkeys(ADDRESSES.values(), "applied") | dict.fromkeys([A, B], "restricted"))
    assert network.routers["one"].show("show bgp rpd").startswith(
        "Policy 10, from local: restricted on 2 routers, applied on 4;"
        " here applied, but it selects")


def test_each_of_two_controllers_hears_and_learns_whose_version_acts(network):
    for name in "one", "two":
        network.policy(TARGETS, *DENY, "advertise", name=name)
        network.expect(APPLIED, APPLIED, name)
    network.policy("match prefix 20.0.2.0/24", name="two")
    network.expect(*[("applied", False, 1, 0, 2, 0)] * 2, "two")
    network.rpd("one", "no policy 10")
    network.expect(*[("applied", True, 1, 0, 3, 0)] * 2, "two")
    wait_equal(lambda: network.held("one"), 0)


@pytest.mark.parametrize("name", ["middle", "top"])
def test_reports_go_with_a_reflector_and_come_back(network, name):
    network.policy(TARGETS, *DENY, "advertise")
    network.expect(APPLIED, APPLIED)
    network.routers[name].kill()
    network.expect(None, None)
    network.routers[name].start()
    network.expect(APPLIED, APPLIED)


def test_an_edge_that_restarts_is_silent_and_then_counts_again(network):
    network.policy(TARGETS, *DENY, "trial")
    network.expect(TRIED, TRIED)
    network.routers["a"].stop()
    network.expect(None, TRIED)
    network.routers["a"].start()
    network.expect(("trial", True, 0, 0, 0, 0), TRIED)
    network.upstreams["a"].connect()
    network.expect(TRIED, TRIED)


def test_a_controller_that_restarts_hears_again_of_a_trial_from_its_file(network):
    one = network.routers["one"]
    (one.directory / "trial.json").write_text(json.dumps({"policies": [{
        "distinguisher": 10, "node-targets": [A, B, NOBODY], "trial": True, "deny": True,
        "match": {"prefixes": [{"prefix": "20.0.0.0/23", "le": 24}]}}]}))
    network.rpd("one", "policy-file /etc/frr/trial.json")
    network.expect(TRIED, TRIED)
    (one.directory / "trial.json").write_text(one.show("show bgp rpd json"))
    one.restart(one.running_config(), kill=True)
    network.expect(TRIED, TRIED)
    assert network.sent("a") == PREFIXES
    network.rpd("one", "no policy-file")


def test_a_trial_beside_the_live_policy_is_counted_apart(network):
    one = network.routers["one"]
    (one.directory / "next.json").write_text(json.dumps({"policies": [{
        "distinguisher": 10, "node-targets": [A], "trial": True, "set": {"med": 5},
        "match": {"prefixes": [{"prefix": "20.0.0.0/22", "le": 24}]}}]}))
    network.policy(TARGETS, *DENY, "advertise")
    network.rpd("one", "policy-file /etc/frr/next.json")
    tried = wait_for(lambda: one.json("show bgp rpd policy 10 trial reports")["routers"])
    assert [(router, each["status"], each["changed"]) for router, each in tried.items()] == [
        (A, "trial", 4)]
    network.expect(APPLIED, APPLIED)
    state = json.loads(network.routers["a"].vtysh(
        "show yang operational-data /frr-bgp-ext:bgp-ext/state bgpd"))
    assert [(each["from"], each["status"]) for each in state["frr-bgp-ext:bgp-ext"]["state"][
        "instance"][0]["policy"]] == [("10.0.0.11", "applied"), ("10.0.0.11 (trial)", "trial")]
    network.rpd("one", "no policy-file")


def test_a_router_without_reports_is_silent_and_gets_no_trial(network):
    line = f"neighbor {ADDRESSES['middle']} reports"
    network.rpd("b", f"no {line}")
    network.policy(TARGETS, *DENY, "trial")
    network.expect(TRIED, None)
    assert network.routers["b"].json("show bgp rpd")["policies"] == []
    network.policy("advertise")
    wait_for(lambda: network.sent("b") == PREFIXES[2:])
    network.expect(APPLIED, None)
    network.rpd("b", line)
    network.expect(APPLIED, APPLIED)
