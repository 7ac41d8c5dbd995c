# SPDX-License-Identifier: GPL-2.0-or-later
"""What must hold in a network at rest.

Each router announces a unicast prefix, its beacon, over the same sessions as its VPN routes and
policies. bgpd alone carries the beacons, so they say what can be reached without the module's help.
"""
from typing import Any, Iterator, Optional

from soak.network.state import (BITMASK_TARGET, POLICY_NUMBERS, VRFS, beacon, policy_prefix,
                                vrf_prefix, watcher_prefix)
from soak.network.topology import Node
from soak.network.world import World

Fault = tuple[str, str]  # its kind, and an instance


def sessions_down(world: World) -> Iterator[Fault]:
    for node in world.alive:
        peers = world.routers[node].json("show bgp ipv4 unicast summary").get("peers", {})
        for link in world.topology.links_of(node):
            up = peers.get(link.other(node).address, {}).get("state") == "Established"
            if up != world.state.works(link):
                yield "session", f"{link} is {'up' if up else 'down'} at {node}"
        if node in world.watchers and not world.watchers[node].established:
            yield "session", f"the watcher of {node} is down"


def unfinished(world: World) -> Iterator[Fault]:
    """Every End-of-RIB has been sent, and no router still delays its routes."""
    for node in world.alive:
        router = world.routers[node]
        if router.json("show bgp ipv4 unicast summary").get("updateDelayInProgress"):
            yield "update-delay does not end", str(node)
        for address, neighbor in router.json("show bgp ext summary")["neighbors"].items():
            for name, family in neighbor["families"].items():
                # A router that is shut off from the controllers may hope for one from its range.
                hopes = (name == "rpd" and world.state.shut
                         and "listen range" in family.get("endOfRibWaitsFor", ""))
                if family["negotiated"] and not family["endOfRibSent"] and not hopes:
                    yield "no End-of-RIB", f"from {node} to {address} in {name}"


def updates_sent(world: World) -> dict[tuple[Node, str], int]:
    return {(node, address): neighbor["messageStats"]["updatesSent"] for node in world.alive
            for address, neighbor in world.routers[node].json("show bgp neighbors").items()
            if isinstance(neighbor, dict)}


