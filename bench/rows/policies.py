# SPDX-License-Identifier: GPL-2.0-or-later
"""What policies cost an edge router."""
from collections import defaultdict
from contextlib import ExitStack
from statistics import median
from typing import Callable, Iterator

from bench.daemons import Frr
from bench.edge import Edge, Policies, edge_router, policies
from bench.figures import Figure, ratios
from bench.meter import Cost, Meter, Step, sending
from bench.plot import plot_changes
from bench.tables import PREFIXES_PER_PATH, exported, internet, nlri, path_of, prefix
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import policy
from lab.paths import LOGS

BLOCK, BLOCK_LENGTH = 16, 20
CHANGES_PER_SAMPLE = 7
ROUTE_MAP = f"""
 address-family ipv4 unicast
  neighbor external route-map out out
exit
ip prefix-list one permit {prefix(0)}
route-map out permit 10
 match ip address prefix-list one
route-map out permit 20
"""


def edit_route_map(edge: Edge, med: int) -> Cost:
    assert edge.neighbor
    return edge.meter.run(Step(
        edge.daemon,
        lambda: edge.daemon.router.configure("route-map out permit 10", f"set metric {med}"),
        {edge.neighbor: {nlri(0): exported(0, med)}}, "route-map"))


def one_new_policy(edge: Edge, number: int) -> Cost:
    """Each is for another prefix, so that none finds its route in the processor's caches."""
    index = 1 + number * 7919 % (edge.size - 1)
    sent = policies([policy(prefix(index), med=160)], {index: 160})
    cost = edge.announce(sent, "policy")
    edge.withdraw(sent)
    return cost


