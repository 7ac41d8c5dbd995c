# SPDX-License-Identifier: GPL-2.0-or-later
"""Whole networks of real routers."""
from lab.bgp.communities import node_target
from lab.bgp.families import IPV4, IPV4_FLOWSPEC, flowspec_destination
from lab.wait import wait_equal, wait_for

CONTROLLER, P = "10.0.0.100", "192.0.2.0/24"
REDIRECT = bytes.fromhex("010c 0a000064 0000")  # to the controller's address; it makes an ip rule


def router(lab, name, address, family, *, clients=(), others=(), lines="", after="", **options):
    config = ["router bgp 65000", " no bgp default ipv4-unicast",
              *(f" neighbor {each} remote-as 65000" for each in (*clients, *others)), lines,
              f" address-family {family}",
              *(f"  neighbor {each} activate" for each in (*clients, *others)),
              *(f"  neighbor {each} route-reflector-client" for each in clients), after]
    return lab.router(name, address, "\n".join(config), **options)


def test_a_flowspec_rule_reaches_two_named_routers_through_two_levels(own_lab):
    family, targeted = IPV4_FLOWSPEC.name, " bgp node-target reflect targeted\n"
    middles = {"10.0.0.2": ["10.0.0.11", "10.0.0.12"], "10.0.0.3": ["10.0.0.13", "10.0.0.14"]}
    routers = [router(own_lab, "top", "10.0.0.1", family, clients=[CONTROLLER, *middles],
                      lines=targeted + "".join(f" neighbor {each} node-target transit\n"
                                               for each in middles))]
    for (address, edges), lines in zip(middles.items(), (targeted, "")):
        routers.append(router(own_lab, f"rr{address[-1]}", address, family, clients=edges,
                              others=["10.0.0.1"], lines=lines))
        routers += [router(own_lab, f"r{each[-2:]}", each, family, others=[address])
                    for each in edges]
    controller = own_lab.speaker(CONTROLLER, 65000, routers[0], [IPV4_FLOWSPEC])
    for each in routers:
        each.wait_established()

    def holders():
        own_lab.settle()
        shown = {each.name: each.show("show bgp ipv4 flowspec detail") for each in routers}
        return {name: "Not for this router" not in text
                for name, text in shown.items() if P in text}

    rule = flowspec_destination(P)
    controller.announce(IPV4_FLOWSPEC, rule,
                        extended=[REDIRECT, node_target("10.0.0.11"), node_target("10.0.0.14")])
    assert holders() == {"top": False, "rr2": False, "rr3": False, "r11": True, "r14": True}
    assert [each.name for each in routers if "fwmark" in each.run("ip", "rule")] == ["r11", "r14"]
    controller.withdraw(IPV4_FLOWSPEC, rule)
    assert holders() == {}


def test_a_vpn_route_is_imported_on_the_named_pe_only(own_lab):
    pes = ["10.0.0.11", "10.0.0.12", "10.0.0.13"]
    vrf = """
        route-map aim permit 10
         set node-target 10.0.0.12
        router bgp 65000 vrf red
         address-family ipv4 unicast
          rd vpn export 65000:{0}
          label vpn export 100
          rt vpn both 65000:1
          import vpn
          export vpn
        """
    reflector = router(own_lab, "rr", "10.0.0.1", "ipv4 vpn", clients=pes)
    source, named, other = [
        router(own_lab, f"pe{index}", address, "ipv4 vpn", others=["10.0.0.1"],
               after=vrf.format(index), vrfs=["red"]) for index, address in enumerate(pes)]
    reflector.wait_established()

    def importers():
        own_lab.settle()
        return [each for each in (named, other)
                if P in each.json("show bgp vrf red ipv4 unicast")["routes"]]

    source.configure("router bgp 65000 vrf red", "address-family ipv4 unicast",
                     "route-map vpn export aim", f"network {P}")
    wait_equal(importers, [named])
    source.configure("route-map aim permit 10", "set node-target 10.0.0.13")
    wait_equal(importers, [other])
    source.configure("route-map aim permit 10", "no set node-target")
    wait_equal(importers, [named, other])


def test_a_client_without_the_module_gets_its_override_and_the_rest(own_lab):
    stock = ["10.0.0.11", "10.0.0.12"]
    reflector = router(own_lab, "rr", "10.0.0.1", IPV4.name,
                       clients=[*stock, CONTROLLER, "10.0.0.101"])
    named, other = [router(own_lab, f"r{each[-2:]}", each, IPV4.name, others=["10.0.0.1"],
                           module=False) for each in stock]
    controller = own_lab.speaker(CONTROLLER, 65000, reflector)
    own_lab.speaker("10.0.0.101", 65000, reflector).announce(IPV4, P)
    wait_for(lambda: named.kernel_routes() and other.kernel_routes())

    controller.announce(IPV4, P, local_pref=200, extended=[node_target(named.address)])
    own_lab.settle()
    assert [each.kernel_routes() for each in (named, other, reflector)] == [
        {P: [CONTROLLER]}, {P: ["10.0.0.101"]}, {P: ["10.0.0.101"]}]