class Snapshot:
    def __init__(self, world: World):
        self.world, self.state, self.topology = world, world.state, world.topology
        self.pes = [node for node in world.alive if node.role == "pe"]
        self.beacons = {node: set(self._routes(node, "show bgp ipv4 unicast"))
                        for node in world.alive}

    def faults(self) -> Iterator[Fault]:
        for check in (self._beacons, self._vrfs, self._pruning, self._memberships, self._policies,
                      self._inbound, self._records, self._reports, self._audit):
            yield from check()

    def _routes(self, node: Node, command: str) -> Any:
        return self.world.routers[node].json(command).get("routes", {})

    def _reaches(self, origins: tuple[Node, ...], node: Node) -> bool:
        return beacon(*origins) in self.beacons[node]

    def _beacons(self) -> Iterator[Fault]:
        """A network that carried no beacon would meet every other expectation."""
        for link in filter(self.state.works, self.topology.links):
            for end in link.ends:
                origin = link.other(end)
                if origin.role != "controller" and not self._reaches((origin,), end):
                    yield "unicast route missing", f"{end} lacks the beacon of {origin}"
        for node in self.world.alive:
            for origin in self.state.dead:
                if self._reaches((origin,), node):
                    yield "unicast route stays", f"{node} has the beacon of {origin}"

    def _exported(self, node: Node, targets: set[str]) -> set[str]:
        return {vrf_prefix(origin, name, route) for (origin, name), vrf in self.state.vrfs.items()
                if vrf.export in targets and self._reaches((origin,), node) for route in vrf.routes}

    def _own(self, node: Node, name: str) -> set[str]:
        return {vrf_prefix(node, name, route) for route in self.state.vrfs[node, name].routes}

    def _vrfs(self) -> Iterator[Fault]:
        for node in self.pes:
            for name in VRFS:
                imports = set(self.state.vrfs[node, name].imports)
                held = set(self._routes(node, f"show bgp vrf {name} ipv4 unicast"))
                for target in sorted(imports):
                    if missing := self._exported(node, {target}) - held:
                        yield ("bitmask route missing" if target == BITMASK_TARGET
                               else "VPN route missing",
                               f"{node} {name} lacks {sorted(missing)} of {target}")
                if extra := held - self._exported(node, imports) - self._own(node, name):
                    yield "VPN route stays", f"{node} {name} has {sorted(extra)}"

    def _imports(self, node: Node) -> set[str]:
        return {target for name in VRFS for target in self.state.vrfs[node, name].imports}

    def _pruning(self) -> Iterator[Fault]:
        for node in filter(self.topology.is_stub, self.pes):
            imports = self._imports(node)
            if (node in self.state.wanting_all
                    or BITMASK_TARGET in imports and not self.world.design.bitmask_constraint
                    or not all(link.constrained for link in self.topology.links_of(node))):
                continue
            table = self._routes(node, "show bgp ipv4 vpn").get("routeDistinguishers", {})
            held = {prefix for rd, routes in table.items()
                    if not rd.startswith(f"{node.address}:") for prefix in routes}
            if extra := held - self._exported(node, imports):
                yield "not pruned", f"{node} is sent {sorted(extra)}"

    def _memberships(self) -> Iterator[Fault]:
        wanted = {"default"}.union(*map(self._imports, self.pes))
        for node in self.world.alive:
            if node.role != "controller":
                shown = self.world.routers[node].json("show bgp ipv4 rt-constraint")
                held = {each["membership"] for each in shown["memberships"]}
                if extra := held - wanted:
                    yield "membership stays", f"{node} has {sorted(extra)}"

    def _acting(self, number: int, node: Node) -> Optional[tuple[Node, Optional[int]]]:
        """Whose copy of the policy acts on the router, and its MED."""
        policy = self.state.policies.get(number)
        if (not policy or policy.expires or not policy.is_for(node)
                or not self._reaches(policy.controllers, node)):
            return None
        origin = policy.controllers[0]
        if len(policy.controllers) > 1:
            shown = self.world.routers[node].json(
                f"show bgp ipv4 unicast {beacon(*policy.controllers)}")
            marks = [mark for path in shown.get("paths", [])
                     if path.get("bestpath", {}).get("overall")
                     for mark in path["community"]["list"]]
            origin = policy.controllers[f"1:{origin.number}" not in marks]
        return origin, policy.med_of(origin)

    def _policies(self) -> Iterator[Fault]:
        for node in self.pes:
            routes = self.world.watchers[node].routes()
            for number in POLICY_NUMBERS:
                acting, route = self._acting(number, node), routes.get(policy_prefix(number))
                seen = f"MED {route.med}" if route else "withheld"
                due = ("MED 0" if not acting else "withheld" if acting[1] is None
                       else f"MED {acting[1]}")
                if seen != due:
                    yield "policy", f"{node} has the route of policy {number} {seen}, not {due}"

    def _inbound(self) -> Iterator[Fault]:
        for node in self.pes:
            table = self._routes(node, "show bgp ipv4 unicast")
            for number in POLICY_NUMBERS:
                acting = self._acting(number, node)
                seen = [path.get("locPrf", 100) for path in table.get(watcher_prefix(number), [])
                        if path.get("bestpath")]
                due = [100]
                if acting and self.state.policies[number].both:
                    due = [acting[1]] if acting[1] else []
                if due and node in self.state.drained:
                    due = [0]
                if seen != due:
                    yield "inbound", f"{node} prefers route {number} by {seen}, not {due}"

    def _records(self) -> Iterator[Fault]:
        """A PE knows whose policy it holds, and its history ends with what it holds."""
        for node in self.pes:
            router = self.world.routers[node]
            held = {each["distinguisher"]: each for each in router.json("show bgp rpd")["policies"]
                    if not each.get("trial") and each["status"] != "expired"}
            last = {each["distinguisher"]: each
                    for each in router.json("show bgp rpd history")["events"]}
            if {number: each["policy"].get("set") for number, each in last.items()
                if each["event"] in ("added", "changed")} != {
                    number: each.get("set") for number, each in held.items()}:
                yield "history", f"{node} holds {held} after {last}"
            for number, each in held.items():
                if acting := self._acting(number, node):
                    due = acting[0].address if self.world.design.metadata else None
                    if each.get("originator") != due:
                        yield "originator", f"{node} has {each}, which is not from {due}"

    def _heard(self, node: Node, number: int) -> Any:
        return self.world.routers[node].json(f"show bgp rpd policy {number} reports").get(
            "routers", {})

    def _reports(self) -> Iterator[Fault]:
        for number, policy in self.state.policies.items():
            for controller in set(policy.controllers) - self.state.dead:
                heard = self._heard(controller, number)
                for node in self.topology.nodes:
                    if node.role != "controller":
                        yield from self._report(controller, number, node, heard.get(node.address))
            for node in filter(self.topology.is_stub, self.pes):
                if others := set(self._heard(node, number)) - {node.address}:
                    yield "edge holds reports", f"{node} has {sorted(others)} on policy {number}"

    def _report(self, controller: Node, number: int, node: Node, report: Any) -> Iterator[Fault]:
        acting = None if node in self.state.dead else self._acting(number, node)
        about = f"{controller} from {node} on policy {number}"
        if not acting:
            if report:
                yield "report stays", about
        elif report:
            (origin, med), watched = acting, int(node.role == "pe")
            both = self.state.policies[number].both
            # A drained router's routes keep the preference of graceful shutdown.
            routes = watched * (1 + (both and (med is None or node not in self.state.drained)))
            due = {"status": "applied", "neighbors": watched, "changed": routes * (med is not None),
                   "withheld": routes * (med is None),
                   # A policy's version includes the AS of its controller.
                   "current": (origin.asn, med) == (
                       controller.asn, self.state.policies[number].med_of(controller))}
            if both:
                due |= {"moved": 0, "unreachable": watched * (med is None)}
            seen = {key: report.get(key) for key in due}
            if seen != due:
                yield "report is wrong", f"{about}: {seen}, not {due}"
        elif self._reaches((controller,), node):
            yield "report missing", about

    def _audit(self) -> Iterator[Fault]:
        for node in self.world.alive:
            if samples := self.world.routers[node].differences():
                yield "audit", f"{node}: {samples[0]}"
