# SPDX-License-Identifier: GPL-2.0-or-later
"""Inbound policies beside the settings of bgpd's that read or copy a received path."""
import itertools

import pytest

from lab.bgp.families import IPV4, RPD, VPNV4
from lab.bgp.rpd import policy
from lab.paths import RELEASE
from lab.wait import wait_equal

A, B, C, D, PE, CONTROLLER, CE = (f"10.0.0.{each}" for each in (101, 102, 103, 104, 110, 100, 120))
P, Q = "20.1.0.0/24", "20.2.0.0/24"
GUARDS = "allow community-list allowed\nallow inbound\nexit-address-family"


def border(lab, *lines, **options):
    """`lines` follow in `router bgp`."""
    return lab.router("edge", "10.0.0.1", "\n".join([
        "bgp community-list standard allowed permit 65000:7", "router bgp 65000",
        *(f"neighbor {address} remote-as {asn}" for address, asn in (
            (A, 65001), (B, 65002), (C, 65003), (D, 65001), (PE, 65000), (CONTROLLER, 65000))),
        "address-family rpd", f"neighbor {CONTROLLER} activate", GUARDS, *lines]), **options)


def write(router, number, *lines, before=()):
    router.configure("router bgp 65000", "address-family rpd", *before,
                     *(f"policy {number} {line}" for line in lines))


def test_an_expression_does_not_see_what_local_as_has_added(own_lab):
    router = border(own_lab, f"neighbor {A} local-as 64999")
    own_lab.speaker(A, 65001, router).announce(IPV4, P, as_path="65001 1")
    wait_equal(router.kernel_routes, {P: [A]})
    write(router, 10, "direction in", f"match prefix {P}", "match as-path ^65001 1$", "deny",
          "advertise")
    wait_equal(router.kernel_routes, {})


def test_an_advertise_map_notices_a_deny(own_lab):
    router = border(own_lab, "bgp conditional-advertisement timer 5", f"network {Q}",
                    f"neighbor {B} advertise-map q non-exist-map p",
                    *(f"ip prefix-list {name} permit {prefix}\nroute-map {name} permit 10\n"
                      f"match ip address prefix-list {name}"
                      for name, prefix in (("p", P), ("q", Q))))
    a, b = own_lab.speaker(A, 65001, router), own_lab.speaker(B, 65002, router)
    wait_equal(lambda: list(b.routes()), [Q])
    a.announce(IPV4, P)
    wait_equal(lambda: list(b.routes()), [P])
    write(router, 10, "direction in", f"match prefix {P}", "deny", "advertise")
    wait_equal(lambda: list(b.routes()), [Q])


def test_an_edit_of_both_directions_has_no_in_between(own_lab):
    router = border(own_lab)
    a, b, c = (own_lab.speaker(address, asn, router)
               for address, asn in ((A, 65001), (B, 65002), (C, 65003)))
    write(router, 10, f"peer {C}", f"match prefix {P}", "match as-path _65001_", "deny",
          "advertise")
    a.announce(IPV4, P, as_path="65001 1")
    own_lab.settle()
    b.announce(IPV4, P, as_path="65002 2 1")
    own_lab.forget()
    write(router, 20, "direction in", f"peer {A}", f"match prefix {P}", "set local-preference 50",
          "advertise", before=["no policy 10"])
    own_lab.settle()
    assert [route.as_path for update in c.take() for _, _, route in update.announced] == [
        "65000 65002 2 1"]


def test_a_preview_foresees_the_moves_when_meds_make_the_order_of_arrival_count(own_lab):
    router = border(own_lab, "bgp bestpath compare-routerid")
    senders = [(own_lab.speaker(address, asn, router), med) for address, asn, med in (
        (A, 65001, 20), (B, 65002, 0), (C, 65003, 0), (D, 65001, 10))]
    for step in range(4):
        for third, order in enumerate(itertools.permutations(senders)):
            sender, med = order[step]
            sender.announce(IPV4, f"20.0.{third}.0/24", as_path=f"{sender.asn} 1", med=med)
        own_lab.settle()
    for address in C, B, D, A:
        write(router, 10, "direction in", f"peer {address}", "match prefix 20.0.0.0/8 le 24",
              "deny")
        before, foreseen = router.kernel_routes(), router.json("show bgp rpd policy 10 preview")
        write(router, 10, "advertise")
        own_lab.settle()
        assert foreseen["moved"] == sum(before[key] != hops
                                        for key, hops in router.kernel_routes().items())
        write(router, 10, before=["no policy 10"])
        own_lab.settle()


