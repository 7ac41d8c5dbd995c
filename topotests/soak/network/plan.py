# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns a seed into a network, its first state, and steps."""
import random
from dataclasses import dataclass
from typing import Any, Callable, Sequence, TypeVar

from soak.network.state import (POLICY_NUMBERS, STANDING, TARGETS, VRFS, Design, Policy, State,
                                Vrf)
from soak.network.topology import Link, Node, Topology

T = TypeVar("T")


@dataclass(frozen=True)
class Step:
    """`action` is "rest", "outage" or a method of World. Any step can be left out."""
    action: str
    arguments: tuple[Any, ...] = ()

    @property
    def text(self) -> str:
        return " ".join([self.action.replace("_", " "), *map(str, self.arguments)])


class Plan:
    def __init__(self, seed: int, rounds: int = 3, length: int = 10):
        self.seed, self.random = seed, random.Random(seed)
        self.topology = topology = Topology(self.random, deep=seed % 8 == 7)
        self.pes, self.controllers = topology.having("pe"), tuple(topology.having("controller"))
        # The controllers' choices have a source of their own, and so change no other of a seed.
        self._twins = twins = random.Random(f"controllers {seed}")
        graceful, delayed = self._chance(0.5), self._chance(0.5)
        self.design = Design(
            graceful_restart=graceful, update_delay=delayed,
            # Beside a listen range, this setting holds the memberships' End-of-RIB for minutes.
            preserves_state=(graceful and self._chance(0.5)
                             and not any(link.dynamic for link in topology.links)),
            peer_groups=self._chance(0.5), bitmask_constraint=self._chance(0.5),
            crawl=self._chance(0.3),
            metadata=twins.random() < 0.6, redundancy_groups=twins.random() < 0.6,
            preferences={each: twins.choice([100, 50, 200]) for each in self.controllers},
            feeders=topology.feeders() if self._chance(0.7 if graceful or delayed else 0.3)
            else None)
        # A default membership brings every route, and so would hide the loss of any other. Most
        # seeds therefore have none, nor a bitmask target, which can cause one.
        self._defaults = self._chance(0.35)
        self._target_weights = 8, 3, 1, 1, 3 * self._chance(0.3)
        self._vrfs = {(node, name): self._vrf() for node in self.pes for name in VRFS}
        self._wanting_all = {node for node in self.pes if self._defaults and self._chance(0.5)}

        # The first imports overlap most, and a deep network has few PEs.
        self.steps = [Step("rest")] * topology.deep
        for _ in range(rounds):
            self._add_round(length)
            if (graceful or delayed) and self._chance(0.5):
                self.steps.append(self._outage(
                    self._way_to(self.random.choice(self.pes)) if self._chance(0.5)
                    else self._some(topology.nodes, 4)))
        if self._chance(0.25):
            self.steps.append(self._outage(tuple(topology.nodes)))

    def first_state(self) -> State:
        return State(vrfs=dict(self._vrfs), policies={STANDING: Policy(self.controllers)},
                     wanting_all=set(self._wanting_all))

    @property
    def summary(self) -> str:
        design, nodes = self.design, self.topology.nodes
        traits = {f"{len(nodes) - 2} routers": True,
                  f"{len({node.asn for node in nodes})} AS": True,
                  "deep": self.topology.deep,
                  "confederation": any(node.confederated for node in nodes),
                  "listen ranges": any(link.dynamic for link in self.topology.links),
                  "graceful restart": design.graceful_restart, "update-delay": design.update_delay,
                  "send-only": design.feeders is not None, "crawl": design.crawl,
                  "metadata": design.metadata, "redundancy groups": design.redundancy_groups}
        return ", ".join(name for name, present in traits.items() if present)

    @property
    def description(self) -> str:
        lines = []
        for node in self.topology.nodes:
            lines.append(f"{node}: AS {node.asn}" + " (member)" * node.confederated
                         + f", cluster {node.cluster}" * bool(node.cluster)
                         + f", local-preference {self.design.preferences.get(node)}"
                         * (node in self.controllers)
                         + ", default membership" * (node in self._wanting_all)
                         + "".join(f", {name} {vrf}" for (owner, name), vrf in self._vrfs.items()
                                   if owner == node))
        links = (f"{link}" + " (range)" * link.dynamic + " (unconstrained)" * (not link.constrained)
                 for link in self.topology.links)
        return "\n  ".join([*lines, f"sessions, with > toward a client: {', '.join(links)}"])

    def _chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def _some(self, items: Sequence[T], most: int) -> tuple[T, ...]:
        return tuple(self.random.sample(items, self.random.randint(1, min(most, len(items)))))

    def _vrf(self) -> Vrf:
        export, *imports = self.random.choices(TARGETS, self._target_weights,
                                               k=self.random.choice([1, 2, 2, 2, 3]))
        return Vrf(tuple(sorted(set(imports))), export, tuple(sorted(self._some(range(1, 4), 3))))

    def _policy(self) -> Policy:
        return Policy(tuple(sorted(self._some(self.controllers, 2))),
                      self.random.choice([None, 10, 20]),
                      tuple(sorted(self._some(self.pes, 3))) if self._chance(0.5) else (),
                      dissenter=self._twins.choice([None, *self.controllers]),
                      has_trial=self._twins.random() < 0.3,
                      lifetime=self._twins.choice([0, 0, 0, 0, 1, 3]),
                      both=self._twins.random() < 0.4)

    def _add_round(self, length: int) -> None:
        """Steps that race, and then a rest."""
        choice, nodes, links = self.random.choice, self.topology.nodes, self.topology.links
        numbers = [each for each in POLICY_NUMBERS if each != STANDING]
        clusters = [node.cluster for node in self.topology.having("rr")]
        configured = [link for link in links if not link.dynamic]
        kinds: list[tuple[float, Callable[[], Step]]] = [
            (8, lambda: Step("set_vrf", (choice(self.pes), choice(VRFS), self._vrf()))),
            (4, lambda: Step("set_policy", (choice(numbers), self._policy()))),
            (1, lambda: Step("withdraw_policy", (choice(numbers),))),
            (2 * self._defaults, lambda: Step("toggle_default_membership", (choice(self.pes),))),
            (1 * bool(clusters), lambda: Step("renumber_cluster", (choice(clusters),))),
            (1, lambda: Step("toggle_drain", (choice(nodes),))),
            (1, lambda: Step("toggle_shutdown", (choice(configured),))),
            (1, lambda: Step("clear", (choice(links), choice(["", "", "soft"])))),
            (2, lambda: Step("cut", self._some(links, 3))),
            (1, lambda: Step("mend")),
            (1, lambda: Step("kill", self._some(nodes, 3))),
            (0.3, lambda: Step("stop", (choice(nodes),))),
            (1, lambda: Step("revive"))]
        weights, makers = zip(*kinds)
        self.steps += [make() for make in self.random.choices(makers, weights, k=length)]
        if self._chance(0.5):
            self.steps += [Step("mend"), Step("revive")]
        self.steps.append(Step("rest"))

    def _way_to(self, node: Node) -> tuple[Node, ...]:
        """The router, and all through which its policies come."""
        feeders, found = self.topology.feeders(), [node]
        for each in found:
            found += [feeder for feeder in feeders[each] if feeder not in found]
        return tuple(found)

    def _outage(self, nodes: tuple[Node, ...]) -> Step:
        """Only graceful restart hides a lost link, so only then are links among what fails."""
        failing: list[Node | Link] = [*nodes]
        if self.design.graceful_restart and self._chance(0.5):
            failing += self._some(self.topology.links, 2)
        self.random.shuffle(failing)
        # A controller that is the last to return shows best whether the others wait.
        if self._chance(0.7):
            failing.sort(key=lambda each: each in self.controllers)
        return Step("outage", tuple(failing))
