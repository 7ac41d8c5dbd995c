# SPDX-License-Identifier: GPL-2.0-or-later
"""What it costs to set peers apart that share a full table. Nothing is warmed up first."""
import time
from typing import Any, Callable, Iterator, Sequence

from bench.daemons import Frr
from bench.edge import policies
from bench.figures import LONGEST_EVENT, Figure
from bench.meter import Meter, Step, sending
from bench.peer import Peer
from bench.tables import internet, nlri, prefix
from lab.bgp.communities import node_target
from lab.bgp.families import IPV4, RPD
from lab.bgp.messages import HEADER_SIZE, UPDATE
from lab.bgp.rpd import policy


class Counter(Peer):
    """Keeps only the last UPDATE, so that sixty of them can take a full table."""
    count, last, arrival = 0, b"", 0.0

    def _handle(self, raw: bytes) -> None:
        if raw[HEADER_SIZE - 1] == UPDATE:
            self.count, self.last, self.arrival = self.count + 1, raw, time.monotonic()
        else:
            super()._handle(raw)


class Group:
    """A router with a table, and peers of one kind that share a subgroup."""

    def __init__(self, meter: Meter, daemon: Frr, kind: str, count: int):
        self.meter, self.daemon, self.size = meter, daemon, meter.size(1_000_000)
        self.source = daemon.peer("source", [IPV4])
        self.controller = daemon.peer("source", [RPD], 1)
        self.peers: list[Any] = [daemon.peer(kind, [IPV4], number, make=Counter)
                                 for number in range(count)]
        meter.run(sending(daemon, self.source, internet(self.size).updates, {}))

    def copies(self) -> float:
        return self.daemon.router.memory()["BGP adj out"] / self.size

    def watch(self, title: str, act: Callable[[], Any], changed: Sequence[Counter],
              index: int) -> Iterator[Figure]:
        """Each peer in `changed` must be sent one UPDATE, for that prefix, and no other any."""
        for peer in self.peers:
            peer.count = 0
        self.daemon.forget_events()
        self.seconds = self.meter.run(Step(self.daemon, act, {}, title)).seconds
        counts = [peer.count for peer in self.peers]
        assert counts == [peer in changed for peer in self.peers], f"UPDATEs for each: {counts}"
        assert all(nlri(index) in peer.last for peer in changed)
        yield longest_event(self.daemon, title)


def longest_event(daemon: Frr, title: str) -> Figure:
    seconds, event = daemon.longest_event()
    return Figure(f"{title}: the longest event ({event})", [seconds], "s", at_most=LONGEST_EVENT)


def first_policy(meter: Meter) -> Iterator[Figure]:
    """The first policy for one of six peers, a refresh and an audit."""
    with meter.running(Frr(meter.lab, "edge")) as daemon:
        group = Group(meter, daemon, "external", 6)
        peer, index, sent = group.peers[0], group.size // 2, []
        rule = policies([policy(prefix(index), med=160)], {}, peer.address)

        def announce() -> None:
            sent.append(time.monotonic())
            group.controller.send(rule.updates)

        title = f"the first policy for one of six peers, {group.size:,} routes"
        yield from group.watch(title, announce, [peer], index)
        yield Figure("  until the peer has the route", [peer.arrival - sent[0]], "s", at_most=0.03)
        yield Figure("  all the work, with the copy of the table", [group.seconds], "s")

        daemon.forget_events()
        meter.run(Step(daemon, lambda: peer.request_refresh(IPV4), {}, "refresh"))
        assert peer.count > group.size // 1000
        yield longest_event(daemon, "a route refresh")
        daemon.forget_events()
        assert daemon.router.json("show bgp ext audit")["differences"] == 0
        yield longest_event(daemon, "an audit")


def named_clients(meter: Meter) -> Iterator[Figure]:
    """One UPDATE whose Node Targets name many clients."""
    config = "bgp node-target reflect targeted"
    with meter.running(Frr(meter.lab, "reflector", config=config)) as daemon:
        group = Group(meter, daemon, "client", meter.size(60, 4))
        half = len(group.peers) // 2
        for index, named, limit in (group.size, group.peers, 0), (group.size + 1,
                                                                  group.peers[:half], 1):
            update = group.source.announcement(
                IPV4, prefix(index), extended=[node_target(peer.address) for peer in named])
            before = group.copies()
            yield from group.watch(f"one UPDATE names {len(named)} of {len(group.peers)} clients",
                                   lambda: group.source.send(update), named, index)
            yield Figure("  further copies of the table", [round(group.copies() - before, 2)],
                         at_most=limit)


def prefix_limit(meter: Meter) -> Iterator[Figure]:
    """A policy for a peer with maximum-prefix-out."""
    costs = []
    for title, limit in ("no maximum-prefix-out", 0), ("a distant maximum-prefix-out", 10 ** 7):
        config = f"address-family ipv4 unicast\nneighbor external maximum-prefix-out {limit}"
        with meter.running(Frr(meter.lab, "edge", config=config if limit else "")) as daemon:
            group = Group(meter, daemon, "external", 1)
            rule = policies([policy(prefix(7), med=160)], {})
            yield from group.watch(f"a policy for one prefix, {title}",
                                   lambda: group.controller.send(rule.updates), group.peers, 7)
            yield Figure("  all the work", [group.seconds], "s")
            costs.append(group.seconds)
            if not limit:
                continue
            daemon.forget_events()
            meter.run(Step(daemon, lambda: daemon.router.configure(
                "router bgp 65000", "address-family ipv4 unicast",
                f"neighbor external maximum-prefix-out {group.size // 2}"), {}, "lowered"))
            yield longest_event(daemon, "the limit is lowered to half the table")
    yield Figure("the policy with the distant limit / without", [costs[1] / costs[0]], at_most=3)
