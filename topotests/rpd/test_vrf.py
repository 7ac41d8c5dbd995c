# SPDX-License-Identifier: GPL-2.0-or-later
"""A policy that travels in the default instance, and acts in a VRF."""
import pytest

from lab.bgp.families import IPV4, RPD, VPNV4
from lab.bgp.rpd import policy
from lab.wait import wait_equal

P, FROM_TRANSIT = "20.1.0.0/24", "20.2.0.0/24"
CONTROLLER, TRANSIT, RED_TRANSIT, RED_CONTROLLER = (f"10.0.0.{each}" for each in range(100, 104))
IN_RED = "router bgp 65000 vrf red"
RED = f"""
    {IN_RED}
     bgp router-id 10.0.0.2
     no bgp ebgp-requires-policy
     no bgp network import-check
     neighbor {RED_TRANSIT} remote-as 65002
     neighbor {RED_CONTROLLER} remote-as 65000
     address-family ipv4 unicast
      network {P}
      rd vpn export 65000:1
      rt vpn export 65000:1
      label vpn export 100
      export vpn
     address-family rpd
      neighbor {RED_CONTROLLER} activate
      import vrf default
      allow inbound
    """


class Provider:
    def __init__(self, lab):
        self.lab = lab
        self.router = lab.router("edge", "10.0.0.1", f"""
            router bgp 65000
             neighbor {CONTROLLER} remote-as 65000
             neighbor {TRANSIT} remote-as 65001
             neighbor 10.0.0.20 remote-as 65000
             address-family ipv4 unicast
              network {P}
             address-family rpd
              neighbor {CONTROLLER} activate
              neighbor 10.0.0.20 activate
              neighbor 10.0.0.20 reports
            """ + RED, vrfs={"red": "10.0.0.2"})
        self.controller = lab.speaker(CONTROLLER, 65000, self.router, [RPD])
        self.transit = lab.speaker(TRANSIT, 65001, self.router)
        self.red = lab.speaker(RED_TRANSIT, 65002, "10.0.0.2")
        self.red.announce(IPV4, FROM_TRANSIT)

    def meds(self):
        """In the default instance, and in the VRF."""
        self.lab.settle()
        return [each.routes()[P].med for each in (self.transit, self.red)]

    def status(self, vrf="default"):
        self.lab.settle()
        (shown,) = self.router.json(f"show bgp vrf {vrf} rpd")["policies"]
        return shown["status"], shown.get("reason")

    def in_red(self, *lines):
        self.router.configure(IN_RED, "address-family rpd", *lines)


@pytest.fixture(scope="module")
def shared(lab):
    return Provider(lab)


@pytest.fixture
def provider(shared):
    yield shared
    shared.controller.withdraw_policy(10)
    assert shared.meds() == [0, 0]


def test_it_acts_in_the_vrf_alone_while_that_imports(provider):
    provider.controller.announce_policy(10, policy(P, med=7, vrf="red"), node_targets=["10.0.0.1"])
    assert provider.meds() == [0, 7]
    preview = provider.router.json("show bgp rpd policy 10 preview")["neighbors"]
    assert {name: each["changed"] for name, each in preview.items()} == {RED_TRANSIT: 1}
    provider.in_red("no import vrf default")
    assert provider.meds() == [0, 0]
    assert provider.status() == ("restricted", 'its VRF has no "import vrf default"')
    provider.router.reload(provider.router.running_config().replace(
        "  allow inbound\n", "  allow inbound\n  import vrf default\n"))
    assert provider.meds() == [0, 7]
    provider.controller.announce_policy(10, policy(P, med=7))
    assert provider.meds() == [7, 0]


def test_the_guards_are_those_of_the_vrf(provider):
    provider.controller.announce_policy(10, policy(P, med=7, vrf="red"))
    provider.router.configure("router bgp 65000", "address-family rpd", "restrict prefix-list none")
    assert provider.meds() == [0, 7]
    provider.router.configure("router bgp 65000", "address-family rpd", "no restrict prefix-list")
    provider.in_red("suspend")
    assert (provider.meds(), provider.status()[0]) == ([0, 0], "suspended")
    provider.in_red("no suspend")


def test_a_vrfs_own_controller_acts_after_it_and_reaches_no_other_instance(provider):
    own = provider.lab.speaker(RED_CONTROLLER, 65000, "10.0.0.2", [RPD])
    own.announce_policy(10, policy(P, med="+1"))
    provider.controller.announce_policy(10, policy(P, med=7, vrf="red"))
    assert provider.meds() == [0, 8]
    own.announce_policy(10, policy(P, med=9, vrf="default"))
    assert (provider.meds(), provider.status("red")[0]) == ([0, 7], "restricted")
    own.close()


def test_the_export_to_the_vpn_follows_an_inbound_policy(provider):
    def exported():
        provider.lab.settle()
        table = provider.router.json(f"show bgp {VPNV4.name}")["routes"]["routeDistinguishers"]
        return [path.get("locPrf") for path in table["65000:1"].get(FROM_TRANSIT, [])]

    plain = exported()
    provider.controller.announce_policy(10, policy(FROM_TRANSIT, direction="in", vrf="red",
                                                   preference=50))
    assert len(plain) == 1 and exported() == [50]
    provider.controller.announce_policy(10, policy(FROM_TRANSIT, direction="in", vrf="red",
                                                   deny=True))
    assert exported() == [] and provider.router.kernel_routes(vrf="red") == {}
    provider.red.announce(IPV4, FROM_TRANSIT, as_path="65002 1")
    provider.router.configure(IN_RED, "address-family ipv4 unicast", "no export vpn", "export vpn")
    assert exported() == []
    provider.controller.withdraw_policy(10)
    assert exported() == plain


def test_reports_come_from_the_vrf_under_the_default_identifier(provider):
    controller = provider.lab.router("controller", "10.0.0.20", """
        router bgp 65000
         neighbor 10.0.0.1 remote-as 65000
         address-family rpd
          neighbor 10.0.0.1 activate
          neighbor 10.0.0.1 reports
          policy 20 node-target 10.0.0.1
          policy 20 vrf red
          policy 20 direction in
          policy 20 match prefix 20.0.0.0/8 le 24
          policy 20 deny
          policy 20 trial
        """, daemons=[])

    def report():
        found = controller.json("show bgp rpd policy 20 reports")["routers"]["10.0.0.1"]
        return [found[key] for key in ("status", "neighbors", "withheld", "moved", "unreachable")]
    wait_equal(report, ["trial", 1, 1, 0, 1])
    assert "Unreachable" in controller.show("show bgp rpd policy 20 reports")
    provider.red.announce(IPV4, "20.3.0.0/24")
    wait_equal(report, ["trial", 1, 2, 0, 2])
    controller.configure("router bgp 65000", "address-family rpd", "no policy 20")


def test_the_vrf_goes_and_comes_back(provider):
    provider.controller.announce_policy(10, policy(P, FROM_TRANSIT, med=7, preference=5, vrf="red",
                                                   direction="both"))
    assert provider.meds() == [0, 7]
    provider.router.configure(f"no {IN_RED}")
    assert provider.status()[0] == "restricted"
    provider.router.configure(RED)
    provider.red.connect()
    wait_equal(provider.meds, [0, 7])
