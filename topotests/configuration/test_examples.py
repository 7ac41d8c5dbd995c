# SPDX-License-Identifier: GPL-2.0-or-later
"""The files in examples/ do what their README says."""
import pytest

from configuration.every_command import lines_of
from lab.bgp.families import IPV4, IPV6
from lab.paths import TOP
from lab.wait import wait_equal, wait_for

EXAMPLES = TOP / "examples"
STEERED = {"203.0.113.0/25": (160, "65000"), "203.0.113.128/25": (50, "65000 65000 65000")}
DENIED = "2001:db8:1::/48"


def start(lab, name, address):
    config = (EXAMPLES / f"{name}.conf").read_text()
    router = lab.router(name, address, config, quick=False, start=False)
    (router.directory / "policies.json").write_text((EXAMPLES / "policies.json").read_text())
    router.start()
    assert set(lines_of(config)) <= set(lines_of(router.running_config()))
    return router


def sent(upstream):
    return {prefix: (route.med, route.as_path) for family in (IPV4, IPV6)
            for prefix, route in upstream.routes(family).items()}


@pytest.fixture(scope="module")
def routers(lab):
    """They start in the worst order, each well after the one before."""
    edge = start(lab, "edge", "10.0.0.1")
    upstream = lab.speaker("10.0.0.101", 65001, edge, [IPV4, IPV6])
    for family in IPV4, IPV6:
        upstream.end_of_rib(family)
    lab.settle()
    reflector = start(lab, "reflector", "10.0.0.2")
    reflector.wait_established("10.0.0.1")
    wait_for(lambda: edge.json("show bgp neighbors 10.0.0.2")["10.0.0.2"]["bgpTimerUpMsec"] > 12000)
    controller = start(lab, "controller", "10.0.0.10")
    wait_equal(lambda: sent(upstream), STEERED, 150)
    return upstream, edge, reflector, controller


def test_the_edge_router_that_boots_first_announces_nothing_unsteered(routers):
    assert sorted(routers[0].changes()) == [("+", prefix) for prefix in STEERED]


@pytest.mark.parametrize("kill", [False, True], ids=["stopped", "killed"])
def test_the_policies_outlast_the_controller(lab, routers, kill):
    upstream, edge, reflector, controller = routers
    # So that the test sees the end of plain graceful restart.
    controller.configure("router bgp 65000", "bgp graceful-restart restart-time 2")
    controller.vtysh("clear bgp *")
    controller.wait_established()
    wait_equal(lambda: sent(upstream), STEERED)
    lab.forget()

    (controller.kill if kill else controller.stop)()
    wait_for(lambda: "(stale)" in reflector.show("show bgp rpd"))
    wait_for(lambda: reflector.json("show bgp neighbors 10.0.0.10")["10.0.0.10"]
             ["lastResetTimerMsecs"] > 5000)
    lab.settle()
    assert upstream.changes() == []
    controller.start()
    wait_for(lambda: "(stale)" not in reflector.show("show bgp rpd"), timeout=150)
    lab.settle()
    assert upstream.changes() == []


def test_withdrawing_the_policies_restores_the_routes(routers):
    upstream, *_, controller = routers
    (controller.directory / "policies.json").write_text('{"policies": []}')
    controller.vtysh("rpd reload")
    wait_equal(lambda: sent(upstream), dict.fromkeys([*STEERED, DENIED], (50, "65000")))
