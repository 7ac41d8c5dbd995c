# SPDX-License-Identifier: GPL-2.0-or-later
"""GoBGP as a peer: Debian 12's 3.10, or the newer one of Debian 13's backports."""
import json
from typing import Any, Mapping, Sequence

from lab.network import Lab
from lab.paths import TOP
from lab.wait import wait_for

OLD, NEW = "/usr/bin", str(TOP / "build/gobgp/usr/bin")


class GoBgp:
    """`neighbors` maps each address to its AS. Families have GoBGP's names: "l3vpn-ipv4-unicast",
    "rtc", "l2vpn-evpn". `clients` are the neighbors that it reflects to.
    """

    def __init__(self, lab: Lab, name: str, address: str, asn: int, neighbors: Mapping[str, int],
                 families: Sequence[str], clients: Sequence[str] = (), programs: str = OLD):
        self.client = f"{programs}/gobgp"
        self.host, self.address = lab.host(name, address), address
        config = self.host.directory / "gobgpd.json"
        config.write_text(json.dumps({
            "global": {"config": {"as": asn, "router-id": address}},
            "neighbors": [{
                "config": {"neighbor-address": neighbor, "peer-as": peer_as},
                "timers": {"config": {"connect-retry": 1, "idle-hold-time-after-reset": 1}},
                "route-reflector": {"config": {"route-reflector-client": neighbor in clients,
                                               "route-reflector-cluster-id": address}},
                "afi-safis": [{"config": {"afi-safi-name": family}} for family in families],
            } for neighbor, peer_as in neighbors.items()]}))
        self.process = self.host.spawn("gobgpd", f"{programs}/gobgpd", "-t", "json", "-f",
                                       str(config), "--api-hosts", "127.0.0.1:50051",
                                       "--pprof-disable")
        wait_for(lambda: f"{asn}" in self.host.run(self.client, "global", check=False), "gobgpd")

    def run(self, command: str) -> str:
        """A command of the `gobgp` client, such as "vrf add red rd 1:1 rt both 1:1"."""
        return self.host.run(self.client, *command.split())

    def json(self, command: str) -> Any:
        return json.loads(self.run(f"-j {command}"))
