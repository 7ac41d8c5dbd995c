# SPDX-License-Identifier: GPL-2.0-or-later
"""An edge router with a controller, a source of routes, and peers whose tables are watched."""
from typing import Any, Optional, Sequence

from lab.bgp.attributes import Attributes
from lab.bgp.families import IPV4, IPV6, RPD, Key
from lab.bgp.rpd import ANY_PEER
from lab.dump import Route, announce_routes
from lab.network import Lab
from lab.speaker import Speaker

UNICAST = [IPV4, IPV6]
ROUTER, CONTROLLER, SOURCE = "10.0.0.1", "10.0.0.100", "10.0.0.110"
WITHHELD = None
# A route as (AS path, MED), by prefix, by the name of the peer that has it.
Effect = dict[str, dict[Key, Optional[tuple[str, Optional[int]]]]]


def in_both_families(*lines: str) -> str:
    return "".join(f"\naddress-family {family.name}\n" + "\n".join(lines)
                   + "\nexit-address-family\n" for family in UNICAST)


def table(peer: Speaker) -> dict[Key, Attributes]:
    return {key: route for family in peer.families if family != RPD
            for key, route in peer.routes(family).items()}


class Edge:
    """AS 65000. `config` goes on from within its `router bgp`."""

    def __init__(self, lab: Lab, routes: Sequence[Route], config: str = "", **options: Any):
        self.lab = lab
        self.router = lab.router("edge", ROUTER, f"""
            router bgp 65000
             no bgp reject-as-sets
             neighbor {CONTROLLER} remote-as 65000
             neighbor {SOURCE} remote-as 65000
             address-family ipv4 unicast
              no neighbor {CONTROLLER} activate
             address-family ipv6 unicast
              neighbor {SOURCE} activate
             address-family rpd
              neighbor {CONTROLLER} activate
             exit-address-family
            """ + config, **options)
        self.controller = lab.speaker(CONTROLLER, 65000, self.router, [RPD], extended_message=True)
        self.source = lab.speaker(SOURCE, 65000, self.router, UNICAST, extended_message=True)
        announce_routes(self.source, routes)
        self.peers: dict[str, Speaker] = {}
        self._sent: set[tuple[int, str]] = set()
        self._plain: dict[str, dict[Key, Attributes]] = {}
        self._last: dict[str, dict[Key, Attributes]] = {}

    def add_peer(self, name: str, address: str, asn: int, *settings: str,
                 **options: Any) -> Speaker:
        """A peer that is passed the routes' MEDs. `settings` are for its address families."""
        self.configure(f"neighbor {address} remote-as {asn}", in_both_families(
            *(f"neighbor {address} {each}"
              for each in ("activate", "attribute-unchanged med", *settings))))
        self.peers[name] = self.lab.speaker(address, asn, self.router, UNICAST, **options)
        return self.peers[name]

    def configure(self, *commands: str) -> str:
        return self.router.configure("router bgp 65000", *commands)

    def rpd(self, *commands: str) -> Effect:
        self.configure("address-family rpd", *commands)
        return self.effect()

    def mark(self) -> None:
        """Takes what the peers have now as what they have without policies."""
        self.lab.forget()
        self._plain = {name: table(peer) for name, peer in self.peers.items()}
        self._last = dict(self._plain)

    def effect(self, exact: bool = True) -> Effect:
        """How the peers' routes differ from the mark. A peer with no difference is left out.

        With `exact`, each must have been sent just what changed since the last call, once.
        """
        self.lab.settle()
        effect: Effect = {}
        for name, peer in self.peers.items():
            assert peer.established, f"{name} lost its session: {peer.notifications}"
            now, last, plain = table(peer), self._last[name], self._plain[name]
            self._last[name] = now
            sent = sorted(key for _, key in peer.changes())
            changed = sorted(key for key in {*now, *last} if now.get(key) != last.get(key))
            assert sent == changed or not exact, f"{name} was sent {sent}; {changed} changed"
            for key in {*now, *plain}:
                if now.get(key) != plain.get(key):
                    effect.setdefault(name, {})[key] = (
                        (now[key].as_path, now[key].med) if key in now else WITHHELD)
        return effect

    def send(self, distinguisher: int, containers: bytes, peer: str = ANY_PEER,
             **options: Any) -> Effect:
        self._sent.add((distinguisher, peer))
        self.controller.announce_policy(distinguisher, containers, peer, **options)
        return self.effect()

    def withdraw(self, distinguisher: int, peer: str = ANY_PEER) -> Effect:
        self.controller.withdraw_policy(distinguisher, peer)
        return self.effect()

    def statuses(self) -> dict[int, str]:
        return {each["distinguisher"]: each["status"]
                for each in self.router.json("show bgp rpd")["policies"]}

    def clear(self) -> None:
        """Withdraws what send() sent, which must bring every route back to the mark."""
        self.controller.withdraw(RPD, *self._sent)
        self._sent.clear()
        left = self.effect(exact=False)
        assert not left, f"without policies, the peers still have {left}"
