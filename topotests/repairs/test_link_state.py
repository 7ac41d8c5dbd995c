# SPDX-License-Identifier: GPL-2.0-or-later
"""BGP-LS in the forms that a session negotiates."""
import pytest

from lab.bgp.families import LINK_STATE
from lab.bgp.octets import u16, u32
from lab.paths import RELEASE


def tlv(kind, value):
    return u16(kind) + u16(len(value)) + value


# RFC 9552 §5.2: an OSPFv2 node in AS 65000, with router ID 0.0.0.7
NODE = tlv(1, b"\x03" + bytes(8) + tlv(256, tlv(512, u32(65000)) + tlv(515, u32(7))))


@pytest.mark.skipif(RELEASE == "10.3", reason="FRR 10.3 has no BGP-LS")
def test_a_neighbor_that_offers_add_path_sends_and_gets_nodes(own_lab):
    router = own_lab.router("r", "10.0.0.1", """
        router bgp 65000
         neighbor 10.0.0.2 remote-as 65002
         neighbor 10.0.0.3 remote-as 65000
         address-family ipv4 unicast
          neighbor 10.0.0.3 addpath-tx-all-paths
         address-family link-state
          neighbor 10.0.0.2 activate
          neighbor 10.0.0.3 activate
        """, module=False)
    source = own_lab.speaker("10.0.0.2", 65002, router, [LINK_STATE], add_path=[LINK_STATE])
    watcher = own_lab.speaker("10.0.0.3", 65000, router, [LINK_STATE], add_path=[LINK_STATE])
    source.announce(LINK_STATE, NODE, path_id=1 if source.may_send_path_ids(LINK_STATE) else None)
    own_lab.settle()
    assert list(watcher.routes(LINK_STATE)) == [NODE]
