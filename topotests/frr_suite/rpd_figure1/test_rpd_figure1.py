# SPDX-License-Identifier: GPL-2.0-or-later
"""Figure 1 of draft-ietf-idr-rpd, written as FRR's own topotests are, on the demo's routers."""
import functools

import pytest
from lib import topotest
from lib.topogen import Topogen, TopoRouter

from demo.figure1 import BORDER_LINKS, LAN, PLAIN, POLICY, PREFIX_A, configurations
from frr_suite.plugin import PLAIN_ROUTERS

pytestmark = [pytest.mark.bgpd]
A, B, C = (BORDER_LINKS[name, "X"][0] for name in "ABC")


def build_topo(tgen):
    for name in configurations():
        tgen.add_router(name)
    switch = tgen.add_switch("s1")
    for name in LAN:
        tgen.add_link(switch, tgen.gears[name], ifname2=f"{name}-lan")
    for near, far in BORDER_LINKS:
        tgen.add_link(tgen.gears[near], tgen.gears[far], f"to-{far}", f"to-{near}")


def interfaces(name):
    addresses = {f"{name}-lan": f"{LAN[name]}/16"} if name in LAN else {}
    for ends, pair in BORDER_LINKS.items():
        if name in ends:
            side = ends.index(name)
            addresses[f"to-{ends[1 - side]}"] = f"{pair[side]}/30"
    return "".join(f"interface {interface}\n ip address {address}\nexit\n"
                   for interface, address in addresses.items())


@pytest.fixture(scope="module")
def tgen(request):
    PLAIN_ROUTERS.update(PLAIN)
    made = Topogen(build_topo, request.module.__name__)
    made.start_topology()
    for name, config in configurations().items():
        path = f"{made.logdir}/{name}.conf"
        with open(path, "w") as file:
            # quiet_counts() waits for keepalives.
            file.write(interfaces(name)
                       + config.replace(" bgp router-id", " timers bgp 1 60\n bgp router-id"))
        made.gears[name].load_frr_config(
            path, [(TopoRouter.RD_ZEBRA, None), (TopoRouter.RD_BGP, None)])
    made.start_router()
    yield made
    made.stop_topology()


def expect(read, expected):
    _, result = topotest.run_and_expect(read, expected, count=120, wait=0.5)
    assert result == expected


def state_of_x(tgen):
    """The MED from each neighbor, and the kernel's gateway."""
    x = tgen.gears["X"]
    paths = x.vtysh_cmd(f"show bgp ipv4 unicast {PREFIX_A} json", isjson=True).get("paths", [])
    return ({path["peer"]["peerId"]: path.get("metric") for path in paths},
            topotest.ip4_route(x).get(PREFIX_A, {}).get("via"))


def updates_received(tgen):
    return {(name, neighbor): facts["messageStats"]["updatesRecv"] for name in "XY"
            for neighbor, facts in
            tgen.gears[name].vtysh_cmd("show bgp neighbors json", isjson=True).items()}


def quiet_counts(tgen):
    """The counts, once a KEEPALIVE has followed whatever each session was sending."""
    def keepalives():
        return [facts["messageStats"]["keepalivesRecv"] for name in "XY" for facts in
                tgen.gears[name].vtysh_cmd("show bgp neighbors json", isjson=True).values()]
    before = keepalives()
    expect(lambda: all(now > then + 1 for now, then in zip(keepalives(), before)), True)
    return updates_received(tgen)


def test_traffic_first_takes_the_lowest_med(tgen):
    expect(functools.partial(state_of_x, tgen), ({A: 50, B: 100, C: 150}, A))
    expect(lambda: PREFIX_A in topotest.ip4_route(tgen.gears["Y"]), True)


@pytest.mark.parametrize("commands, med, gateway", [
    (POLICY + ["policy 10 advertise"], 160, B),
    (["no policy 10"], 50, A),
], ids=["the policy", "its withdrawal"])
def test_one_update_from_a_moves_the_route(tgen, commands, med, gateway):
    expected = quiet_counts(tgen)
    expected["X", A] += 1
    tgen.gears["controller"].vtysh_cmd("\n".join(
        ["configure terminal", "router bgp 65001", "address-family rpd", *commands]))
    expect(functools.partial(state_of_x, tgen), ({A: med, B: 100, C: 150}, gateway))
    assert quiet_counts(tgen) == expected
