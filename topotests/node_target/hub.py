# SPDX-License-Identifier: GPL-2.0-or-later
"""A router in AS 65000 with scripted neighbors, whose paths are told apart by a community."""
from typing import Any, Optional, Sequence

from lab.bgp.communities import node_target
from lab.bgp.families import IPV4, Family, Key
from lab.network import Lab
from lab.speaker import Speaker

HUB = "10.0.0.1"
NOBODY = "10.9.9.9"


class Hub:
    def __init__(self, lab: Lab, families: Sequence[Family] = (IPV4,), config: str = "",
                 **options: Any):
        self.lab, self.families = lab, families
        self.router = lab.router("hub", HUB, "router bgp 65000\n no bgp default ipv4-unicast\n"
                                 + config, **options)

    def configure(self, *lines: str) -> None:
        self.router.configure("router bgp 65000", *lines)
        self.lab.settle()

    def neighbor(self, address: str, *settings: str, asn: int = 65000, **options: Any) -> Speaker:
        """`settings` are for each of its address families."""
        lines = [f"neighbor {address} remote-as {asn}"]
        for family in self.families:
            lines += [f"address-family {family.name}",
                      *(f"neighbor {address} {each}" for each in ("activate", *settings)),
                      "exit-address-family"]
        self.router.configure("router bgp 65000", *lines)
        return self.lab.speaker(address, asn, self.router, self.families, **options)

    def client(self, address: str, *settings: str, **options: Any) -> Speaker:
        return self.neighbor(address, "route-reflector-client", *settings, **options)

    def send(self, source: Speaker, key: Key, tag: int, *targets: str, family: Family = IPV4,
             transitive: bool = True, extended: Sequence[bytes] = (), **attributes: Any) -> None:
        """On iBGP, the higher tag wins."""
        if source.asn == 65000:
            attributes.setdefault("local_pref", tag)
        source.announce(family, key, communities=[f"1:{tag}"], **attributes,
                        extended=[*extended, *(node_target(each, transitive) for each in targets)])
        self.lab.settle()

    def withdraw(self, key: Key, *sources: Speaker, family: Family = IPV4) -> None:
        for source in sources:
            source.withdraw(family, key)
        self.lab.settle()


def tags(key: Key, *peers: Speaker, family: Family = IPV4) -> list[Optional[int]]:
    """Which path each peer holds."""
    routes = [peer.routes(family).get(key) for peer in peers]
    return [int(route.communities[0].split(":")[1]) if route else None for route in routes]