class Vrf:
    """A customer in the VRF red, whose routes go to another PE."""

    def __init__(self, lab, *lines, unicast=()):
        self.lab = lab
        self.router = border(
            lab, "address-family ipv4 vpn", f"neighbor {PE} activate",
            "route-map export deny 10", "match community allowed", "route-map export permit 20",
            "router bgp 65000 vrf red", f"neighbor {CE} remote-as 65001", *lines,
            "address-family ipv4 unicast", "rd vpn export 65000:1", "rt vpn export 65000:1",
            "export vpn", *unicast, "address-family rpd", "import vrf default", GUARDS,
            vrfs={"red": "10.0.0.2"})
        self.pe = lab.speaker(PE, 65000, self.router, [VPNV4])
        self.controller = lab.speaker(CONTROLLER, 65000, self.router, [RPD], connect=False)
        self.ce = lab.speaker(CE, 65001, "10.0.0.2")
        self.ce.announce(IPV4, P)

    def exported(self, **actions):
        """The preference of each route at the PE, under a policy with these actions."""
        if not self.controller.established:
            self.controller.connect()
        self.controller.announce_policy(10, policy(P, direction="in", vrf="red", **actions))
        self.lab.settle()
        return {key[1]: route.local_pref for key, route in self.pe.routes(VPNV4).items()}


def test_an_added_community_stops_the_export(own_lab):
    vrf = Vrf(own_lab, unicast=["route-map vpn export export"])
    assert [vrf.exported(preference=50), vrf.exported(add=["65000:7"])] == [{P: 50}, {}]


@pytest.mark.skipif(RELEASE == "10.3", reason="10.3 exports what an aggregate suppresses")
def test_a_changed_route_stays_suppressed_by_its_aggregate(own_lab):
    vrf = Vrf(own_lab, unicast=["aggregate-address 20.0.0.0/8 summary-only"])
    assert list(vrf.exported(preference=50)) == ["20.0.0.0/8"]


def test_a_preference_that_equals_the_vrfs_default_is_exported(own_lab):
    vrf = Vrf(own_lab, "bgp default local-preference 200")
    assert [vrf.exported(preference=each)[P] for each in (199, 200, 201)] == [199, 200, 201]


def test_a_vrfs_own_update_delay_waits_for_the_policies_of_the_default_instance(own_lab):
    vrf = Vrf(own_lab, "update-delay 60 2", f"neighbor {B} remote-as 65002")
    other = own_lab.speaker(B, 65002, "10.0.0.2")
    vrf.ce.announce(IPV4, Q)
    vrf.controller.connect(end_of_rib=False)
    wait_equal(lambda: vrf.router.json("show bgp vrf red ext summary")["updateDelayWaitsFor"],
               "the policies of the default instance, which act here")
    vrf.controller.announce_policy(10, policy(P, direction="in", vrf="red", deny=True))
    vrf.controller.end_of_rib(RPD)
    wait_equal(lambda: list(other.routes()), [Q])
    assert other.changes() == [("+", Q)]


def test_the_remark_on_a_policy_is_about_its_own_vrf(own_lab):
    vrf = Vrf(own_lab)
    vrf.controller.connect().announce_policy(10, policy(P, med=5))
    vrf.controller.announce_policy(20, policy(P, med=5, vrf="red"))
    own_lab.settle()
    assert [each.get("reason") for each in vrf.router.json("show bgp rpd")["policies"]] == [
        "but it selects no neighbor here that is up", None]
