# SPDX-License-Identifier: GPL-2.0-or-later
"""Measures what a step costs a daemon, and checks what each of its peers was sent."""
import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Callable, Iterator, Mapping, NamedTuple, Optional, Sequence, TypeVar

from bench.daemons import Daemon
from bench.peer import Changes, Peer
from bench.profiler import Profiler
from lab.network import Lab
from lab.quiet import running_threads
from lab.wait import TIMEOUT

D = TypeVar("D", bound=Daemon)

# A daemon is idle once it has slept for this long, which outlasts bgpd's timers between stages.
IDLE_SECONDS = 0.1
IDLE_SHARE = 0.01
STEP_LIMIT_SECONDS = 900


@dataclass
class Step:
    """Afterwards the peers' routes must differ by `expected`, and those of all others not at all.

    `name` is that of its profile; a step without one is only preparation.
    """
    daemon: Daemon
    action: Callable[[], Any]
    expected: Mapping[Peer, Changes] = field(default_factory=dict)
    name: str = ""


def sending(daemon: Daemon, source: Peer, updates: bytes, expected: Mapping[Peer, Changes],
            name: str = "") -> Step:
    return Step(daemon, lambda: source.send(updates), expected, name)


class Cost(NamedTuple):
    seconds: float
    prefixes: dict[Peer, int]


def first_fault(step: Step) -> Optional[str]:
    for peer in step.daemon.peers:
        if peer.paused:
            continue
        assert peer.established, f"{step.daemon} lost {peer}: {peer.notifications}"
        actual, expected = peer.differences(), step.expected.get(peer, {})
        if actual != expected:
            wrong = (f"{key.hex()}: {actual.get(key, 'no change')} for"
                     f" {expected.get(key, 'no change')}" for key in {**expected, **actual}
                     if actual.get(key, ()) != expected.get(key, ()))
            return (f"{step.daemon} sent {peer} {len(actual)} changes for {len(expected)}: "
                    + "; ".join(islice(wrong, 3)))
    return None


def is_idle(daemons: Sequence[Daemon]) -> bool:
    before = [daemon.processor_time() for daemon in daemons]
    time.sleep(IDLE_SECONDS)
    return not any(daemon.processor_time() - start > IDLE_SHARE * IDLE_SECONDS
                   or any(running_threads(daemon.host))
                   or any(peer.is_behind() for peer in daemon.peers)
                   for daemon, start in zip(daemons, before))


def finish(steps: Sequence[Step], spinning: bool) -> list[float]:
    """Waits for the right routes and idle daemons, and returns the daemons' processor times."""
    daemons = [step.daemon for step in steps]
    limit, patience = time.monotonic() + STEP_LIMIT_SECONDS, TIMEOUT / IDLE_SECONDS
    while time.monotonic() < limit:
        if is_idle(daemons) or spinning:
            times = [daemon.processor_time() for daemon in daemons]
            fault = next(filter(None, map(first_fault, steps)), None)
            if not fault and (spinning or all(
                    daemon.processor_time() - then < IDLE_SHARE * IDLE_SECONDS
                    for daemon, then in zip(daemons, times))):
                return times
            patience -= 1
            assert patience > 0, fault
    raise AssertionError(f"{daemons} stayed busy for {STEP_LIMIT_SECONDS} s")


class Meter:
    """One row's lab and settings."""

    def __init__(self, lab: Lab, scale: float, repeats: int, profile: bool = False):
        self.lab, self.scale, self.repeats, self.profile = lab, scale, repeats, profile
        self._profilers: dict[tuple[Daemon, str], Profiler] = {}

    def size(self, full: int, least: int = 1) -> int:
        return max(least, round(full * self.scale))

    @contextmanager
    def running(self, daemon: D) -> Iterator[D]:
        try:
            yield daemon
        finally:
            for key in [key for key in self._profilers if key[0] is daemon]:
                self._profilers.pop(key).close()
            daemon.end()

    def _profiler(self, step: Step) -> Profiler:
        key = step.daemon, step.name
        if key not in self._profilers:
            self._profilers[key] = Profiler(step.daemon.pid,
                                            step.daemon.host.directory / f"{step.name}.perf")
        return self._profilers[key]

    def together(self, *steps: Step, spinning: bool = False) -> list[Cost]:
        """Runs steps of different daemons at once and on one processor, where the machine's
        changing speed affects them alike. Daemons that are `spinning` need not become idle.
        """
        with ExitStack() as stack:
            for step in steps:
                if len(steps) > 1:
                    for thread in os.listdir(f"/proc/{step.daemon.pid}/task"):
                        os.sched_setaffinity(int(thread), [max(os.sched_getaffinity(0))])
                if self.profile and step.name:
                    stack.enter_context(self._profiler(step).recording())
            before = [step.daemon.processor_time() for step in steps]
            with ThreadPoolExecutor(len(steps)) as threads:
                for action in [threads.submit(step.action) for step in steps]:
                    action.result()
            after = finish(steps, spinning)
        return [Cost(end - start, {peer: peer.commit() for peer in step.daemon.peers})
                for step, start, end in zip(steps, before, after)]

    def run(self, step: Step) -> Cost:
        return self.together(step)[0]

    def settle(self, *daemons: Daemon) -> None:
        finish([Step(daemon, lambda: None) for daemon in daemons], False)
