# SPDX-License-Identifier: GPL-2.0-or-later
"""What it costs a reflector to send each client only the routes that are for it."""
from collections import defaultdict
from contextlib import contextmanager
from operator import sub
from statistics import median
from typing import Iterator

from bench.daemons import Daemon, Frr, Go, peer_address
from bench.figures import Figure, ratios
from bench.meter import Meter, Step, sending
from bench.tables import LOCAL_AS, Routes, joined, nlri, reflected, vpn, vpn_target
from lab.bgp.communities import node_target, route_target
from lab.bgp.families import IPV4, RTC, VPNV4, Family, membership

CLIENTS = 20
JOINS_PER_SAMPLE = 5
GOBGP_REPEATS = 3


def membership_in(number: int) -> bytes:
    return membership(LOCAL_AS, vpn_target(number))


class Vpns:
    """A reflector's peers: a source of all routes, and clients that share the VPNs among them."""

    def __init__(self, daemon: Daemon, clients: int, vpns: int, size: int, wanted_by: int = 1):
        self.daemon, self.vpns, self.size = daemon, vpns, size
        self.source = daemon.peer("source", [VPNV4])
        self.wanted = {daemon.peer("client", [VPNV4, RTC], number, connect=False):
                       range(number % (clients // wanted_by), vpns, clients // wanted_by)
                       for number in range(clients)}

    def _connect(self) -> None:
        for client, numbers in self.wanted.items():
            client.connect(end_of_rib=False)
            client.announce(RTC, *map(membership_in, numbers))
            client.end_of_rib(RTC, VPNV4)

    def sessions(self) -> Step:
        return Step(self.daemon, self._connect, name="sessions")

    def table(self) -> Step:
        return sending(self.daemon, self.source, vpn_routes(range(self.vpns), self.size).updates,
                       {client: vpn_routes(numbers, self.size).expected
                        for client, numbers in self.wanted.items()}, "table")

    def join_and_leave(self, meter: Meter, number: int) -> float:
        """The first client joins a VPN of another's. Returns the cost of that alone."""
        client, *others = self.wanted
        numbers = self.wanted[others[number % len(others)]]
        joins = numbers[number % len(numbers)]
        routes = vpn(joins, self.size).expected
        key = membership_in(joins)
        cost = meter.run(sending(self.daemon, client, client.announcement(RTC, key),
                                 {client: routes}, "join"))
        meter.run(sending(self.daemon, client, client.withdrawal(RTC, key),
                          {client: dict.fromkeys(routes)}))
        return cost.seconds


def vpn_routes(numbers: range, size: int) -> Routes:
    return joined(vpn(number, size) for number in numbers)


def vpn_sizes(meter: Meter) -> tuple[int, int]:
    """How many VPNs there are, and how many routes each has."""
    vpns = meter.size(10) * CLIENTS
    return vpns, min(250, meter.size(50_000, vpns) // vpns)


@contextmanager
def floor(meter: Meter, family: Family, table: Routes) -> Iterator[Step]:
    """Plain FRR, about to send each route once, to one client."""
    with meter.running(Frr(meter.lab, "floor", [family], module=False)) as daemon:
        source, client = daemon.peer("source", [family]), daemon.peer("client", [family])
        meter.settle(daemon)
        yield sending(daemon, source, table.updates, {client: table.expected}, "table")


@contextmanager
def reflector(meter: Meter, clients: int, vpns: int, size: int) -> Iterator[Vpns]:
    with meter.running(Frr(meter.lab, "reflector", [VPNV4, RTC])) as daemon:
        yield Vpns(daemon, clients, vpns, size)


@contextmanager
def go_reflector(meter: Meter, vpns: int, size: int) -> Iterator[Vpns]:
    with meter.running(Go(meter.lab, CLIENTS)) as daemon:
        yield Vpns(daemon, CLIENTS, vpns, size)


def reflect(meter: Meter) -> Iterator[Figure]:
    """A reflector takes VPNv4 routes, and sends each client the VPNs that it asked for."""
    vpns, size = vpn_sizes(meter)
    seconds, memory, sessions = defaultdict(list), defaultdict(list), defaultdict(list)
    for _ in range(meter.repeats):
        with (floor(meter, VPNV4, vpn_routes(range(vpns), size)) as plain,
              reflector(meter, CLIENTS, vpns, size) as few,
              reflector(meter, vpns, vpns, size) as many):
            for name, each in ("few", few), ("many", many):
                sessions[name].append(meter.run(each.sessions()).seconds)
            steps = {"floor": plain, "few": few.table(), "many": many.table()}
            for name, cost in zip(steps, meter.together(*steps.values())):
                seconds[name].append(cost.seconds + sum(sessions[name][-1:]))
                memory[name].append(steps[name].daemon.resident_bytes())
    for _ in range(min(meter.repeats, GOBGP_REPEATS)):
        with go_reflector(meter, vpns, size) as gobgp:
            sessions["go"].append(meter.run(gobgp.sessions()).seconds)
            seconds["go"].append(meter.run(gobgp.table()).seconds + sessions["go"][-1])
            memory["go"].append(gobgp.daemon.resident_bytes())

    titles = {"floor": f"the floor, {vpns * size:,} routes in {vpns} VPNs",
              "few": f"{CLIENTS} clients that each want 5%",
              "many": f"{vpns} clients that each want one VPN", "go": f"GoBGP, {CLIENTS} clients"}
    for name, title in titles.items():
        yield Figure(title, seconds[name], "s")
        yield Figure("  memory", memory[name], "B")
        if sessions[name]:
            yield Figure("  of that, sessions and memberships", sessions[name], "s")
    yield Figure(f"{CLIENTS} clients / the floor", ratios(seconds["few"], seconds["floor"]),
                 at_most=1.25)
    yield Figure(f"memory, {CLIENTS} clients / the floor", ratios(memory["few"], memory["floor"]),
                 at_most=1.15)
    yield Figure("GoBGP / the module", [median(seconds["go"]) / median(seconds["few"])],
                 at_least=5)
    few_routes, many_routes = (list(map(sub, seconds[name], sessions[name]))
                               for name in ("few", "many"))
    yield Figure(f"the routes alone, {vpns} clients / {CLIENTS} clients",
                 ratios(many_routes, few_routes), at_most=1.5)


def join(meter: Meter) -> Iterator[Figure]:
    """One of a reflector's 20 clients joins one more VPN."""
    vpns, size = vpn_sizes(meter)
    with (reflector(meter, CLIENTS, vpns, size) as small,
          reflector(meter, CLIENTS, 10 * vpns, size) as large,
          go_reflector(meter, vpns, size) as gobgp):
        costs: dict[Vpns, list[float]] = {small: [], large: [], gobgp: []}
        for each in costs:
            meter.run(each.sessions())
            meter.run(each.table())
        for number in range(meter.repeats * meter.size(JOINS_PER_SAMPLE)):
            for each in costs:
                costs[each].append(each.join_and_leave(meter, number))
    yield Figure(f"{size} routes of {vpns * size:,}", costs[small], "s")
    yield Figure(f"{size} routes of {10 * vpns * size:,}", costs[large], "s")
    yield Figure(f"GoBGP, {size} routes of {vpns * size:,}", costs[gobgp], "s")
    yield Figure("GoBGP / the module", [median(costs[gobgp]) / median(costs[small])], at_least=5)
    yield Figure("ten times the table / the table", [median(costs[large]) / median(costs[small])],
                 at_most=1.5)


def targeted(meter: Meter) -> Iterator[Figure]:
    """A reflector sends each IPv4 route to the one of 20 clients that its Node Target names."""
    size = meter.size(100_000, CLIENTS)
    step = min(250, size // CLIENTS)
    batches = [b"".join(map(nlri, range(first, min(first + step, size))))
               for first in range(0, size, step)]
    addresses = [peer_address("client", number % CLIENTS) for number in range(len(batches))]
    routes = [reflected(IPV4, batch, node_target(address))
              for batch, address in zip(batches, addresses)]
    # Plain FRR drops a route with another's Node Target, so it gets a route target in its place.
    untargeted = joined(reflected(IPV4, batch, route_target(f"{address}:0"))
                        for batch, address in zip(batches, addresses))
    floors, costs = [], []
    for _ in range(meter.repeats):
        with (floor(meter, IPV4, untargeted) as plain,
              meter.running(Frr(meter.lab, "reflector", [IPV4],
                                config="bgp node-target reflect targeted")) as daemon):
            source = daemon.peer("source", [IPV4])
            expected = {daemon.peer("client", [IPV4], number):
                        joined(routes[number::CLIENTS]).expected for number in range(CLIENTS)}
            meter.settle(daemon)
            pair = meter.together(plain, sending(daemon, source, joined(routes).updates, expected,
                                                 "table"))
            floors.append(pair[0].seconds)
            costs.append(pair[1].seconds)
    yield Figure(f"the floor, {size:,} routes", floors, "s")
    yield Figure("reflect targeted", costs, "s")
    yield Figure("reflect targeted / the floor", ratios(costs, floors), at_most=1.5)
