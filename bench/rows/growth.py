# SPDX-License-Identifier: GPL-2.0-or-later
"""How time and memory grow with each kind of input that a peer controls."""
from typing import Callable, Iterator

from bench.daemons import Frr
from bench.edge import Edge, Policies, edge_router, policies
from bench.figures import Figure, ratios
from bench.meter import Meter, sending
from bench.peer import Peer
from bench.tables import LOCAL_AS, Routes, joined, multicast, path_of, prefix, vpn, vpn_target
from lab.bgp.families import MDT, RTC, VPNV4, membership
from lab.bgp.rpd import policy

# Sends that many and takes them back. Returns the seconds and the bytes that they took.
Trial = Callable[[int], tuple[float, float]]
RANGES_PER_POLICY = 100
# "About ten times"
TENFOLD = 12


def tenfold(meter: Meter, what: str, count: int, trial: Trial) -> Iterator[Figure]:
    samples = [(*trial(count), *trial(10 * count)) for _ in range(meter.repeats)]
    seconds, memory, seconds_tenfold, memory_tenfold = zip(*samples)
    yield Figure(f"{10 * count:,} {what}", seconds_tenfold, "s")
    yield Figure(f"  / {count:,}", ratios(seconds_tenfold, seconds), at_most=TENFOLD)
    yield Figure("  memory", memory_tenfold, "B")
    yield Figure(f"  / {count:,}", ratios(memory_tenfold, memory), at_most=TENFOLD)


def with_expressions(count: int) -> Policies:
    return policies((policy(prefix(index), as_path=f"_{path_of(index)[-1]}$", med=1 + index)
                     for index in range(count)), {index: 1 + index for index in range(count)})


def on_one_prefix(count: int) -> Policies:
    return policies((policy(prefix(0), med=1 + number) for number in range(count)), {0: count})


def with_ranges(count: int) -> Policies:
    ranges = [prefix(index) for index in range(count)]
    return policies((policy(*ranges[at:at + RANGES_PER_POLICY], med=1)
                     for at in range(0, count, RANGES_PER_POLICY)), dict.fromkeys(range(count), 1))


def policy_trial(edge: Edge, make: Callable[[int], Policies]) -> Trial:
    def trial(count: int) -> tuple[float, float]:
        sent, before = make(count), edge.daemon.allocated_bytes()
        cost = edge.announce(sent, f"{make.__name__}-{count}")
        grown = edge.daemon.allocated_bytes() - before
        edge.withdraw(sent)
        return cost.seconds, grown
    return trial


def policy_growth(meter: Meter) -> Iterator[Figure]:
    count, ranges = meter.size(1000), meter.size(10_000)
    with edge_router(meter, 10 * ranges) as edge:
        edge.connect()
        yield from tenfold(meter, "policies, each with an expression", count,
                           policy_trial(edge, with_expressions))
        yield from tenfold(meter, "policies on one prefix", count,
                           policy_trial(edge, on_one_prefix))
        yield from tenfold(meter, f"ranges, {RANGES_PER_POLICY} to a policy", ranges,
                           policy_trial(edge, with_ranges))


def reflector_growth(meter: Meter) -> Iterator[Figure]:
    count = meter.size(5000)
    with meter.running(Frr(meter.lab, "reflector", [VPNV4, RTC, MDT])) as daemon:
        source = daemon.peer("source", [VPNV4, MDT])
        member = daemon.peer("client", [VPNV4, RTC])
        listener = daemon.peer("client", [MDT], 1)
        meter.run(sending(daemon, source,
                          joined(vpn(number, 1) for number in range(10 * count)).updates, {}))

        def trial(sender: Peer, receiver: Peer, routes: Routes, withdrawals: bytes,
                  name: str) -> tuple[float, float]:
            before = daemon.allocated_bytes()
            cost = meter.run(sending(daemon, sender, routes.updates, {receiver: routes.expected},
                                     f"{name}-{len(routes.expected)}"))
            grown = daemon.allocated_bytes() - before
            meter.run(sending(daemon, sender, withdrawals,
                              {receiver: dict.fromkeys(routes.expected)}))
            return cost.seconds, grown

        def memberships(count: int) -> tuple[float, float]:
            keys = [membership(LOCAL_AS, vpn_target(number)) for number in range(count)]
            expected = joined(vpn(number, 1) for number in range(count)).expected
            return trial(member, member, Routes(member.announcement(RTC, *keys), expected),
                         member.withdrawal(RTC, *keys), "memberships")

        def routes(count: int) -> tuple[float, float]:
            return trial(source, listener, multicast(count),
                         multicast(count, withdraw=True).updates, "routes")

        yield from tenfold(meter, "memberships, each for one route", count, memberships)
        yield from tenfold(meter, "MDT routes", 2 * count, routes)


def growth(meter: Meter) -> Iterator[Figure]:
    """One peer sends ten times as much of each kind of input."""
    yield from policy_growth(meter)
    yield from reflector_growth(meter)
