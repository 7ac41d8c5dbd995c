# SPDX-License-Identifier: GPL-2.0-or-later
"""Attributes that FRR 10.7 keeps in a block of their own, and the Adj-RIB-In."""
import pytest

from lab.bgp.attributes import attribute
from lab.bgp.families import EVPN, IPV4_LABELED, evpn_multicast
from repairs.local_labels import wait_for_local_label

OTC, AS_65100 = 35, bytes.fromhex("0000fe4c")


@pytest.mark.parametrize("family, keys", [
    (EVPN, [evpn_multicast("65000:1", "10.9.9.8"), evpn_multicast("65000:1", "10.9.9.9")]),
    (IPV4_LABELED, ["192.0.2.0/24", "198.51.100.0/24"]),
], ids=["evpn", "labeled"])
def test_a_route_keeps_its_otc_under_soft_reconfiguration(own_lab, family, keys):
    router = own_lab.router("r1", "10.0.0.1", f"""
        router bgp 65000
         no bgp default ipv4-unicast
         neighbor 10.0.0.101 remote-as 65000
         neighbor 10.0.0.102 remote-as 65000
         address-family {family}
          neighbor 10.0.0.101 activate
          neighbor 10.0.0.101 route-reflector-client
          neighbor 10.0.0.101 soft-reconfiguration inbound
          neighbor 10.0.0.102 activate
        """, module=False)
    source = own_lab.speaker("10.0.0.101", 65000, router, [family])
    peer = own_lab.speaker("10.0.0.102", 65000, router, [family])
    source.announce(family, *keys, label=3, raw=attribute(OTC, AS_65100))
    if family is IPV4_LABELED:
        wait_for_local_label(router)
    own_lab.settle()
    assert [peer.routes(family)[key].values.get(OTC) for key in keys] == [AS_65100] * 2
