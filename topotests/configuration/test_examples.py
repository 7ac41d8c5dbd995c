# SPDX-License-Identifier: GPL-2.0-or-later
"""The files in examples/ do what their README says, and so does the manual's rollout script."""
import copy
import json
import re
from datetime import datetime, timedelta, timezone

import pytest

from configuration.every_command import lines_of
from lab.bgp.families import IPV4, IPV6
from lab.paths import TOP
from lab.prometheus import expect_alerts, scrape
from lab.wait import wait_equal, wait_for

EXAMPLES = TOP / "examples"
ADDRESSES = {"edge": "10.0.0.1", "reflector": "10.0.0.2", "reflector-2": "10.0.0.3",
             "controller": "10.0.0.10", "controller-2": "10.0.0.11"}
CONTROLLERS = "controller", "controller-2"
POLICIES = json.loads((EXAMPLES / "policies.json").read_text())["policies"]
LOW, HIGH, DENIED = "203.0.113.0/25", "203.0.113.128/25", "2001:db8:1::/48"
STEERED = {LOW: (160, "65000"), HIGH: (50, "65000 65000 65000")}
PLAIN = dict.fromkeys([LOW, HIGH, DENIED], (50, "65000"))
[ROLLOUT] = re.findall(r"^```python\n(.*?)^```", (TOP / "docs/controllers.md").read_text(),
                       re.M | re.S)


class Network:
    """The routers start in the worst order, the controllers well after the others."""

    def __init__(self, lab):
        self.lab, self.routers = lab, {}
        edge = self.start("edge")
        self.upstream = lab.speaker("10.0.0.101", 65001, edge, [IPV4, IPV6])
        self.start("reflector")
        self.start("reflector-2")
        edge.wait_established()
        wait_for(lambda: edge.json("show bgp neighbors 10.0.0.2")["10.0.0.2"]["bgpTimerUpMsec"]
                 > 12000)
        for name in CONTROLLERS:
            self.start(name)
        wait_equal(self.sent, STEERED, 150)
        self.first_changes = self.upstream.changes()

    def start(self, name):
        config = (EXAMPLES / f"{name}.conf").read_text()
        router = self.routers[name] = self.lab.router(name.replace("-", ""), ADDRESSES[name],
                                                      config, quick=False, start=False)
        write(router, "policies.json", POLICIES)
        router.start()
        assert set(lines_of(config)) <= set(lines_of(router.running_config()))
        return router

    def sent(self):
        return {prefix: (route.med, route.as_path) for family in (IPV4, IPV6)
                for prefix, route in self.upstream.routes(family).items()}

    def load(self, policies):
        for name in CONTROLLERS:
            write(self.routers[name], "policies.json", policies)
            if "bgpd" in self.routers[name].daemons:
                self.routers[name].show("rpd reload")

    def alerts(self):
        """Those of docs/monitoring.md."""
        for name, router in self.routers.items():
            if router.json("show bgp summary")["rpd"]["failedPeers"]:
                yield name, "a session is down"
            for neighbor in router.json("show bgp ext summary")["neighbors"].values():
                yield from ((name, key) for family in neighbor["families"].values()
                            for key in ("ignoredUpdates", "treatedAsWithdraw", "refused", "stale")
                            if family[key])
            for policy in router.json("show bgp rpd")["policies"]:
                if (policy["status"] not in ("applied", "not-targeted")
                        or policy.get("lost", {}).get("differs")
                        or (name in CONTROLLERS
                            and list(policy["reports"]["routers"]) != ["applied"])):
                    yield name, policy

    def restore(self):
        self.load(POLICIES)
        for router in self.routers.values():
            if "bgpd" not in router.daemons:
                router.start()
        wait_equal(lambda: list(self.alerts()), [], 150)
        self.lab.settle()
        assert self.sent() == STEERED


def write(router, name, policies):
    (router.directory / name).write_text(json.dumps({"policies": policies}))


def changed(peer=None, **actions):
    """The example's policies, with these actions in the first."""
    policies = copy.deepcopy(POLICIES)
    policies[0] |= {"peer": peer} if peer else {}
    policies[0]["set"] = actions
    return policies


@pytest.fixture(scope="module")
def shared(lab):
    return Network(lab)


@pytest.fixture
def network(shared):
    shared.restore()
    shared.upstream.take()
    return shared


def test_the_edge_router_that_boots_first_announces_nothing_unsteered(network):
    assert sorted(network.first_changes) == [("+", prefix) for prefix in STEERED]


