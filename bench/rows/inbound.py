# SPDX-License-Identifier: GPL-2.0-or-later
"""What inbound policies cost a router with two transits."""
from typing import Iterator, Optional

from bench.daemons import Frr, peer_address
from bench.edge import policies
from bench.figures import LONGEST_EVENT, Figure, ratios
from bench.meter import Meter, Step, sending
from bench.peer import Changes, Route
from bench.tables import as_sequence, nlri, path_of, prefix, transit
from lab.bgp.families import IPV4, RPD
from lab.bgp.rpd import policy

FIRST = peer_address("external", 0)
# What each transit puts before a route's path.
SHORT, LONG = (65001,), (65002, 65002)
CONFIG = f"""
 neighbor {FIRST} remote-as 65001
 neighbor {FIRST} passive
 address-family ipv4 unicast
  neighbor {FIRST} activate
  neighbor {FIRST} prefix-list nothing out
  neighbor external prefix-list nothing out
 exit-address-family
ip prefix-list nothing deny any
"""
ROUTE_MAP = f"""
ip prefix-list one permit {prefix(0)}
route-map in permit 10
 match ip address prefix-list one
route-map in permit 20
router bgp
 address-family ipv4 unicast
  neighbor {FIRST} soft-reconfiguration inbound
  neighbor {FIRST} route-map in in
"""


def through(head: tuple[int, ...], indexes: range) -> Changes:
    return {nlri(index): Route(as_sequence(*head, *path_of(index))) for index in indexes}


class Border:
    """A client follows its best paths."""

    def __init__(self, meter: Meter, daemon: Frr, size: int):
        self.meter, self.daemon = meter, daemon
        self.client = daemon.peer("client", [IPV4])
        self.first, second = (daemon.peer("external", [IPV4], number) for number in (0, 1))
        meter.run(sending(daemon, self.first, transit(SHORT, size),
                          {self.client: through(SHORT, range(size))}))
        meter.run(sending(daemon, second, transit(LONG, size), {}))

    def edit(self, entry: int, preference: Optional[int], moved: range) -> float:
        line = f"set local-preference {preference}" if preference else "no set local-preference"
        return self.meter.run(Step(
            self.daemon, lambda: self.daemon.router.configure(f"route-map in permit {entry}", line),
            {self.client: through(LONG if preference else SHORT, moved)}, "route-map")).seconds


def inbound(meter: Meter) -> Iterator[Figure]:
    """Traffic leaves one of two transits, by a policy and by an inbound route-map edit."""
    size = meter.size(500_000, 10)
    samples: dict[str, list[float]] = {
        name: [] for name in ("edit", "one", "edit all", "drain", "restore", "event")}
    with (meter.running(Frr(meter.lab, "plain", [IPV4], module=False, config=CONFIG)) as plain,
          meter.running(Frr(meter.lab, "steered", config=CONFIG)) as steered):
        steered.router.configure("router bgp", "address-family rpd", "allow inbound")
        by_map, by_policy = Border(meter, plain, size), Border(meter, steered, size)
        controller = steered.peer("source", [RPD])
        unused = steered.resident_bytes() / plain.resident_bytes()
        plain_bytes, steered_bytes = plain.allocated_bytes(), steered.allocated_bytes()
        plain.router.configure(ROUTE_MAP)
        meter.run(sending(plain, by_map.first, transit(SHORT, size), {}))

        def tell(updates: bytes, changes: Changes, name: str) -> float:
            return meter.run(sending(steered, controller, updates, {by_policy.client: changes},
                                     name)).seconds

        for sample in range(meter.repeats):
            one = range(sample % size, sample % size + 1)
            sent = policies([policy(prefix(one[0]), direction="in", preference=50)], {}, FIRST)
            samples["one"].append(tell(sent.updates, through(LONG, one), "policy"))
            tell(sent.withdrawals, through(SHORT, one), "")
        drain = policies([policy("0.0.0.0/0 le 32", direction="in", preference=50)], {}, FIRST)
        for _ in range(meter.repeats):
            samples["edit"].append(by_map.edit(10, 50, range(1)))
            by_map.edit(10, None, range(1))
            samples["edit all"].append(by_map.edit(20, 50, range(1, size)))
            kept_by_map = plain.allocated_bytes() - plain_bytes
            by_map.edit(20, None, range(1, size))

            steered.forget_events()
            samples["drain"].append(tell(drain.updates, through(LONG, range(size)), "drain"))
            longest = steered.longest_event()
            kept = steered.allocated_bytes() - steered_bytes
            steered.forget_events()
            samples["restore"].append(tell(drain.withdrawals, through(SHORT, range(size)),
                                           "restore"))
            longest = max(longest, steered.longest_event())
            samples["event"].append(longest[0])

    yield Figure(f"route-map edit for one prefix, 2 × {size:,} routes", samples["edit"], "s")
    yield Figure("policy for one prefix", samples["one"], "s")
    yield Figure("edit / policy", ratios(samples["edit"], samples["one"]), at_least=1000)
    yield Figure("route-map edit that drains a transit", samples["edit all"], "s")
    for name in "drain", "restore":
        yield Figure(f"{name} by policy / that edit", ratios(samples[name], samples["edit all"]),
                     at_most=1)
    yield Figure("drain by policy / the edit for one prefix",
                 ratios(samples["drain"], samples["edit"]))
    yield Figure(f"the longest event of both: {longest[1]}", samples["event"], "s",
                 at_most=LONGEST_EVENT)
    yield Figure("memory with no inbound policy / no module", [unused], at_most=1.01)
    yield Figure("memory for a changed route, by soft-reconfiguration", [kept_by_map / size], "B")
    yield Figure("by policy / by soft-reconfiguration", [kept / kept_by_map], at_most=1)
