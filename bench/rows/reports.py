# SPDX-License-Identifier: GPL-2.0-or-later
"""What reports cost a reflector, and what counting costs an edge router."""
import time
from itertools import cycle
from statistics import median
from typing import Iterator

from bench.daemons import Frr
from bench.edge import Edge, edge_router, policies
from bench.figures import LONGEST_EVENT, Figure, ratios
from bench.meter import Meter, Step
from bench.peer import Peer
from bench.tables import internet, nlri, withdrawn
from lab.bgp.families import IPV4, RPD
from lab.bgp.reports import REPORTS, report, report_key
from lab.bgp.rpd import policy

REPORTING = "address-family rpd\n neighbor source reports\n neighbor client reports"


def reflecting(meter: Meter, edge_count: int) -> float:
    """Each edge router reports on each policy."""
    bodies = [policy("20.0.0.0/24", med=number) for number in range(meter.size(1000, 5))]
    with meter.running(Frr(meter.lab, "reflector", [RPD], config=REPORTING)) as daemon:
        controller = daemon.peer("source", [RPD, REPORTS])
        edges = [daemon.peer("client", [RPD, REPORTS], number) for number in range(edge_count)]
        daemon.router.configure("router bgp 65000", "address-family rpd", "suspend")
        meter.run(Step(daemon, lambda: controller.send(policies(bodies, {}).updates)))
        messages = [b"".join(edge.announcement(REPORTS, report_key(number, edge.address),
                                               containers=report(body, changed=index))
                             for number, body in enumerate(bodies, 1))
                    for index, edge in enumerate(edges)]
        cost = meter.run(Step(daemon, lambda: list(map(Peer.send, edges, messages)),
                              name="reports"))
        neighbors = daemon.router.json("show bgp ext summary")["neighbors"]
        sent = [neighbors[peer.address]["families"]["rpdReports"]["sent"]
                for peer in (controller, *edges)]
        # The reflector's own are among them.
        assert sent == [(edge_count + 1) * len(bodies)] + [0] * edge_count, sent
        return cost.seconds


def applying(edge: Edge, counted: bool) -> float:
    whole = policies([policy("0.0.0.0/0 le 32", med=160)], dict.fromkeys(range(edge.size), 160))
    seconds = edge.announce(whole, "counted" if counted else "uncounted").seconds
    reports = edge.daemon.router.json("show bgp rpd policy 1 reports")["routers"].values()
    assert [each["changed"] for each in reports] == [edge.size] * counted, reports
    edge.withdraw(whole)
    return seconds


def counting_share(edge: Edge, seconds: float) -> float:
    """The share of the time that goes into counting, while routes keep changing.

    Ten times a second, another hundred routes of the table are withdrawn, and then come back.
    """
    assert edge.neighbor
    whole = policies([policy("0.0.0.0/0 le 32", med=160)], dict.fromkeys(range(edge.size), 160))
    edge.announce(whole)
    batch = min(100, edge.size)
    changes = cycle([(withdrawn(IPV4, b"".join(map(nlri, range(first, first + batch)))).updates,
                      internet(batch, first).updates)
                     for first in range(0, edge.size - batch + 1, batch)])

    def churn() -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            for update in next(changes):
                edge.source.send(update)
                time.sleep(0.05)

    edge.daemon.forget_events()
    edge.meter.run(Step(edge.daemon, churn, name="churn"))
    share = edge.daemon.event_seconds("ext_count_for_reports_job") / seconds
    edge.withdraw(whole)
    return share


def reports(meter: Meter) -> Iterator[Figure]:
    """100 edge routers report on 1,000 policies; an edge router counts a whole table."""
    medians = []
    for count in meter.size(10, 1), 10 * meter.size(10, 1):
        samples = [reflecting(meter, count) for _ in range(meter.repeats)]
        medians.append(median(samples))
        yield Figure(f"the reports of {count} edge routers are reflected", samples, "s")
    yield Figure("ten times the reports / the reports", [medians[1] / medians[0]], at_most=12)

    with edge_router(meter, meter.size(200_000), REPORTING) as edge:
        edge.connect()
        plain, counted = [], []
        edge.daemon.forget_events()
        for number in range(meter.repeats):
            plain.append(applying(edge, False))
            listener = edge.daemon.peer("client", [RPD, REPORTS], number)
            counted.append(applying(edge, True))
            edge.daemon.drop(listener)
        yield Figure(f"a policy changes {edge.size:,} routes", plain, "s")
        yield Figure("  and they are counted", counted, "s")
        yield Figure("counted / uncounted", ratios(counted, plain), at_most=2)
        longest, event = edge.daemon.longest_event()
        yield Figure(f"  the longest event ({event})", [longest], "s", at_most=LONGEST_EVENT)


def recount(meter: Meter) -> Iterator[Figure]:
    """Routes keep changing under a policy for the whole table, which is counted again."""
    with edge_router(meter, meter.size(1_000_000), REPORTING) as edge:
        edge.connect()
        edge.daemon.peer("client", [RPD, REPORTS])
        yield Figure(f"the share of the time that counts {edge.size:,} routes",
                     [counting_share(edge, 600 * meter.scale)], at_most=0.02)
