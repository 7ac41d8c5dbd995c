# SPDX-License-Identifier: GPL-2.0-or-later
"""What the module costs a router that does not use it."""
from typing import Iterator

from bench.daemons import Frr
from bench.figures import Figure, ratios
from bench.meter import Meter, Step, sending
from bench.tables import Routes, internet
from lab.bgp.families import IPV4


def in_and_out(daemon: Frr, table: Routes) -> Step:
    source, neighbor = daemon.peer("source", [IPV4]), daemon.peer("external", [IPV4])
    return sending(daemon, source, table.updates, {neighbor: table.expected}, "table")


def unused(meter: Meter) -> Iterator[Figure]:
    """A table comes in and goes out, with the module loaded and unused, and without it."""
    size = meter.size(500_000)
    seconds: dict[bool, list[float]] = {False: [], True: []}
    memory: dict[bool, list[float]] = {False: [], True: []}
    for sample in range(meter.repeats):
        with (meter.running(Frr(meter.lab, "plain", [IPV4], module=False)) as plain,
              meter.running(Frr(meter.lab, "loaded", [IPV4])) as loaded):
            daemons = [plain, loaded] if sample % 2 else [loaded, plain]
            steps = [in_and_out(daemon, internet(size)) for daemon in daemons]
            meter.settle(*daemons)
            for daemon, cost in zip(daemons, meter.together(*steps)):
                seconds[daemon is loaded].append(cost.seconds)
                memory[daemon is loaded].append(daemon.resident_bytes())
    yield Figure(f"{size:,} routes, no module", seconds[False], "s")
    yield Figure("module / no module", ratios(seconds[True], seconds[False]), at_most=1.03)
    yield Figure("memory, no module", memory[False], "B")
    yield Figure("memory, module / no module", ratios(memory[True], memory[False]), at_most=1.01)
