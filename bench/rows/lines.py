# SPDX-License-Identifier: GPL-2.0-or-later
"""How the cost of configuring grows with the number of lines."""
import resource
from typing import Callable, Iterator, NamedTuple, Sequence

from bench.daemons import Frr
from bench.figures import Figure, ratios
from bench.meter import Meter, Step
from bench.rows.growth import TENFOLD
from bench.tables import LOCAL_AS, prefix
from lab.bgp.families import IPV4

INSTANCE = f"router bgp {LOCAL_AS}"
RPD, RTC, BITMASK = ([INSTANCE, f"address-family {name}"]
                     for name in ("rpd", "ipv4 rt-constraint", "ipv4 bitmask-constraint"))
STEPS = "added", "removed", "loaded", "reloaded"


def neighbor(number: int) -> str:
    return f"neighbor 10.{100 + number // 250}.{number % 250}.1"


class Command(NamedTuple):
    title: str
    size: int  # a tenth of the larger size
    context: Sequence[str]
    lines: Callable[[int], Sequence[str]]  # the lines with one number
    neighbors: Callable[[int], int] = lambda count: 0  # that must exist beforehand


def field(title: str, count: int, value: Callable[[int], str]) -> Command:
    """All the lines are in one policy, which must fit into an UPDATE."""
    return Command(f"policy 1 {title}", count,
                   [*RPD, f"policy 1 match prefix {prefix(1 << 16)}", "policy 1 deny",
                    "policy 1 advertise"], lambda number: [f"policy 1 {title} {value(number)}"])


COMMANDS = [
    Command("policies", 200, RPD, lambda number: [
        f"policy {number} {words}" for words in (f"match prefix {prefix(number)}", "deny",
                                                 "advertise")]),
    Command("route-target", 400, RTC, lambda number: [f"route-target 65000:{number}"]),
    Command("bitmask-rt", 400, BITMASK, lambda number: [f"bitmask-rt 65000:{number}:0x0f"]),
    Command("route-target-list entries", 400, [], lambda number: [
        f"bgp route-target-list one seq {number} permit 65000:{number}"]),
    Command("route-target-lists", 400, [], lambda number: [
        f"bgp route-target-list list{number} seq 5 permit any"]),
    Command("proxy route-target", 400, RTC, lambda number: [
        f"{neighbor(1)} proxy route-target 65000:{number}"], lambda count: 1),
    *(Command(f"neighbors in {context[1].split()[-1]}", 100, context, lambda number: [
        f"{neighbor(number)} {words}" for words in ("activate", "route-reflector-client")],
        lambda count: count + count // 2) for context in (RPD, RTC)),
    Command("neighbors with rpd exempt", 100, [INSTANCE], lambda number: [
        f"{neighbor(number)} rpd exempt"], lambda count: count + count // 2),
    field("match prefix", 30, prefix),
    field("match peer-as", 60, str),
    field("match peer-prefix", 60, prefix),
    field("match community", 60, lambda number: f"65000:{number}"),
    field("match large-community", 20, lambda number: f"65000:1:{number}"),
    field("node-target", 30, lambda number: prefix(number).partition("/")[0]),
]


def tool_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def costs(meter: Meter, daemon: Frr, command: Command, count: int) -> list[float]:
    """The seconds of each of STEPS. A reload replaces half of the lines."""
    router = daemon.router

    def lines(first: int) -> list[str]:
        return [line for number in range(first, first + count) for line in command.lines(number)]

    def load(text: Sequence[str]) -> None:
        (router.directory / "lines.conf").write_text("\n".join([*text, ""]))
        router.run(str(router.root / "bin/vtysh"), "-f", str(router.directory / "lines.conf"))

    def step(name: str, action: Callable[[], object], present: Sequence[str]) -> float:
        before = tool_time()
        seconds = meter.run(Step(daemon, action, name=f"{command.title} {name}")).seconds
        seconds += tool_time() - before if name == "reloaded" else 0
        running = {line.strip() for line in router.running_config().splitlines()}
        assert running & {*old, *new} == set(present), f"{command.title}, {name}"
        return seconds

    old, new = lines(1), lines(1 + count // 2)
    load([INSTANCE, *(f"{neighbor(1 + number)} {words}"
                      for number in range(command.neighbors(count))
                      for words in ("remote-as internal", "passive"))])
    load([*command.context, *new])
    wanted = router.running_config()
    load([*command.context, *(f"no {line}" for line in reversed(new))])
    seconds = [
        step("added", lambda: router.configure(*command.context, *old), old),
        step("removed", lambda: router.configure(
            *command.context, *(f"no {line}" for line in reversed(old))), []),
        step("loaded", lambda: load([*command.context, *old]), old),
        step("reloaded", lambda: router.reload(wanted), new)]
    return seconds


def lines(meter: Meter) -> Iterator[Figure]:
    """Ten times as many lines of each repeatable command: added, removed, loaded and reloaded."""
    # The tiny scale of the tests is for the row's own code, which two commands cover.
    for command in COMMANDS if meter.scale >= 0.01 else COMMANDS[:2]:
        count = min(command.size, meter.size(command.size, 2))
        samples = []
        for size in [count, 10 * count] * meter.repeats:
            with meter.running(Frr(meter.lab, "configured", [IPV4])) as daemon:
                samples.append(costs(meter, daemon, command, size))
        for name, few, many in zip(STEPS, zip(*samples[::2]), zip(*samples[1::2])):
            yield Figure(f"{10 * count:,} {command.title}, {name}", many, "s")
            yield Figure(f"  / {count:,}", ratios(many, few), at_most=TENFOLD)
