# SPDX-License-Identifier: GPL-2.0-or-later
"""Customers' packets, over MPLS between VRF devices, follow what BGP says of who gets a route.

A server is behind pe1, and a client behind each of pe2 and pe3. The reflector also switches the
transport labels. The clients' routes always reach pe1, so the server's route decides.
"""
from types import SimpleNamespace

import pytest

from lab.paths import SANITIZED
from lab.wait import wait_equal

pytestmark = pytest.mark.skipif(SANITIZED, reason="User-Mode Linux has no room for ASan's shadow")

SITES = 1, 2, 3
SERVER = "172.16.1.2", "2001:db8:1::2"
FAMILIES = "ipv4 vpn", "ipv6 vpn", "ipv4 rt-constraint", "ipv4 bitmask-constraint"
REFLECTOR = """
router bgp 65000
 no bgp default ipv4-unicast
 neighbor PE peer-group
 neighbor PE remote-as 65000
 neighbor PE update-source lo
""" + "".join(f" neighbor 10.255.0.{site} peer-group PE\n" for site in SITES) + "".join(f"""
 address-family {family}
  neighbor PE activate
  neighbor PE route-reflector-client
""" for family in FAMILIES)


def pe_config(site):
    return """
router bgp 65000
 no bgp default ipv4-unicast
 neighbor 10.255.0.100 remote-as 65000
 neighbor 10.255.0.100 update-source lo
""" + "".join(f"""
 address-family {family}
  neighbor 10.255.0.100 activate
""" for family in FAMILIES) + "router bgp 65000 vrf red" + "".join(f"""
 address-family {afi} unicast
  redistribute connected
  label vpn export auto
  rd vpn export 65000:{site}
  rt vpn {"import" if site == 1 else "export"} 65000:99
  import vpn
  export vpn
""" for afi in ("ipv4", "ipv6"))


def enable_mpls(router):
    router.run("sysctl", "-qw", "net.mpls.platform_labels=2000", "net.mpls.conf.eth0.input=1")


def add_site(lab, site):
    pe = lab.router(f"pe{site}", f"10.0.0.{site}", pe_config(site), start=False)
    customer = lab.host(f"ce{site}")
    lab.link(pe, customer, [], [f"172.16.{site}.2/24", f"2001:db8:{site}::2/64"])
    enable_mpls(pe)
    pe.ip("link add red type vrf table 10", "link set red up", f"link set to-ce{site} master red",
          f"address add 172.16.{site}.1/24 dev to-ce{site}",
          f"address add 2001:db8:{site}::1/64 dev to-ce{site} nodad",
          f"address add 10.255.0.{site}/32 dev lo", f"address add fd01::{site}/128 dev lo",
          "route add 10.255.0.100 via 10.0.0.100",
          *(f"route add {to}{other} encap mpls 100{other} via {via}" for other in SITES
            for to, via in (("10.255.0.", "10.0.0.100"), ("fd01::", "fd00::100")) if other != site))
    customer.ip(f"route add default via 172.16.{site}.1",
                f"route add ::/0 via 2001:db8:{site}::1")
    pe.start()
    return pe, customer


@pytest.fixture(scope="module")
def net(lab):
    reflector = lab.router("rr", "10.0.0.100", REFLECTOR, start=False)
    enable_mpls(reflector)
    reflector.ip("address add 10.255.0.100/32 dev lo", "address add fd01::100/128 dev lo")
    for site in SITES:
        reflector.ip(f"route add 10.255.0.{site} via 10.0.0.{site}",
                     f"route add fd01::{site} via fd00::{site}")
        reflector.run("ip", "-M", "route", "add", f"100{site}", "via", "inet", f"10.0.0.{site}")
    reflector.start()
    pes, customers = zip(*(add_site(lab, site) for site in SITES))
    reflector.wait_established()
    return SimpleNamespace(pe=dict(zip(SITES, pes)), ce=dict(zip(SITES, customers)))


def edit(net, site, *lines):
    net.pe[site].configure("router bgp 65000 vrf red", *(
        line for afi in ("ipv4", "ipv6") for line in (f"address-family {afi} unicast", *lines)))


def only_these_reach_the_server(net, *sites):
    def answers():
        return {(site, server) for site in (2, 3) for server in SERVER
                if net.ce[site].run_status("ping", "-c1", "-W1", server)[0] == 0}
    wait_equal(answers, {(site, server) for site in sites for server in SERVER})


def holds_the_servers_routes(pe):
    return ["65000:1" in pe.show(f"show bgp {afi} vpn") for afi in ("ipv4", "ipv6")]


def test_a_join_and_a_leave(net):
    edit(net, 1, "rt vpn export 65000:1")
    edit(net, 2, "rt vpn import 65000:1")
    only_these_reach_the_server(net, 2)
    assert holds_the_servers_routes(net.pe[3]) == [False, False]
    assert "encap mpls  1001/" in net.pe[2].run("ip", "route", "show", "vrf", "red")

    edit(net, 3, "rt vpn import 65000:1")
    edit(net, 2, "no rt vpn import 65000:1")
    only_these_reach_the_server(net, 3)
    wait_equal(lambda: holds_the_servers_routes(net.pe[2]), [False, False])
    edit(net, 3, "no rt vpn import 65000:1")
    edit(net, 1, "no rt vpn export 65000:1")


def test_a_bitmask_change(net):
    edit(net, 2, "bitmask-rt vpn import 65000:100:0x01")
    edit(net, 3, "bitmask-rt vpn import 65000:100:0x02")
    for mask, sites in ("01", [2]), ("02", [3]), ("03", [2, 3]):
        edit(net, 1, f"bitmask-rt vpn export 65000:100:0x{mask}")
        only_these_reach_the_server(net, *sites)
    edit(net, 1, "no bitmask-rt vpn export")
    only_these_reach_the_server(net)


def test_a_node_target(net):
    net.pe[1].configure("route-map NAMED permit 10", "set node-target 10.0.0.2")
    edit(net, 1, "route-map vpn export NAMED", "rt vpn export 65000:1")
    for site in 2, 3:
        edit(net, site, "rt vpn import 65000:1")
    only_these_reach_the_server(net, 2)
    net.pe[1].configure("route-map NAMED permit 10", "set node-target 10.0.0.3")
    only_these_reach_the_server(net, 3)
    edit(net, 1, "no route-map vpn export NAMED")
    only_these_reach_the_server(net, 2, 3)
