# SPDX-License-Identifier: GPL-2.0-or-later
"""What memberships cost as the neighbors become many."""
import resource
from statistics import median
from typing import Callable, Iterator, Mapping, Sequence

from bench.daemons import Frr
from bench.figures import Figure, ratios
from bench.meter import Meter, Step, is_idle
from bench.peer import Peer
from bench.rows.reflector import Vpns, membership_in, vpn_routes
from bench.tables import nlri, reflected, vpn_target
from lab.bgp.communities import route_target
from lab.bgp.families import DEFAULT_MEMBERSHIP, IPV4, RTC, VPNV4, membership

VPN_SIZE = 250


def at_once(clients: Sequence[Peer], messages: Callable[[int, Peer], bytes]) -> Callable[[], None]:
    def come_up() -> None:
        for client in clients:
            client.connect(end_of_rib=False)
        for number, client in enumerate(clients):
            client.send(messages(number, client))
            client.end_of_rib(*client.families)
    return come_up


def sent_count(daemon: Frr) -> int:
    neighbors = daemon.router.json("show bgp ext summary")["neighbors"].values()
    return sum(each["families"]["ipv4RtConstraint"]["sent"] for each in neighbors)


def default(meter: Meter) -> Iterator[Figure]:
    """40 clients come up together, and each asks for every route."""
    table = vpn_routes(range(meter.size(200, 10)), VPN_SIZE)
    seconds: dict[bool, list[float]] = {False: [], True: []}
    growth: dict[bool, list[float]] = {False: [], True: []}
    for constrained in [False, True] * meter.repeats:
        with meter.running(Frr(meter.lab, "reflector", [VPNV4, RTC],
                               config="coalesce-time 1000")) as daemon:
            source = daemon.peer("source", [VPNV4])
            meter.run(Step(daemon, lambda: source.send(table.updates)))
            clients = [daemon.peer("client", [VPNV4, RTC][:1 + constrained], number, connect=False)
                       for number in range(meter.size(40, 3))]
            before = daemon.allocated_bytes()
            seconds[constrained].append(meter.run(Step(
                daemon, at_once(clients, lambda _, client: client.announcement(
                    RTC, DEFAULT_MEMBERSHIP) if constrained else b""),
                dict.fromkeys(clients, table.expected), "default")).seconds)
            growth[constrained].append(daemon.peak_allocated_bytes() - before)
    for constrained, title in (False, "without RT Constraint"), (True, "the default membership"):
        yield Figure(f"{len(table.expected):,} routes, {title}", seconds[constrained], "s")
        yield Figure("  the most memory above that before", growth[constrained], "B")
    yield Figure("with / without", ratios(seconds[True], seconds[False]), at_most=1.5)


def send_all(daemon: Frr, messages: Mapping[Peer, bytes], waiting: bool) -> None:
    for client, message in messages.items():
        client.send(message)
        while waiting and not is_idle([daemon]):
            pass


def memberships(meter: Meter) -> Iterator[Figure]:
    """200 clients send 50 memberships each, against as many IPv4 prefixes through plain FRR."""
    return against_prefixes(meter, meter.repeats, waiting=False)


def in_turn(meter: Meter) -> Iterator[Figure]:
    """As `memberships`, but each client sends only when the daemon has passed the last one's on."""
    return against_prefixes(meter, 1, waiting=True)


def against_prefixes(meter: Meter, repeats: int, waiting: bool) -> Iterator[Figure]:
    count, each = meter.size(200, 3), 50
    seconds: dict[bool, list[float]] = {False: [], True: []}
    growth: dict[bool, list[float]] = {False: [], True: []}

    def prefixes(number: int) -> bytes:
        return reflected(IPV4, b"".join(nlri(number * each + index) for index in range(each)),
                         route_target(vpn_target(0))).updates

    for module in [False, True] * repeats:
        with meter.running(Frr(meter.lab, "reflector", [VPNV4, RTC] if module else [IPV4],
                               module=module)) as daemon:
            clients = [daemon.peer("client", [RTC, VPNV4] if module else [IPV4], number)
                       for number in range(count)]
            messages = [client.announcement(RTC, *map(membership_in, range(
                number * each, (number + 1) * each))) if module else prefixes(number)
                for number, client in enumerate(clients)]
            for client in clients:
                client.family = RTC  # so that it keeps nothing; the daemon's counts are checked
            meter.settle(daemon)
            before = daemon.resident_bytes()
            seconds[module].append(meter.run(Step(daemon, lambda: send_all(
                daemon, dict(zip(clients, messages)), waiting), name="memberships")).seconds)
            growth[module].append(max(daemon.resident_bytes() - before, 1))
            assert count * count * each == (sent_count(daemon) if module else sum(
                peer["pfxSnt"] for peer in daemon.router.json(
                    "show bgp ipv4 unicast summary")["peers"].values()))
    for module, title in (False, "prefixes, plain FRR"), (True, "memberships"):
        yield Figure(f"{count * each:,} {title}", seconds[module], "s")
        yield Figure("  memory added", growth[module], "B")
    yield Figure("memberships / prefixes", ratios(seconds[True], seconds[False]), at_most=2)
    yield Figure("  memory", ratios(growth[True], growth[False]), at_most=2)


def leaves(meter: Meter) -> Iterator[Figure]:
    """Of many eBGP leaves in one AS, with the same 1,000 targets, the best goes down."""
    keys = [membership(65001, vpn_target(number)) for number in range(meter.size(1000, 10))]
    costs = {}
    for count in meter.size(40, 3), 3 * meter.size(40, 3):
        with meter.running(Frr(meter.lab, "spine", [VPNV4, RTC])) as daemon:
            peers = [daemon.peer("external", [RTC, VPNV4], number, connect=False, asn=65001)
                     for number in range(count)]
            join = at_once(peers[:1], lambda _, leaf: leaf.announcement(RTC, *keys))
            meter.run(Step(daemon, at_once(peers, lambda _, leaf: leaf.announcement(RTC, *keys))))
            samples = []
            for _ in range(meter.repeats):
                samples.append(meter.run(Step(daemon, lambda: daemon.drop(peers[0]),
                                              name="down")).seconds)
                assert sent_count(daemon) == (count - 1) * len(keys)
                daemon.peers.append(peers[0])
                meter.run(Step(daemon, join))
        costs[count] = median(samples)
        yield Figure(f"{count} leaves", samples, "s")
    few, many = costs.values()
    yield Figure("three times the leaves / the leaves", [many / few], at_most=3.5)


def cold_start(meter: Meter) -> Iterator[Figure]:
    """A reflector starts with 1,000 clients and 1,000,000 routes, each wanted by five."""
    limit = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (limit, limit))
    costs = []
    for clients in meter.size(100, 5), meter.size(1000, 10):
        with meter.running(Frr(meter.lab, "reflector", [VPNV4, RTC])) as daemon:
            vpns = Vpns(daemon, clients, 4 * clients, meter.size(VPN_SIZE, 5), wanted_by=5)
            sessions = meter.run(vpns.sessions()).seconds
            table = meter.run(vpns.table())
            sent, routes = sent_count(daemon), sum(table.prefixes.values())
            yield Figure(f"{clients} sessions, and {sent:,} memberships sent", [sessions], "s")
            yield Figure(f"  {routes:,} routes sent", [table.seconds], "s")
            yield Figure("  memory", [daemon.resident_bytes()], "B")
            costs.append((sessions / sent, table.seconds / routes))
    for name, small, large in zip(("membership", "route"), *costs):
        yield Figure(f"a {name} sent / the same at a tenth of the size", [large / small],
                     at_most=1.5)
