# SPDX-License-Identifier: GPL-2.0-or-later
"""Compares our FRR with unpatched FRR, which runs beside it with peers of its own."""
import subprocess
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import Callable, Collection

from lab.bgp.families import Family, Key
from lab.paths import UNPATCHED
from lab.wait import wait_for
from soak.configuration import Configuration, without_limits
from soak.excuses import excusing_repairs
from soak.holdings import (NOTHING, Difference, Holdings, before_and_after_walk, differences,
                           holdings)
from soak.plan import AS, Neighbor, Step
from soak.world import World, keep_tables, rest

ADDRESS = "10.0.0.3"
DEFAULTS = "0.0.0.0/0", "::/0"
# Timers can make either router send a short-lived route, so an excess must show in each run.
COUNTINGS = 3
# For each fresh start that judges a difference. A busy machine may need the second.
COALESCE_TIMES = 1400, 6000

Where = tuple[Neighbor, Family]
Sent = dict[Where, Counter[Key]]
Excesses = dict[tuple[int, Neighbor, Family], str]  # by the number of the step


@dataclass(frozen=True)
class State:
    config: Configuration
    held: Holdings  # by our FRR's peers
    due: Holdings  # by unpatched FRR's

    def can_count(self, where: Where) -> bool:
        """Whether both routers agree there, and no scanner sends at a time of its own."""
        return (where in self.held and where in self.due
                and self.held[where].routes == self.due[where].routes
                and not self.config.has(*where, "advertise-map"))


def take_sent(world: World, config: Configuration) -> Sent:
    """The prefixes announced or withdrawn since the last call.

    Left out are a peer's own, and the route of default-originate, which a timer repeats. So are
    routes between eBGP peers: their next hop depends on which subgroup has outlived a merge.
    """
    sent: Sent = defaultdict(Counter)
    external = {str(neighbor.asn) for neighbor in world.speakers} - {str(AS)}
    for neighbor, speaker in world.speakers.items():
        own = {key for source, _, key in world.ever_offered if source is neighbor}
        originated = {family for family in neighbor.families
                      if config.has(neighbor, family, "default-originate")}
        for update in speaker.take():
            announced = [each for each in update.announced if neighbor.asn == AS
                         or external.isdisjoint(each[-1].as_path.split())]
            for family, key, *_ in [*update.withdrawn, *announced]:
                prefix = key[0] if speaker.gets_path_ids(family) else key
                if prefix not in own and not (family in originated and prefix in DEFAULTS):
                    sent[neighbor, family][prefix] += 1
    return sent


def sessions(*worlds: World) -> list[int]:
    return [speaker.sessions for world in worlds for speaker in world.speakers.values()]


