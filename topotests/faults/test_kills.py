# SPDX-License-Identifier: GPL-2.0-or-later
"""A controller, a reflector or a PE is killed in the middle of a change, and starts again.

The PE is also the edge router. The change is of the controller's policies and of the PE's
membership at once; each router restarts with the new configuration.
"""
import pytest

from lab.bgp.communities import route_target
from lab.bgp.families import IPV4, VPNV4
from lab.network import Lab
from lab.wait import wait_equal, wait_for

CONTROLLER, REFLECTOR, PE = "10.0.0.1", "10.0.0.2", "10.0.0.3"
X, SOURCE, VPN_SOURCE = "10.0.0.101", "10.0.0.110", "10.0.0.111"
BLOCKS = range(16)
PREFIXES = [f"20.{block}.{index}.0/24" for block in BLOCKS for index in range(256)]
VPN_ROUTES = {target: [(f"65000:{target}", f"30.{target}.{index}.0/24") for index in range(256)]
              for target in (1, 2)}


class Network:
    def __init__(self, lab, graceful):
        self.lab, self.graceful, self.version = lab, graceful, 1
        start = "router bgp 65000\nno bgp default ipv4-unicast\n" + (
            "bgp graceful-restart\nbgp graceful-restart preserve-fw-state" if graceful
            else "bgp graceful-restart-disable")
        self.routers = {
            "controller": lab.router("controller", CONTROLLER, start + f"""
                neighbor {REFLECTOR} remote-as 65000
                address-family rpd
                 neighbor {REFLECTOR} activate
                """ + "\n".join(f"""
                 policy {block + 1} match prefix 20.{block}.0.0/16 le 24
                 policy {block + 1} set med 1
                 policy {block + 1} advertise""" for block in BLOCKS)),
            "reflector": lab.router("reflector", REFLECTOR, start + f"""
                neighbor {CONTROLLER} remote-as 65000
                neighbor {PE} remote-as 65000
                neighbor {VPN_SOURCE} remote-as 65000
                address-family ipv4 vpn
                 neighbor {VPN_SOURCE} activate
                 neighbor {PE} activate
                 neighbor {PE} route-reflector-client
                address-family ipv4 rt-constraint
                 neighbor {PE} activate
                 neighbor {PE} route-reflector-client
                address-family rpd
                 neighbor {CONTROLLER} activate
                 neighbor {PE} activate
                 neighbor {PE} route-reflector-client
                """),
            "pe": lab.router("pe", PE, start + f"""
                neighbor {REFLECTOR} remote-as 65000
                neighbor {SOURCE} remote-as 65000
                neighbor {X} remote-as 65001
                address-family ipv4 unicast
                 neighbor {SOURCE} activate
                 neighbor {X} activate
                address-family ipv4 vpn
                 neighbor {REFLECTOR} activate
                address-family ipv4 rt-constraint
                 neighbor {REFLECTOR} activate
                 route-target 65000:1
                address-family rpd
                 neighbor {REFLECTOR} activate
                """, bgpd_options=["-n"])}
        self.x = lab.speaker(X, 65001, PE, connect=False)
        self.source = lab.speaker(SOURCE, 65000, PE, connect=False)
        self.vpn_source = lab.speaker(VPN_SOURCE, 65000, REFLECTOR, [VPNV4], connect=False)
        self.converge()

    def converge(self):
        """Brings back the speakers that lost their router, and waits for the final state."""
        if not self.x.established:
            self.x.connect()
            self.source.connect(end_of_rib=False).announce(IPV4, *PREFIXES, as_path="100")
            self.source.end_of_rib(IPV4)
        if not self.vpn_source.established:
            self.vpn_source.connect(end_of_rib=False)
            for target, keys in VPN_ROUTES.items():
                self.vpn_source.announce(VPNV4, *keys, extended=[route_target(f"65000:{target}")])
            self.vpn_source.end_of_rib(VPNV4)
        for router in self.routers.values():
            router.wait_established()
        expected = (len(PREFIXES), {self.version}), {f"65000:{self.version}": 256}
        wait_equal(self.state, expected)
        self.lab.settle()
        assert self.state() == expected

    def state(self):
        """The count and MEDs of X's routes, and the count of the PE's by distinguisher."""
        routes = self.x.routes()
        vpn = self.routers["pe"].json("show bgp ipv4 vpn").get("routes", {})
        return ((len(routes), {route.med for route in routes.values()}),
                {rd: len(held) for rd, held in vpn.get("routeDistinguishers", {}).items() if held})

    def start_change(self):
        old, self.version = self.version, 3 - self.version
        for name, text in ("controller", "set med {}"), ("pe", "route-target 65000:{}"):
            file = self.routers[name].config_file
            file.write_text(file.read_text().replace(text.format(old), text.format(self.version)))
        # The PE cannot finish while X does not read.
        self.x.pause()
        self.routers["controller"].configure(
            "router bgp 65000", "address-family rpd",
            *(f"policy {block + 1} set med {self.version}" for block in BLOCKS))
        self.routers["pe"].configure(
            "router bgp 65000", "address-family ipv4 rt-constraint",
            f"route-target 65000:{self.version}", f"no route-target 65000:{old}")

    def memory(self):
        return {name: router.memory() for name, router in self.routers.items()}


@pytest.fixture(scope="module", params=[False, True], ids=["plain", "graceful"])
def net(request):
    with Lab(f"kills-{request.param}") as lab:
        made = Network(lab, request.param)
        # Even stock bgpd keeps the table and the attributes of each VPN it has seen.
        for _ in VPN_ROUTES:
            made.start_change()
            made.x.resume()
            made.converge()
        yield made


@pytest.mark.parametrize("victim", ["controller", "reflector", "pe"])
def test_all_ends_as_after_a_fresh_start(net, victim):
    level = net.memory()
    net.x.take()
    net.start_change()
    net.routers[victim].kill()
    net.x.resume()
    wait_for(lambda: (net.x.established, net.vpn_source.established)
             == (victim != "pe", victim != "reflector"))
    net.lab.settle()
    if victim != "pe" and not net.graceful:
        assert net.state()[0] == (len(PREFIXES), {None})

    net.routers[victim].start()
    net.converge()
    if victim != "pe" and net.graceful:
        assert None not in {route.med for update in net.x.take() for *_, route in update.announced}

    net.start_change()
    net.x.resume()
    net.converge()
    wait_equal(net.memory, level)
