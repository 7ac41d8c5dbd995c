# SPDX-License-Identifier: GPL-2.0-or-later
"""What a hostile policy, or a peer that stops reading, does to the rest of the router."""
from contextlib import contextmanager
from typing import Callable, Iterator, Optional, Sequence

from bench.daemons import Frr
from bench.edge import Edge, Policies, edge_router, policies
from bench.figures import LONGEST_EVENT, Figure, ratios
from bench.meter import Cost, Meter, Step, sending
from bench.tables import PREFIXES_PER_PATH, internet, joined, multicast
from lab.bgp.families import IPV4, MDT, RPD, Family
from lab.bgp.rpd import policy

# The first branch makes it as costly as is allowed, and the second matches at the end of any path.
WORST = "((1|2|3|4|5)[0-9]?){22}x|^65000.*$"
ROUNDS = 10
# Messages. The first half of the rounds fills this; bgpd's default of 10,000 would take 60 rounds.
QUEUE_LIMIT = 400


def watched(edge: Edge, act: Callable[[], Cost]) -> tuple[float, float, str]:
    """The processor time of the whole, and that and the name of its longest event."""
    edge.daemon.forget_events()
    return act().seconds, *edge.daemon.longest_event()


def preview(edge: Edge) -> Iterator[Figure]:
    router = edge.daemon.router
    router.configure("router bgp 65000", "address-family rpd", *(f"policy 9 {line}" for line in (
        "match prefix 0.0.0.0/0 le 32", f"match as-path {WORST}", "set med 160")))
    edge.daemon.forget_events()
    neighbors = router.json("show bgp rpd policy 9 preview")["neighbors"]
    longest, event = edge.daemon.longest_event()
    assert max(each["changed"] for each in neighbors.values()) == edge.size, neighbors
    yield Figure(f"a preview of the worst expression: the longest event ({event})", [longest], "s",
                 at_most=LONGEST_EVENT)
    router.configure("router bgp 65000", "address-family rpd", "no policy 9")


def expressions(meter: Meter) -> Iterator[Figure]:
    """One policy covers the whole table with the worst expression, beside a 3 s hold time."""
    size = meter.size(500_000)
    worst = policies([policy("0.0.0.0/0 le 32", as_path=WORST, med=160)],
                     dict.fromkeys(range(size), 160))
    with edge_router(meter, size) as edge:
        def new_peer(held: Optional[Policies], name: str) -> tuple[float, float, str]:
            return watched(edge, lambda: edge.connect(held, name))

        # Like any peer, it fails the run if it loses its session.
        edge.daemon.peer("source", [RPD], 2, hold_time=3 if meter.scale >= 1 else 0)
        plain = []
        for _ in range(meter.repeats):
            plain.append(new_peer(None, "plain"))
            edge.disconnect()
        totals, walks, events = zip(*plain)
        yield Figure(f"a new peer is sent {size:,} routes, no policy", totals, "s")
        yield Figure(f"  the longest event ({events[0]})", walks, "s")

        edge.announce(worst)
        total, longest, event = new_peer(worst, "worst-new-peer")
        yield Figure("a new peer, the worst expression", [total], "s")
        yield Figure(f"  the longest event ({event})", [longest], "s", at_most=LONGEST_EVENT)
        edge.withdraw(worst)

        yield from preview(edge)
        total, longest, event = watched(edge, lambda: edge.announce(worst, "worst"))
        yield Figure("the worst expression arrives", [total], "s")
        yield Figure(f"  the longest event ({event})", [longest], "s", at_most=LONGEST_EVENT)
        _, longest, event = watched(edge, lambda: edge.withdraw(worst))
        yield Figure(f"  that of its withdrawal ({event})", [longest], "s", at_most=LONGEST_EVENT)


@contextmanager
def bounded_queues(meter: Meter, name: str, families: Sequence[Family], module: bool = True,
                   limit: Optional[int] = None) -> Iterator[Frr]:
    """With an output limit, and sockets too small to hide a peer that does not read."""
    with meter.running(Frr(meter.lab, name, families, module=module, output_limit=limit)) as daemon:
        daemon.host.run("sysctl", "-qw", "net.ipv4.tcp_wmem=4096 65536 65536")
        yield daemon


def deaf_peers(meter: Meter) -> Iterator[Figure]:
    """One client of a reflector stops reading while routes come and go."""
    size = meter.size(5000) * PREFIXES_PER_PATH
    yield from deaf_in_our_family(meter, size)
    yield from deaf_in_bgpds_family(meter, size)


def deaf_in_our_family(meter: Meter, size: int) -> Iterator[Figure]:
    """Each round replaces all routes by new ones, the most that a router could have to remember."""
    with (bounded_queues(meter, "hearing", [MDT], limit=QUEUE_LIMIT) as hearing,
          bounded_queues(meter, "deaf", [MDT], limit=QUEUE_LIMIT) as deaf):
        peers = {daemon: [daemon.peer(kind, [MDT]) for kind in ("source", "client", "alone")]
                 for daemon in (hearing, deaf)}
        meter.settle(hearing, deaf)
        stopped = peers[deaf][2]
        stopped.pause()
        costs, extra = [], []
        for number in range(ROUNDS):
            new = multicast(size, number * size)
            routes = joined([multicast(size, (number - 1) * size, withdraw=True), new] if number
                            else [new])
            pair = meter.together(*(
                sending(daemon, source, routes.updates, dict.fromkeys(clients, routes.expected),
                        "round") for daemon, (source, *clients) in peers.items()))
            costs.append(pair[1].seconds / pair[0].seconds)
            extra.append(deaf.allocated_bytes() - hearing.allocated_bytes())
        meter.run(Step(deaf, stopped.resume, {stopped: new.expected}))
    half = ROUNDS // 2
    yield Figure(f"MDT, {size:,} routes a round: processor, with it / with all reading", costs,
                 at_most=1.1)
    yield Figure(f"MDT: memory that it costs after {half} rounds", [extra[half - 1]], "B")
    yield Figure(f"MDT: after {ROUNDS} rounds", [extra[-1]], "B",
                 at_most=1.1 * max(extra[half - 1], 0) + 100_000)


def deaf_in_bgpds_family(meter: Meter, size: int) -> Iterator[Figure]:
    with (bounded_queues(meter, "plain", [IPV4], module=False) as plain,
          bounded_queues(meter, "loaded", [IPV4, RPD]) as loaded):
        peers = {daemon: [daemon.peer(kind, [IPV4]) for kind in ("source", "external", "alone")]
                 for daemon in (plain, loaded)}
        meter.settle(plain, loaded)
        before = {daemon: daemon.allocated_bytes() for daemon in peers}
        table = internet(ROUNDS * size)
        for _, neighbor, stopped in peers.values():
            stopped.pause()
        meter.together(*(sending(daemon, source, table.updates, {neighbor: table.expected})
                         for daemon, (source, neighbor, _) in peers.items()), spinning=True)
        grown = [daemon.allocated_bytes() - before[daemon] for daemon in peers]
    yield Figure(f"IPv4, {ROUNDS * size:,} routes: memory grows, no module", grown[:1], "B")
    yield Figure("IPv4: module / no module", ratios(grown[1:], grown[:1]), at_most=1.01)
