# SPDX-License-Identifier: GPL-2.0-or-later
"""What metadata adds to the cost of policies."""
import json
import time
from typing import Any, Iterator

from bench.daemons import Frr
from bench.figures import Figure, ratios
from bench.meter import Meter, Step
from bench.rows.policies import block_policies, burst_costs
from bench.tables import prefix
from lab.bgp import rpd
from lab.bgp.families import RPD

TARGET = 1.2
DESCRIPTION = "NOC-{}: away from the congested link"
Samples = dict[bool, list[float]]


def applying(meter: Meter, count: int) -> Samples:
    """Each policy has a description and an expiry of its own."""
    size, now = meter.size(500_000, 500), int(time.time())
    plain, described = burst_costs(meter, size, {
        "edge-False": block_policies(count, size),
        "edge-True": block_policies(count, size, lambda number: rpd.metadata(
            "10.0.4.2", now, now + 86400 + number, DESCRIPTION.format(number).encode()))})
    return {False: plain, True: described}


def originating(meter: Meter, count: int) -> Samples:
    entries = [{"distinguisher": number, "description": DESCRIPTION.format(number),
                "expires": "2999-01-01T00:00:00Z", "set": {"med": number},
                "match": {"prefixes": [{"prefix": prefix(number)}]}} for number in range(count)]
    samples: Samples = {False: [], True: []}
    with meter.running(Frr(meter.lab, "controller", [RPD])) as daemon:
        router, client = daemon.router, daemon.peer("client", [RPD])

        def load(policies: list[Any], name: str = "") -> float:
            (router.directory / "policies.json").write_text(json.dumps({"policies": policies}))
            cost = meter.run(Step(daemon, lambda: router.show("rpd reload json"), name=name))
            neighbor = router.json("show bgp ext summary")["neighbors"][client.address]
            assert neighbor["families"]["rpd"]["sent"] == len(policies), neighbor
            return cost.seconds

        for _ in range(meter.repeats):
            for has_metadata in samples:
                router.configure("router bgp 65000", "address-family rpd",
                                 "policy-file /etc/frr/policies.json",
                                 "send-metadata" if has_metadata else "no send-metadata")
                samples[has_metadata].append(load(entries, f"controller-{has_metadata}"))
                load([])
    return samples


def metadata(meter: Meter) -> Iterator[Figure]:
    """A controller sends policies and an edge router applies them, with and without metadata."""
    count = meter.size(10_000, 10)
    for verb, measure in ("originated", originating), ("applied", applying):
        samples = measure(meter, count)
        yield Figure(f"{count:,} policies are {verb}", samples[False], "s")
        yield Figure("  with metadata / without", ratios(samples[True], samples[False]),
                     at_most=TARGET)
