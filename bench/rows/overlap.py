# SPDX-License-Identifier: GPL-2.0-or-later
"""What RT Constraint costs a reflector whose clients want overlapping parts of the VPNs."""
import random
import resource
from typing import Iterator, Sequence

from bench.daemons import Frr
from bench.figures import Figure, ratios
from bench.meter import Meter, Step, sending
from bench.peer import Changes, Peer
from bench.rows.reflector import membership_in
from bench.tables import Routes, ethernet_vpn, joined, vpn
from lab.bgp.families import EVPN, RTC, VPNV4, Family

VPN_SIZE = 250
# The last clients keep their routes, which are compared. Of all, the daemon's counts are checked.
CHECKED = 3
REPEATS = 3


class Reflector:
    """With the module each client asks for a random tenth. Plain FRR sends each everything."""

    def __init__(self, daemon: Frr, family: Family, vpns: list[Routes], clients: int):
        self.daemon, self.family, self.vpns = daemon, family, vpns
        self.families = [family, RTC] if daemon.router.module else [family]
        self.source = daemon.peer("source", [family])
        self.count = clients
        self.wanted: dict[Peer, Sequence[int]] = {}
        self.expected: dict[Peer, Changes] = {}

    def _connect(self) -> None:
        for client, numbers in self.wanted.items():
            client.connect(end_of_rib=False)
            if RTC in self.families:
                client.announce(RTC, *map(membership_in, numbers))
            client.end_of_rib(*self.families)

    def sessions(self, has_table: bool) -> Step:
        rng, every = random.Random(1), range(len(self.vpns))
        for number in range(self.count):
            client = self.daemon.peer("client", self.families, number, connect=False)
            wanted = self.wanted[client] = (rng.sample(every, len(every) // 10)
                                            if RTC in self.families else every)
            if number >= self.count - CHECKED:
                self.expected[client] = joined(self.vpns[each] for each in wanted).expected
            else:
                client.family = RTC
        return Step(self.daemon, self._connect, self.expected if has_table else {}, "sessions")

    def table(self) -> Step:
        return sending(self.daemon, self.source, joined(self.vpns).updates, self.expected, "table")

    def check_counts(self) -> None:
        peers = self.daemon.router.json(f"show bgp {self.family.name} summary")["peers"]
        for client, numbers in self.wanted.items():
            assert peers[client.address]["pfxSnt"] == len(numbers) * len(self.vpns[0].expected)


def compare(meter: Meter, family: Family, clients: int, table_first: bool) -> Iterator[Figure]:
    size = meter.size(VPN_SIZE, 2)
    vpns = [vpn(number, size) if family is VPNV4 else ethernet_vpn(number, size)
            for number in range(meter.size(400, 10))]
    seconds: list[list[float]] = [[], []]
    memory: list[list[float]] = [[], []]
    longest = 0.0, ""
    for module in [False, True] * min(meter.repeats, REPEATS):
        with meter.running(Frr(meter.lab, "reflector", [family, RTC][:1 + module], module=module,
                               config="coalesce-time 1000")) as daemon:
            reflector = Reflector(daemon, family, vpns, clients)
            daemon.forget_events()
            costs = [meter.run(reflector.table())] if table_first else []
            costs.append(meter.run(reflector.sessions(table_first)))
            costs += [] if table_first else [meter.run(reflector.table())]
            seconds[module].append(sum(cost.seconds for cost in costs))
            memory[module].append(daemon.resident_bytes())
            if module:
                longest = max(longest, daemon.longest_event())
            reflector.check_counts()
    order = "come up after the routes" if table_first else "are up before the routes"
    yield Figure(f"{family.name}: {clients} clients {order}, plain FRR", seconds[False], "s")
    yield Figure("  memory", memory[False], "B")
    yield Figure("  a tenth each / everything", ratios(seconds[True], seconds[False]), at_most=1)
    yield Figure("  memory, a tenth each / everything", ratios(memory[True], memory[False]),
                 at_most=1.15)
    yield Figure(f"  the longest event, {longest[1]}", [longest[0]], "s", at_most=0.05)


def overlap(meter: Meter) -> Iterator[Figure]:
    """100,000 routes in 400 VPNs, of which each client wants a random tenth."""
    limit = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (limit, limit))
    for family, clients, table_first in ((VPNV4, 200, False), (VPNV4, 200, True),
                                         (VPNV4, 1000, False), (EVPN, 200, False)):
        yield from compare(meter, family, meter.size(clients, 4), table_first)
