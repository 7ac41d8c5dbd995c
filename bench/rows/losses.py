# SPDX-License-Identifier: GPL-2.0-or-later
"""The longest event when a neighbor goes down that has sent as much as it may."""
from typing import Any, Callable, Iterator, Mapping, Sequence

from bench.daemons import Frr
from bench.edge import edge_router, policies
from bench.figures import LONGEST_EVENT, Figure
from bench.meter import Meter, Step, sending
from bench.peer import Changes, Peer
from bench.rows.reports import REPORTING
from bench.tables import LOCAL_AS, multicast, prefix, vpn_target
from lab.bgp.containers import bitmask_body
from lab.bgp.families import (BITMASK_CONSTRAINT, MDT, RPD, RTC, VPNV4, Family, bitmask_membership,
                              membership)
from lab.bgp.octets import address, u32
from lab.bgp.reports import REPORTS, report, report_key
from lab.bgp.rpd import policy

RANGES_PER_POLICY = 20


def longest(meter: Meter, daemon: Frr, title: str, action: Callable[[], Any],
            expected: Mapping[Peer, Changes]) -> Figure:
    daemon.forget_events()
    meter.run(Step(daemon, action, expected, title.strip()))
    seconds, event = daemon.longest_event()
    return Figure(f"{title} ({event})", [seconds], "s", at_most=LONGEST_EVENT)


def family_status(daemon: Frr, peer: Peer, key: str) -> Any:
    return daemon.router.json("show bgp ext summary")["neighbors"][peer.address]["families"][key]


def controller(meter: Meter) -> Iterator[Figure]:
    """The policies have all the ranges that may be in force. Each changes one route."""
    count = meter.size(50_000)
    sent = policies((policy(*(prefix(number + count * each) for each in range(RANGES_PER_POLICY)),
                            med=1 + number) for number in range(count)),
                    {number: 1 + number for number in range(count)})
    with edge_router(meter, count, REPORTING) as edge:
        daemon, router = edge.daemon, edge.daemon.router
        edge.connect()
        assert edge.neighbor
        daemon.peer("client", [RPD, REPORTS])
        edge.announce(sent)

        def listing() -> None:
            assert len(router.json("show bgp rpd")["policies"]) == count

        def guard(line: str) -> Callable[[], str]:
            return lambda: router.configure(f"router bgp {LOCAL_AS}", "address-family rpd", line)

        yield longest(meter, daemon, f"{count:,} policies are shown", listing, {})
        yield longest(meter, daemon, "  are suspended", guard("suspend"),
                      {edge.neighbor: sent.reversal()})
        meter.run(Step(daemon, guard("no suspend"), {edge.neighbor: sent.changes()}))
        yield longest(meter, daemon, "  go with their controller",
                      lambda: daemon.drop(edge.controller), {edge.neighbor: sent.reversal()})


def multicast_source(meter: Meter) -> Figure:
    routes = multicast(meter.size(200_000))
    with meter.running(Frr(meter.lab, "reflector", [MDT])) as daemon:
        source, client = daemon.peer("source", [MDT]), daemon.peer("client", [MDT])
        meter.run(sending(daemon, source, routes.updates, {client: routes.expected}))
        return longest(meter, daemon, f"{len(routes.expected):,} MDT routes go",
                       lambda: daemon.drop(source), {client: dict.fromkeys(routes.expected)})


def member(meter: Meter, family: Family, keyword: str, name: str,
           keys: Sequence[bytes]) -> Iterator[Figure]:
    families = [VPNV4, RTC, BITMASK_CONSTRAINT]
    with meter.running(Frr(meter.lab, "reflector", families)) as daemon:
        source, client = (daemon.peer("client", families, number) for number in range(2))
        meter.run(sending(daemon, source, source.announcement(family, *keys), {}))
        assert family_status(daemon, client, name)["sent"] >= len(keys)

        def listing() -> None:
            shown = daemon.router.json(f"show bgp ipv4 {keyword}")["memberships"]
            assert len(shown) >= len(keys)

        yield longest(meter, daemon, f"{len(keys):,} routes of {keyword} are shown", listing, {})
        yield longest(meter, daemon, "  go with their neighbor", lambda: daemon.drop(source), {})
        assert family_status(daemon, client, name)["sent"] <= 1  # the default membership


def reporter(meter: Meter) -> Figure:
    """A reflector below has sent the reports of 500 routers on each policy."""
    count, routers, body = meter.size(1000), 500, policy(prefix(0), deny=True)
    with meter.running(Frr(meter.lab, "reflector", [RPD], config=REPORTING)) as daemon:
        source, below = (daemon.peer(kind, [RPD, REPORTS]) for kind in ("source", "client"))
        meter.run(sending(daemon, source, policies([body] * count, {}).updates, {}))
        meter.run(sending(daemon, below, below.announcement(REPORTS, *(
            report_key(1 + number, address(u32((11 << 24) + router))) for number in range(count)
            for router in range(routers)), containers=report(body)), {}))
        assert family_status(daemon, source, "rpdReports")["sent"] == count * (routers + 1)
        figure = longest(meter, daemon, f"{count * routers:,} reports go",
                         lambda: daemon.drop(below), {})
        assert family_status(daemon, source, "rpdReports")["sent"] == count
        return figure


def loss(meter: Meter) -> Iterator[Figure]:
    """The longest event when a neighbor at one of the default limits goes down."""
    yield from controller(meter)
    yield multicast_source(meter)
    numbers = range(meter.size(100_000))
    yield from member(meter, RTC, "rt-constraint", "ipv4RtConstraint",
                      [membership(LOCAL_AS, vpn_target(number)) for number in numbers])
    yield from member(meter, BITMASK_CONSTRAINT, "bitmask-constraint", "ipv4BitmaskConstraint",
                      [bitmask_membership(LOCAL_AS, bitmask_body(f"{LOCAL_AS}:{number}:0x0f"))
                       for number in numbers])
    yield reporter(meter)
