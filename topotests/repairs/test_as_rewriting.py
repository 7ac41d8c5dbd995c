# SPDX-License-Identifier: GPL-2.0-or-later
"""Settings that rewrite the AS path according to the peer's own AS."""
import pytest

from lab.bgp.families import IPV4

P = "192.0.2.0/24"


def router_with(lab, setting, ases):
    peers = {f"10.0.1.{host}": asn for host, asn in enumerate(ases, 1)}
    router = lab.router("r1", "10.0.0.1", "\n".join([
        "router bgp 100", "neighbor 10.0.0.100 remote-as 100",
        *(f"neighbor {address} remote-as {asn}" for address, asn in peers.items()),
        "address-family ipv4 unicast",
        *(f"neighbor {address} {setting}" for address in peers)]), module=False)
    return router, [lab.speaker(address, asn, router) for address, asn in peers.items()]


@pytest.mark.parametrize("setting, expected", [
    ("as-override", ["100 100 65002", "100 65001 100", "100 65001 65002"]),
    ("remove-private-AS", ["100 65001", "100 65002", "100"]),
    ("remove-private-AS all replace-AS", ["100 65001 100", "100 100 65002", "100 100 100"]),
], ids=["override", "remove", "replace"])
def test_each_peer_gets_the_path_rewritten_for_its_own_as(own_lab, setting, expected):
    router, peers = router_with(own_lab, setting, [65001, 65002, 300])
    own_lab.speaker("10.0.0.100", 100, router).announce(IPV4, P, as_path="65001 65002")
    own_lab.settle()
    assert [peer.routes()[P].as_path for peer in peers] == expected


def test_public_peers_share_an_update_group_under_remove_private_as(own_lab):
    router, _ = router_with(own_lab, "remove-private-AS", [200, 300, 400])
    own_lab.settle()
    assert router.show("show bgp ipv4 unicast update-groups").count("Update-group ") == 1