def test_the_edge_router_knows_who_sent_a_policy_and_the_backup_that_it_has_lost(network):
    edge, primary, backup = (network.routers[name] for name in ("edge", *CONTROLLERS))
    assert [(each["originator"], each["description"]) for each in edge.json("show bgp rpd")[
        "policies"]] == [("10.0.0.10", each["description"]) for each in POLICIES]
    assert [each["lost"] for each in backup.json("show bgp rpd")["policies"]] == [
        {"to": "10.0.0.10", "differs": False}] * 3
    assert primary.show("show bgp rpd").startswith("Policy 10, from file: applied on 1 router\n")


def test_the_alert_rules_are_quiet_until_the_edge_router_refuses(network):
    healthy = {name: scrape(router) for name, router in network.routers.items()}
    for samples in healthy.values():
        expect_alerts(samples, samples)
    edge, primary = network.routers["edge"], network.routers["controller"]
    edge.configure("router bgp 65000", "address-family rpd", "suspend")
    network.lab.settle()
    expect_alerts(healthy["controller"], scrape(primary), "PolicyNotConfirmed")
    edge.configure("router bgp 65000", "address-family rpd", "no suspend")


@pytest.mark.parametrize("victim", [*CONTROLLERS, "reflector", "reflector-2"])
def test_no_route_changes_when_one_dies_and_the_survivor_has_the_last_word(network, victim):
    network.routers[victim].kill()
    network.lab.settle()
    assert network.upstream.changes() == []
    network.load([each | {"set": {"med": each["distinguisher"]}, "deny": False}
                  for each in POLICIES])
    wait_equal(network.sent, {LOW: (10, "65000"), HIGH: (20, "65000"), DENIED: (30, "65000")})
    network.load([])
    wait_equal(network.sent, PLAIN)

    network.load(POLICIES)
    wait_equal(network.sent, STEERED)
    network.upstream.take()
    network.restore()
    assert network.upstream.changes() == []


def test_the_policies_outlast_both_controllers_until_they_expire(network):
    reflector = network.routers["reflector"]
    # So that the test sees the end of plain graceful restart.
    network.routers["controller-2"].configure("router bgp 65000",
                                              "bgp graceful-restart restart-time 1")
    network.routers["controller-2"].vtysh("clear bgp *")
    network.restore()
    end = datetime.now(timezone.utc) + timedelta(seconds=8)
    network.load([*POLICIES[:2], POLICIES[2] | {"expires": str(end)}])
    wait_for(lambda: reflector.json("show bgp rpd policy 30")["policies"][0]["expires"])
    network.routers["controller"].kill()
    network.routers["controller-2"].stop()
    wait_for(lambda: DENIED in network.sent())
    assert datetime.now(timezone.utc) >= end.replace(microsecond=0)
    assert reflector.show("show bgp rpd").count("(stale)") == 3
    assert network.upstream.changes() == [("+", DENIED)]


def roll_out(network, name, policies):
    controller = network.routers[name]
    (controller.directory / "rollout").write_text(ROLLOUT)
    write(controller, "next.json", policies)
    status, output = controller.run_status("/usr/bin/python3", "/etc/frr/rollout",
                                           "/etc/frr/next.json", "5")
    network.lab.settle()
    live = json.loads((controller.directory / "policies.json").read_text())["policies"]
    assert live == (POLICIES if status else policies), output
    return status, output


def test_the_script_rolls_a_change_out(network):
    policies = changed(med=170)
    policies[1]["set"] = {"prepend": [65000]}
    assert [roll_out(network, name, policies)[0] for name in CONTROLLERS] == [0, 0]
    assert network.sent() == {LOW: (170, "65000"), HIGH: (50, "65000 65000")}
    assert sorted(network.upstream.changes()) == [("+", LOW), ("+", HIGH)]


@pytest.mark.parametrize("name, actions, words", [
    ("controller", {"med": "x"}, "set.med"),
    ("controller", {"prepend": [64999]}, "it prepends an AS other than the local one"),
    ("controller-2", {"med": 170}, "A router has reported on another version"),
    ("controller", {"med": 170, "peer": "192.0.2.99"}, "policy 10 selects no neighbor"),
], ids=["a broken file", "a refused trial", "a version that does not win", "a mistyped peer"])
def test_the_script_leaves_or_puts_back_the_old_policies(network, name, actions, words):
    status, output = roll_out(network, name, changed(**actions))
    assert status == 1 and words in output
    assert network.upstream.changes() == [] and not list(network.alerts())
