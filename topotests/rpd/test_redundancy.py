# SPDX-License-Identifier: GPL-2.0-or-later
"""Two controllers and two reflectors, all real: when one fails, no route changes."""
from types import SimpleNamespace

import pytest

from lab.wait import wait_equal

P, Q = "10.1.1.0/24", "10.1.2.0/24"
EDGE, X = "10.0.0.1", "10.0.0.101"
REFLECTORS = {"r1": "10.0.0.11", "r2": "10.0.0.12"}
CONTROLLERS = {"c1": "10.0.0.21", "c2": "10.0.0.22"}
POLICIES = f"""
    policy 10 node-target {EDGE}
    policy 10 match prefix {P}
    policy 10 set med +160
    policy 10 advertise
    policy 20 match prefix {Q}
    policy 20 deny
    policy 20 advertise
    """


def sessions(neighbors, *settings):
    return "\n".join(["router bgp 65000", "no bgp default ipv4-unicast",
                      *(f"neighbor {each} remote-as 65000" for each in neighbors),
                      "address-family rpd",
                      *(f"neighbor {each} {setting}" for each in neighbors
                        for setting in ("activate", *settings))])


@pytest.fixture(scope="module")
def net(lab):
    routers = {"edge": lab.router("edge", EDGE, sessions(REFLECTORS.values()) + f"""
        exit-address-family
        neighbor {X} remote-as 65001
        address-family ipv4 unicast
         neighbor {X} activate
         network {P}
         network {Q}
        """)}
    for name, address in REFLECTORS.items():
        routers[name] = lab.router(name, address, sessions([EDGE, *CONTROLLERS.values()],
                                                           "route-reflector-client"))
    for name, address in CONTROLLERS.items():
        routers[name] = lab.router(name, address, sessions(REFLECTORS.values()) + POLICIES)
    return SimpleNamespace(routers=routers, x=lab.speaker(X, 65001, routers["edge"]))


def meds(net):
    return {prefix: route.med for prefix, route in net.x.routes().items()}


def restore(lab, net, *names):
    for name in names:
        net.routers[name].start()
    for router in net.routers.values():
        router.wait_established()
    lab.settle()


@pytest.mark.parametrize("victims", ["c1", "c2", "r1", "r2", "c1 r1"])
def test_no_route_changes_when_one_of_a_pair_fails_and_returns(lab, net, victims):
    restore(lab, net)
    assert meds(net) == {P: 160}
    net.x.take()
    for name in victims.split():
        net.routers[name].kill()
    lab.settle()
    restore(lab, net, *victims.split())
    assert net.x.take() == []


def test_the_policies_go_with_the_last_controller(lab, net):
    restore(lab, net)
    for name in CONTROLLERS:
        net.routers[name].kill()
    wait_equal(lambda: meds(net), {P: 0, Q: 0})
    net.routers["c2"].start()
    wait_equal(lambda: meds(net), {P: 160})
