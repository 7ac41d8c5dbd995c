# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes a router's configuration for a state, and the lines that lead from one to another."""
import json
from dataclasses import dataclass
from typing import Any, Iterator, Optional

from soak.network.state import (BITMASK_TARGET, POLICY_NUMBERS, TRIED_MED, VRFS, WATCHER_AS, Design,
                                Policy, State, beacon, policy_prefix, vrf_prefix, watcher_address,
                                watcher_prefix)
from soak.network.topology import CONFEDERATION, Link, Node, Topology

POLICY_FILE = "policies.json"
# Far longer than the soak waits for rest, so that a network which needs these timers fails.
LONG_TIMER = 600
# The controllers' beacons stand for their policies, and so stop where `send-only` stops those.
LISTS = ("ip prefix-list NO-POLICIES seq 5 deny 100.65.0.0/16 le 32",
         "ip prefix-list NO-POLICIES seq 10 permit any")
UNICAST, VPN, RPD = "ipv4 unicast", "ipv4 vpn", "rpd"
MEMBERSHIPS, BITMASK_MEMBERSHIPS = "ipv4 rt-constraint", "ipv4 bitmask-constraint"


@dataclass(frozen=True)
class Line:
    text: str
    family: str = ""
    vrf: str = ""
    value: str = ""  # the end of a line whose new value replaces the old, with no "no" line

    def __str__(self) -> str:
        return f"{self.text} {self.value}".strip()

    @property
    def key(self) -> tuple[str, str, str]:
        return self.vrf, self.family, self.text


def in_context(node: Node, lines: list[tuple[Line, str]]) -> Iterator[str]:
    """Each text, within the `router bgp` and `address-family` of its line."""
    vrf: Optional[str] = None
    family = ""
    for line, text in lines:
        if family and (line.vrf, line.family) != (vrf, family):
            yield "exit-address-family"
            family = ""
        if line.vrf != vrf:
            yield from ["exit"] * (vrf is not None)
            yield f"router bgp {node.asn}" + f" vrf {line.vrf}" * bool(line.vrf)
        if line.family != family:
            yield f"address-family {line.family}"
        vrf, family = line.vrf, line.family
        yield text


def edit(node: Node, old: list[Line], new: list[Line]) -> list[str]:
    kept = {line.key for line in new}
    return list(in_context(node, [
        *((line, f"no {line}") for line in reversed(old) if line.key not in kept),
        *((line, str(line)) for line in new if line not in old)]))


