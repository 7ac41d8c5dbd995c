# SPDX-License-Identifier: GPL-2.0-or-later
"""Neighbors, peer groups, VRFs and the instance are deleted while the module walks their tables."""
import threading
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import IPV4, RPD, RTC, membership
from lab.bgp.rpd import policy
from lab.wait import wait_equal, wait_for

PREFIXES = [f"20.{index >> 8}.{index & 255}.0/24" for index in range(8000)]
WANTED = membership(65001, "65000:1")
CONTROLLER, SOURCE, LONE, MEMBER, WITNESS = range(100, 105)
INSTANCES = {"default": "router bgp 65000", "red": "router bgp 65000 vrf red"}


def address(vrf, host):
    return f"10.0.{list(INSTANCES).index(vrf)}.{host}"


def configuration(vrf):
    """Policy 2 keeps one neighbor apart, as the walks' policies would for a minute."""
    controller, source, lone, member, witness = (address(vrf, host) for host in range(100, 105))
    return f"""
        {INSTANCES[vrf]}
         bgp router-id {address(vrf, 1)}
         no bgp ebgp-requires-policy
         coalesce-time 10
         neighbor {controller} remote-as 65000
         neighbor {source} remote-as 65000
         neighbor {lone} remote-as 65001
         neighbor {witness} remote-as 65001
         neighbor customers peer-group
         neighbor customers remote-as 65001
         neighbor {member} peer-group customers
         address-family ipv4 unicast
          no neighbor {controller} activate
          neighbor customers rt-constraint
         exit-address-family
         address-family ipv4 rt-constraint
          neighbor customers activate
         exit-address-family
         address-family rpd
          neighbor {controller} activate
          policy 1 match prefix 20.0.0.0/8 le 24
          policy 1 set as-path prepend 7
          policy 1 advertise
          policy 2 peer {lone}
          policy 2 match prefix 30.0.0.0/8
          policy 2 deny
          policy 2 advertise
         exit-address-family
        exit"""


def connect(net):
    for speaker in net.speakers:
        if not speaker.established:
            speaker.connect()
    net.source.announce(IPV4, *PREFIXES, as_path="100", extended=[route_target("65000:1")])
    net.member.announce(RTC, WANTED)
    net.controller.withdraw(RPD, *net.keys)
    for peer in net.lone, net.member, net.witness:
        wait_equal(lambda: held(peer), (len(PREFIXES), {("65000 7 100", None)}))


def held(peer):
    routes = {id(route): route for route in peer.routes().values()}
    return len(peer.routes()), {(route.as_path, route.med) for route in routes.values()}


def build(lab, vrf):
    router = lab.router("edge", "10.0.0.1", "router bgp 65000\nexit" + configuration(vrf),
                        vrfs={"red": address("red", 1)}, bgpd_options=["-n"])
    speakers = [lab.speaker(address(vrf, host), asn, address(vrf, 1), families, connect=False)
                for host, asn, families in (
                    (CONTROLLER, 65000, [RPD]), (SOURCE, 65000, [IPV4]), (LONE, 65001, [IPV4]),
                    (MEMBER, 65001, [IPV4, RTC]), (WITNESS, 65001, [IPV4]))]
    net = SimpleNamespace(router=router, speakers=speakers,
                          keys=[(10, "0.0.0.0"), (11, address(vrf, LONE))],
                          **dict(zip("controller source lone member witness".split(), speakers)))
    connect(net)
    lab.settle()
    return net


@contextmanager
def walking(net):
    """Keeps changing two policies and a membership, each over the whole table."""
    done, rounds = threading.Event(), []

    def change():
        while not done.wait(0.005) and len(rounds) < 5000:
            rounds.append(None)
            with suppress(OSError):
                net.controller.announce(RPD, *net.keys, containers=policy(
                    "20.0.0.0/8 le 24", as_path=f"_100$|_{len(rounds)}_", med=len(rounds)))
            with suppress(OSError):
                (net.member.announce if len(rounds) % 2 else net.member.withdraw)(RTC, WANTED)

    net.witness.take()
    thread = threading.Thread(target=change)
    thread.start()
    try:
        wait_for(net.witness.take, "the first effect of a walk")
        yield
    finally:
        done.set()
        thread.join()


def delete_and_restore(lab, net, vrf, commands, lost):
    with walking(net):
        net.router.configure(*commands)
    wait_for(lambda: not any(speaker.established for speaker in lost), "the sessions' end")
    assert all(speaker.established for speaker in net.speakers if speaker not in lost)
    lab.settle()
    net.router.configure(configuration(vrf))
    connect(net)
    lab.settle()


@pytest.mark.parametrize("vrf", INSTANCES)
def test_deletions_during_walks_leave_nothing_behind(own_lab, vrf):
    net = build(own_lab, vrf)
    level = net.router.memory()
    for commands, lost in (
            ([INSTANCES[vrf], f"no neighbor {net.lone.address}"], [net.lone]),
            ([INSTANCES[vrf], "no neighbor customers peer-group"], [net.member]),
            ([INSTANCES[vrf], f"no neighbor {net.source.address}"], [net.source]),
            ([INSTANCES[vrf], f"no neighbor {net.controller.address}"], [net.controller]),
            ([f"no {INSTANCES[vrf]}"], net.speakers)):
        delete_and_restore(own_lab, net, vrf, commands, lost)
        wait_equal(net.router.memory, level)


def test_the_vrf_itself_goes_during_a_walk(own_lab):
    net = build(own_lab, "red")
    with walking(net):
        net.router.ip("netns delete red")
        wait_for(lambda: not net.witness.established, "the end of the VRF's sessions")
    own_lab.settle()
    assert [each["distinguisher"]
            for each in net.router.json("show bgp vrf red rpd")["policies"]] == [1, 2]


def test_bgpd_stops_in_good_order_during_a_walk(own_lab):
    net = build(own_lab, "default")
    with walking(net):
        daemon = net.router.daemons["bgpd"]
        net.router.stop()
    assert daemon.returncode == 0


def test_an_aggregate_that_was_given_twice_can_be_removed_twice(own_lab):
    router = own_lab.router("r", "10.0.0.1", "router bgp 65000")
    line = "aggregate-address 20.0.0.0/16"
    output = router.configure("router bgp 65000", line, line, f"no {line}", f"no {line}",
                              check=False)
    assert "There is no aggregate-address configuration" in output