class Baseline:
    """`note` is told of each difference that is not a failure."""

    def __init__(self, ours: World, note: Callable[[str], None]):
        assert (UNPATCHED / "sbin/bgpd").exists(), f"{UNPATCHED} has no unpatched FRR"
        router = ours.lab.router("unpatched", ADDRESS, "", module=False, start=False,
                                 root=UNPATCHED)
        self.ours, self.note = ours, note
        self.theirs = World(ours.lab, ours.plan, router, audited=False)
        self.theirs.ever_offered = ours.ever_offered
        self.first_offers = {each: dict(routes) for each, routes in ours.offers.items()}
        self.first_taken_out = set(ours.taken_out)

    def _has_crashed(self) -> bool:
        try:
            return bool(self.theirs.router.daemons["bgpd"].wait(2))
        except (KeyError, subprocess.TimeoutExpired):
            return False

    def _kill(self) -> None:
        """How unpatched FRR ends is not under test."""
        daemons = self.theirs.router.daemons
        while daemons:
            daemon = daemons.popitem()[1]
            daemon.kill()
            daemon.wait()

    def _start(self, config: Configuration, suppressed: Collection[tuple[str, Key]] = ()) -> None:
        """A fresh start has no penalties, so its peers leave out the routes in `suppressed`."""
        self._kill()
        offers = {neighbor: {(family, key): options for (family, key), options in routes.items()
                             if (neighbor.address, key) not in suppressed}
                  for neighbor, routes in self.ours.offers.items()}
        self.theirs.copy_peers(offers, self.ours.taken_out)
        self.theirs.start(without_limits(config.text))

    def _start_without_history(self, config: Configuration, suppressed: Collection[tuple[str, Key]],
                               milliseconds: int) -> None:
        """Announces nothing until every peer has had the time to send its routes."""
        self._start(config, suppressed)
        router = self.theirs.router
        router.configure(f"router bgp {AS}", f"coalesce-time {milliseconds}")
        rest(self.theirs, scans=0)
        wait_for(lambda: "subgroup_coalesce_timer" not in router.show("show event timers"))
        router.configure(f"router bgp {AS}", "coalesce-time 10")
        rest(self.theirs)

    def _due(self, config: Configuration) -> Holdings:
        return holdings(self.theirs, Configuration(without_limits(config.text)))

    def _start_both(self, config: Configuration) -> None:
        self.ours.copy_peers(self.first_offers, self.first_taken_out)
        self.ours.start(config.text)
        self._start(config)
        rest(self.ours, self.theirs)

    def _unexcused(self, held: Holdings, config: Configuration) -> list[Difference]:
        left, due = [], self._due(config)
        for found in differences(held, due):
            where = found.neighbor, found.family
            repairs = excusing_repairs(config, *where, held.get(where, NOTHING),
                                       due.get(where, NOTHING))
            for repair in repairs:
                self.note(f"{repair} excuses {found.where}")
            if not repairs:
                left.append(found)
        return left

    def _judge(self, held: Holdings, config: Configuration, when: str) -> bool:
        """Fails unless unpatched FRR agrees, now or after a fresh start. Returns whether now."""
        first = left = self._unexcused(held, config)
        suppressed = self.theirs.suppressed() if left else set()
        for milliseconds in COALESCE_TIMES:
            if left:
                self._start_without_history(config, suppressed, milliseconds)
                again = {found.where: found for found in self._unexcused(held, config)}
                left = [again[found.where] for found in left if found.where in again]
        assert not left, f"{when}, ours differs from unpatched FRR for {left[0]}"
        if first:
            self.note(f"{when}, unpatched FRR needed a fresh start to agree for {first[0].where}")
        return not first

    def _take(self, step: Step) -> None:
        self.ours.take(step)
        if step.action == "configure":
            head, lines = step.arguments
            step = replace(step, arguments=(head, [without_limits(line) for line in lines]))
        self.theirs.take(step)
        rest(self.ours, self.theirs, scans=0)

    def _state(self, config: Configuration) -> State:
        return State(config, holdings(self.ours, config), self._due(config))

    def _take_and_count(self, step: Step, config: Configuration) -> tuple[State, dict[Where, str]]:
        """Returns the state after the step, and where our FRR sent more than unpatched FRR."""
        worlds = self.ours, self.theirs
        before, old_sessions = self._state(config), sessions(*worlds)
        for world in worlds:
            take_sent(world, config)
        self._take(step)
        if step.action in ("configure", "leave"):
            config = Configuration(self.ours.router.running_config())
        sent, allowed = (take_sent(world, config) for world in worlds)
        after = self._state(config)

        if sessions(*worlds) != old_sessions:  # peers that return race with each other
            return after, {}
        return after, {
            where: f"{step.text}, ours sends {where[0].address} {sent[where].total()} "
                   f"prefixes of {where[1].name} and unpatched FRR {allowed[where].total()}; "
                   f"the surplus has {list(sent[where] - allowed[where])[:3]}"
            for where in after.held if before.can_count(where) and after.can_count(where)
            and sent[where].total() > allowed[where].total()}

    def _single_steps(self, steps: list[Step], config: Configuration) -> Excesses:
        """Both routers take each step at rest. Returns where ours sent more."""
        excesses: Excesses = {}
        for number, step in enumerate(steps):
            after, found = self._take_and_count(step, config)
            excesses.update({(number, *where): text for where, text in found.items()})
            config = after.config

            # Scans are slow, so a neighbor with an advertise-map is judged after the last step.
            if step is steps[-1] or not all(config.has(each.neighbor, each.family, "advertise-map")
                                            for each in self._unexcused(after.held, config)):
                rest(self.ours, self.theirs)
                agreed = self._judge(holdings(self.ours, config), config, step.text)
                if not agreed and "dampening" in config.text:
                    break  # the fresh start has lost the penalties
        return excesses

    def _compare(self, worn: list[Holdings], config: Configuration, steps: list[Step]) -> None:
        self._start_both(config)
        fresh = before_and_after_walk(self.ours, config)
        for held in fresh:
            self._judge(held, config, "after a fresh start")
        for held in worn:
            self._judge(held, config, "after the racing steps")
        # Where unpatched FRR is excused, our own fresh start is still a judge.
        for found in differences(worn[0], fresh[0]):
            assert worn[0][found.neighbor, found.family].limit, (
                f"a fresh start differs for {found}")

        excesses = self._single_steps(steps, config)
        for _ in range(COUNTINGS - 1):
            if excesses:
                self._start_both(config)
                again = self._single_steps(steps[:max(key[0] for key in excesses) + 1], config)
                excesses = {key: text for key, text in excesses.items() if key in again}
        assert not excesses, next(iter(excesses.values()))

    def compare(self, worn: list[Holdings], config: Configuration, steps: list[Step]) -> bool:
        """`worn` is what our FRR's peers held under `config`, and `steps` are the single steps.

        Returns False if unpatched FRR crashed. Our peers then offer what they did before.
        """
        try:
            self._compare(worn, config, steps)
            return True
        except (AssertionError, OSError):
            if not self._has_crashed():
                self.ours.lab.check()
                keep_tables(self.ours, "fresh")
                keep_tables(self.theirs, "fresh")
                raise
            self.note("unpatched FRR crashed, so our own fresh start is the judge")
            self.ours.copy_peers(self.first_offers, self.first_taken_out)
            return False
        finally:
            self._kill()
