# SPDX-License-Identifier: GPL-2.0-or-later
"""A plan's network in a lab, which takes the plan's steps without waiting for any of them."""
import signal
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from typing import Iterator

from lab.bgp.families import IPV4
from lab.network import Lab
from lab.router import Router, quicken
from lab.speaker import Speaker
from soak.network.configuration import POLICY_FILE, Writer, edit
from soak.network.plan import Plan
from soak.network.state import (POLICY_NUMBERS, VRFS, WATCHER_AS, Policy, Vrf, watcher_address,
                                watcher_prefix)
from soak.network.topology import Link, Node

NO_ADVERTISE = "65535:65282"


class World:
    """A watcher is a scripted eBGP neighbor of a PE, toward which the policies act."""

    def __init__(self, lab: Lab, plan: Plan):
        self.lab, self.topology, self.design = lab, plan.topology, plan.design
        self.state = plan.first_state()
        self.writer = Writer(self.topology, self.design, self.state)
        self.routers = {node: self._router(node) for node in self.topology.nodes}
        self.watchers = {node: lab.speaker(watcher_address(node), WATCHER_AS, self.routers[node],
                                           connect=False) for node in plan.pes}
        self.state.dead.update(self.topology.nodes)
        self.revive()

    def _router(self, node: Node) -> Router:
        controller = node.role == "controller"
        router = self.lab.router(str(node), node.address, "", start=False,
                                 vrfs=VRFS if node.role == "pe" else (),
                                 bgpd_options=["--no_zebra"] * controller)
        if controller:
            router.daemon_names = ["bgpd"]
        if self.design.crawl:
            router.module_spec = "ext:crawl"
        return router

    @property
    def alive(self) -> list[Node]:
        return [node for node in self.topology.nodes if node not in self.state.dead]

    @staticmethod
    def _announce_from(watcher: Speaker) -> None:
        watcher.announce(IPV4, *map(watcher_prefix, POLICY_NUMBERS), communities=[NO_ADVERTISE])

    def attend(self) -> None:
        """Lets each watcher whose PE runs try to connect."""
        for node, watcher in self.watchers.items():
            if node not in self.state.dead and not watcher.established and watcher.try_connect():
                self._announce_from(watcher)
                watcher.end_of_rib(IPV4)

    def redial(self) -> None:
        """While bgpd holds a neighbor's stale routes, it dials once and then only listens.

        After a cut both ends do so, and a listen range never dials. Setting the connect timer makes
        bgpd dial again, and unlike `clear bgp` keeps the stale routes.
        """
        for link in filter(self.state.works, self.topology.links):
            router, address = self.routers[link.lower], link.upper.address
            if "Active (NSF passive)" in router.show(f"show bgp neighbors {address}"):
                router.configure_bgpd(f"router bgp {link.lower.asn}",
                                      f"neighbor {address} timers connect 1")

    def _write_policy_file(self) -> None:
        directory = self.routers[self.writer.filing].directory
        (directory / POLICY_FILE).write_text(self.writer.policy_file())

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """Types what the block changes in the state into each router that runs."""
        before = {node: self.writer.lines(node) for node in self.alive}
        filed = self.writer.policy_file()
        yield
        for node, old in before.items():
            router = self.routers[node]
            lines = edit(node, old, self.writer.lines(node))
            if lines and node.role == "controller":
                router.configure(*lines)  # one call of vtysh is one edit of the policies
            elif lines:
                router.configure_bgpd(*lines)
        if filed != self.writer.policy_file() and self.writer.filing in before:
            self._write_policy_file()
            self.routers[self.writer.filing].show("rpd reload")

    def set_vrf(self, node: Node, name: str, vrf: Vrf) -> None:
        with self._changing():
            self.state.vrfs[node, name] = vrf

    def set_policy(self, number: int, policy: Policy) -> None:
        if policy.lifetime:
            end = datetime.now(timezone.utc) + timedelta(seconds=policy.lifetime)
            policy = replace(policy, expires=end.isoformat())
        with self._changing():
            self.state.policies[number] = policy

    def withdraw_policy(self, number: int) -> None:
        with self._changing():
            self.state.policies.pop(number, None)

    def toggle_default_membership(self, node: Node) -> None:
        with self._changing():
            self.state.wanting_all ^= {node}

    def toggle_drain(self, node: Node) -> None:
        with self._changing():
            self.state.drained ^= {node}
        # bgpd asks for a route refresh, which a scripted speaker does not answer by itself.
        if node in self.watchers and node in self.alive and self.watchers[node].established:
            self._announce_from(self.watchers[node])

    def renumber_cluster(self, cluster: int) -> None:
        with self._changing():
            self.state.clusters[cluster] = self.state.clusters.get(cluster, 0) + 1

    def toggle_shutdown(self, link: Link) -> None:
        with self._changing():
            self.state.shut ^= {link}

    def clear(self, link: Link, how: str) -> None:
        if self.state.works(link):
            self.routers[link.lower].show(f"clear bgp {link.upper.address} {how}")

    def cut(self, *links: Link) -> None:
        """No packet passes, and both ends notice at once. zebra sees no rule, so next hops stay."""
        for link in set(links) - self.state.cut:
            self.state.cut.add(link)
            for end in link.ends:
                self.routers[end].ip(f"rule add to {link.other(end).address} unreachable")
            for end in link.ends:
                self.routers[end].run("ss", "--kill", "--tcp", "dst", link.other(end).address)

    def mend(self, *links: Link) -> None:
        """By default, all."""
        for link in self.state.cut.intersection(links or self.state.cut):
            self.state.cut.remove(link)
            for end in link.ends:
                self.routers[end].ip(f"rule del to {link.other(end).address} unreachable")

    def kill(self, *nodes: Node) -> None:
        """All are frozen first, so that none sees another die."""
        dying = [node for node in nodes if node not in self.state.dead]
        for node in dying:
            self.routers[node].daemons["bgpd"].send_signal(signal.SIGSTOP)
        for node in dying:
            self.state.dead.add(node)
            self.routers[node].kill()

    def stop(self, node: Node) -> None:
        if node not in self.state.dead:
            self.state.dead.add(node)
            self.routers[node].stop()

    def revive(self, *nodes: Node) -> None:
        """By default, all."""
        for node in nodes or self.topology.nodes:
            if node in self.state.dead:
                router = self.routers[node]
                router.config_file.write_text(quicken(self.writer.whole(node), node.address) + "\n")
                self._write_policy_file()
                router.start()
                self.state.dead.remove(node)
                self.attend()