class Writer:
    def __init__(self, topology: Topology, design: Design, state: State):
        self.topology, self.design, self.state = topology, design, state
        # One controller is configured by commands, and the other by a policy file.
        self.filing = topology.having("controller")[1]

    def whole(self, node: Node) -> str:
        lines = self.lines(node)
        # The controllers' common beacon competes as their policies do, and tells whose it is.
        marking = [f"route-map COPY permit 1\nset local-preference {preference}\n"
                   f"set community 1:{node.number}\nexit"
                   for each, preference in self.design.preferences.items() if each == node]
        return "\n".join([*LISTS, *marking,
                          *in_context(node, [(line, str(line)) for line in lines]), ""])

    def lines(self, node: Node) -> list[Line]:
        lines = [*self._instance(node), *self._neighbors(node)]
        lines.append(Line("allow inbound", RPD))
        if node.role == "pe":
            lines += [*self._watcher(node), *self._vrfs(node)]
        elif node.role == "controller":
            lines += self._policies(node)
        return sorted(lines, key=lambda line: (line.vrf, line.family))

    def policy_file(self) -> str:
        def entry(number: int, policy: Policy) -> dict[str, Any]:
            med = policy.med_of(self.filing)
            changes = ["med", *["local-preference"] * policy.both]
            action: dict[str, Any] = ({"deny": True} if med is None
                                      else {"set": dict.fromkeys(changes, med)})
            prefixes = [policy_prefix(number), *[watcher_prefix(number)] * policy.both]
            return {"distinguisher": number, "direction": "both" if policy.both else "out",
                    "node-targets": [each.address for each in policy.node_targets],
                    "match": {"prefixes": [{"prefix": each} for each in prefixes],
                              "peer-as": [WATCHER_AS]},
                    **action, **({"expires": policy.expires} if policy.expires else {})}

        own = self._own_policies(self.filing)
        trials = [entry(number, policy) | {"trial": True, "deny": False, "set": {"med": TRIED_MED}}
                  for number, policy in own if policy.has_trial]
        return json.dumps({"policies": [*(entry(*each) for each in own), *trials]})

    def _own_policies(self, node: Node) -> list[tuple[int, Policy]]:
        return [(number, policy) for number, policy in sorted(self.state.policies.items())
                if node in policy.controllers]

    def _instance(self, node: Node) -> Iterator[Line]:
        design = self.design
        # With these, unicast and VPN routes take the same paths in any order of arrival.
        texts = ["bgp bestpath compare-routerid", "bgp bestpath as-path confed",
                 "no bgp default ipv4-unicast", "bgp log-neighbor-changes"]
        if node.confederated:
            others = {each.asn for each in self.topology.nodes if each.confederated} - {node.asn}
            texts += [f"bgp confederation identifier {CONFEDERATION}",
                      *(f"bgp confederation peers {each}" for each in sorted(others))]
        if design.graceful_restart:
            texts += ["bgp graceful-restart", f"bgp graceful-restart restart-time {LONG_TIMER}",
                      *["bgp graceful-restart preserve-fw-state"] * design.preserves_state]
        if design.update_delay and node.role != "controller":
            texts.append(f"update-delay {LONG_TIMER} 1")
        if node in self.state.drained:
            texts.append("bgp graceful-shutdown")
        yield from map(Line, texts)
        if node.cluster:
            yield Line("bgp cluster-id",
                       value=f"10.1.{self.state.clusters.get(node.cluster, 0)}.{node.cluster}")
        yield Line(f"network {beacon(node)}", UNICAST)

    def _family_settings(self, node: Node, link: Link) -> Iterator[tuple[str, str]]:
        families = [UNICAST, RPD, *[VPN] * link.carries_vpn]
        if link.carries_vpn and link.constrained:
            families += [MEMBERSHIPS, *[BITMASK_MEMBERSHIPS] * self.design.bitmask_constraint]
        for family in families:
            yield family, "activate"
            if link.is_client(link.other(node)):
                yield family, "route-reflector-client"
        yield RPD, "reports"
        if self.design.redundancy_groups and link.other(node).role == "controller":
            yield RPD, "redundancy-group CONTROLLERS"
        if not self.design.takes_policies(node, link.other(node)):
            yield from ((RPD, "send-only"), (UNICAST, "prefix-list NO-POLICIES in"))

    def _settings(self, node: Node, link: Link) -> tuple[tuple[str, str], ...]:
        other = link.other(node)
        asn = CONFEDERATION if other.confederated and not node.confederated else other.asn
        texts = [f"remote-as {asn}"]
        if not link.internal:
            texts += ["node-target transit", "inside-domain"]
        return (*(("", text) for text in texts), *self._family_settings(node, link))

    def _neighbors(self, node: Node) -> Iterator[Line]:
        groups: dict[tuple[tuple[str, str], ...], str] = {}
        for link in self.topology.links_of(node):
            settings, address = self._settings(node, link), link.other(node).address
            listens = link.dynamic and node == link.upper
            # bgpd shows a group's member the confederation's member AS: see docs/patches.md.
            grouped = self.design.peer_groups and (link.other(node).confederated
                                                   or not node.confederated)
            if not listens and not grouped:
                yield from (Line(f"neighbor {address} {text}", family) for family, text in settings)
            elif settings not in groups:
                name = groups[settings] = f"GROUP{len(groups)}"
                yield Line(f"neighbor {name} peer-group")
                yield from (Line(f"neighbor {name} {text}", family) for family, text in settings)
            if listens:
                yield Line(f"bgp listen range {address}/32 peer-group {groups[settings]}")
                continue
            if grouped:
                yield Line(f"neighbor {address} peer-group {groups[settings]}")
            if link in self.state.shut:
                yield Line(f"neighbor {address} shutdown")
            if node in self.state.wanting_all and (MEMBERSHIPS, "activate") in settings:
                yield Line(f"neighbor {address} default-originate", MEMBERSHIPS)

    def _watcher(self, node: Node) -> Iterator[Line]:
        name = f"neighbor {watcher_address(node)}"
        yield from (Line(f"{name} remote-as {WATCHER_AS}"), Line(f"{name} passive"),
                    Line(f"{name} activate", UNICAST))
        yield from (Line(f"network {policy_prefix(each)}", UNICAST) for each in POLICY_NUMBERS)

    def _vrfs(self, node: Node) -> Iterator[Line]:
        for index, name in enumerate(VRFS):
            vrf = self.state.vrfs[node, name]
            for text in (f"rd vpn export {node.address}:{index + 1}",
                         f"label vpn export {100 + index}", "import vpn", "export vpn",
                         *(f"network {vrf_prefix(node, name, each)}" for each in vrf.routes)):
                yield Line(text, UNICAST, name)
            for direction, targets in ("import", vrf.imports), ("export", (vrf.export,)):
                if BITMASK_TARGET in targets:
                    yield Line(f"bitmask-rt vpn {direction} {BITMASK_TARGET}", UNICAST, name)
                if plain := [each for each in targets if each != BITMASK_TARGET]:
                    yield Line(f"rt vpn {direction}", UNICAST, name, " ".join(plain))

    def _policies(self, node: Node) -> Iterator[Line]:
        yield Line(f"network {beacon(*self.topology.having('controller'))} route-map COPY", UNICAST)
        yield Line("local-preference", RPD, value=str(self.design.preferences[node]))
        if self.design.metadata:
            yield Line("send-metadata", RPD)
        if node == self.filing:
            yield Line(f"policy-file /etc/frr/{POLICY_FILE}", RPD)
            return
        for number, policy in self._own_policies(node):
            name = f"policy {number}"
            yield Line(f"{name} match prefix {policy_prefix(number)}", RPD)
            yield Line(f"{name} match peer-as {WATCHER_AS}", RPD)
            for each in policy.node_targets:
                yield Line(f"{name} node-target {each.address}", RPD)
            yield (Line(f"{name} deny", RPD) if policy.med_of(node) is None
                   else Line(f"{name} set med", RPD, value=str(policy.med_of(node))))
            if policy.expires:
                yield Line(f"{name} expires", RPD, value=policy.expires)
            if policy.both:
                yield Line(f"{name} direction both", RPD)
                yield Line(f"{name} match prefix {watcher_prefix(number)}", RPD)
                if policy.med_of(node) is not None:
                    yield Line(f"{name} set local-preference", RPD,
                               value=str(policy.med_of(node)))
            yield Line(f"{name} advertise", RPD)