def let_malloc_tidy_up(edge: Edge) -> None:
    """glibc sorts the blocks that sending a table freed during later calls, whoever makes those."""
    for _ in range(edge.size // 5000):
        edge.daemon.router.show("show bgp summary json")
    edge.meter.settle(edge.daemon)


def change(meter: Meter) -> Iterator[Figure]:
    """One prefix's MED changes toward one eBGP peer, by a policy and by a route-map edit."""
    sizes = [meter.size(size, 10) for size in (10_000, 100_000, 500_000, 1_000_000)]
    by_policy: dict[int, list[Cost]] = defaultdict(list)
    by_route_map: dict[int, list[Cost]] = defaultdict(list)
    with ExitStack() as stack:
        edges = [stack.enter_context(edge_router(meter, size, ROUTE_MAP)) for size in sizes]
        for edge in edges:
            edge.connect()
        first = one_new_policy(edges[2], 0)
        for edge in edges:
            let_malloc_tidy_up(edge)
        for number in range(meter.repeats * meter.size(CHANGES_PER_SAMPLE)):
            for at, edge in enumerate(edges):
                by_policy[at].append(one_new_policy(edge, 1 + number))
        for sample in range(meter.repeats):
            for at, edge in enumerate(edges):
                by_route_map[at].append(edit_route_map(edge, 100 + sample))

    curves: dict[str, dict[int, float]] = defaultdict(dict)
    for title, costs in ("route-map edit", by_route_map), ("RPD policy", by_policy):
        for at, size in enumerate(sizes):
            figure = Figure(f"{title}, {size:,} routes", [cost.seconds for cost in costs[at]], "s")
            curves[title][size] = figure.value
            yield figure
    plot_changes(curves, LOGS / "change.svg")

    _, small, middle, large = sizes
    yield Figure(f"the first policy after {middle:,} routes were sent", [first.seconds], "s")
    yield Figure(f"prefixes sent for the edit, {middle:,} routes",
                 [sum(cost.prefixes.values()) for cost in by_route_map[2]])
    yield Figure("prefixes sent for a policy, at the most",
                 [max(sum(cost.prefixes.values()) for costs in by_policy.values()
                      for cost in costs)], at_most=1)
    yield Figure(f"edit / policy, {middle:,} routes",
                 [curves["route-map edit"][middle] / curves["RPD policy"][middle]], at_least=1000)
    yield Figure(f"policy, {large:,} routes / {small:,} routes",
                 [curves["RPD policy"][large] / curves["RPD policy"][small]], at_most=1.5)


def block_policies(count: int, table_size: int,
                   metadata: Callable[[int], bytes] = lambda number: b"") -> Policies:
    """Each sets the MED of 16 routes of its own. Every tenth has an expression for half of them."""
    containers = []
    meds: dict[int, int] = {}
    for number in range(count):
        first, med = table_size // BLOCK * number // count * BLOCK, 1 + number
        matched, expression = range(first, first + BLOCK), None
        if number % 10 == 0:
            matched = matched[:2 * PREFIXES_PER_PATH]
            expression = f"^65000_.*_({path_of(matched[0])[-1]}|{path_of(matched[-1])[-1]})$"
        containers.append(policy(f"{prefix(first, BLOCK_LENGTH)} le 24", as_path=expression,
                                 med=med) + metadata(number))
        meds.update(dict.fromkeys(matched, med))
    return policies(containers, meds)


def held(meter: Meter) -> Iterator[Figure]:
    """A new eBGP peer is sent the table, with and without policies held."""
    size, count = meter.size(500_000, 500), meter.size(10_000, 10)
    sent = block_policies(count, size)
    plain, with_policies = [], []
    with edge_router(meter, size) as bare, edge_router(meter, size) as ruled:
        ruled.announce(sent)
        for _ in range(meter.repeats):
            costs = meter.together(bare.connection(name="table"), ruled.connection(sent, "table"))
            plain.append(costs[0].seconds)
            with_policies.append(costs[1].seconds)
            bare.disconnect()
            ruled.disconnect()
    yield Figure(f"{size:,} routes, no policies", plain, "s")
    yield Figure(f"{count:,} policies, which change {len(sent.meds):,} routes", with_policies, "s")
    yield Figure("policies / none", ratios(with_policies, plain), at_most=1.15)


def burst_costs(meter: Meter, size: int, bursts: dict[str, Policies]) -> list[list[float]]:
    """For each named burst of policies, an edge router's processor time in every repeat."""
    costs: dict[str, list[float]] = {name: [] for name in bursts}
    with edge_router(meter, size) as edge:
        edge.connect()
        for _ in range(meter.repeats):
            for name, sent in bursts.items():
                costs[name].append(edge.announce(sent, name).seconds)
                edge.withdraw(sent)
    return list(costs.values())


def burst(meter: Meter) -> Iterator[Figure]:
    """Policies arrive in one burst, and the eBGP peer is sent what they change."""
    size, count = meter.size(500_000, 500), meter.size(1000)
    few, many = burst_costs(meter, size, {f"burst-{each}": block_policies(each, size)
                                          for each in (count, 10 * count)})
    for each, samples in (count, few), (10 * count, many):
        yield Figure(f"{each:,} policies, {size:,} routes", samples, "s")
    yield Figure(f"{10 * count:,} / {count:,}", ratios(many, few), at_most=12)


def largest_subgroup(daemon: Frr) -> int:
    groups = daemon.router.json("show bgp ipv4 unicast update-groups")["default"]
    return max(len(subgroup["peers"]) for group in groups.values()
               for subgroup in group["subGroup"])


def group(meter: Meter) -> Iterator[Figure]:
    """A policy is for one of many eBGP peers in one update group."""
    batch, count = meter.size(1000) * PREFIXES_PER_PATH, meter.size(100, 5)
    with meter.running(Frr(meter.lab, "edge")) as daemon:
        source, controller = daemon.peer("source", [IPV4]), daemon.peer("source", [RPD], 1)
        peers = [daemon.peer("external", [IPV4], number) for number in range(count)]
        meter.settle(daemon)

        def new_routes(first: int, name: str) -> list[float]:
            return [meter.run(sending(daemon, source, routes.updates,
                                      dict.fromkeys(peers, routes.expected), name)).seconds
                    for routes in (internet(batch, first + sample * batch)
                                   for sample in range(meter.repeats))]

        without = new_routes(0, "without")
        sent = policies([policy(prefix(0), med=160)], {0: 160}, peers[0].address)
        split = meter.run(sending(daemon, controller, sent.updates, {peers[0]: sent.changes()},
                                  "split"))
        with_policy = new_routes(meter.repeats * batch, "with")
        grouped = largest_subgroup(daemon)
    yield Figure(f"the policy arrives; {count} peers, {meter.repeats * batch:,} routes",
                 [split.seconds], "s")
    yield Figure("other peers that stay in one subgroup", [grouped], at_least=count - 1)
    yield Figure("prefixes sent to them", [sum(split.prefixes[peer] for peer in peers[1:])],
                 at_most=0)
    yield Figure(f"{batch:,} new routes, without the policy", without, "s")
    yield Figure("with the policy / without", [median(with_policy) / median(without)])
