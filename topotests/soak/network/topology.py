# SPDX-License-Identifier: GPL-2.0-or-later
"""Draws a random network: ASes with hierarchies of reflectors, their borders, two controllers."""
import itertools
from dataclasses import dataclass
from random import Random
from typing import Iterator

FIRST_AS, CONFEDERATION = 65001, 64000


@dataclass(frozen=True, order=True)
class Node:
    number: int
    role: str  # "pe", "rr" or "controller"
    asn: int
    cluster: int = 0  # of a reflector; two may share one
    confederated: bool = False

    def __repr__(self) -> str:
        return f"{self.role}{self.number}"

    @property
    def address(self) -> str:
        return f"10.0.0.{self.number}"


@dataclass(frozen=True)
class Link:
    """A session. If `reflected`, `upper` is a reflector and `lower` is its client."""
    upper: Node
    lower: Node
    reflected: bool = False
    dynamic: bool = False  # `upper` knows `lower` by a listen range alone
    constrained: bool = True  # the session has RT Constraint

    def __repr__(self) -> str:
        return f"{self.upper}{'>' if self.reflected else '-'}{self.lower}"

    @property
    def ends(self) -> tuple[Node, Node]:
        return self.upper, self.lower

    @property
    def internal(self) -> bool:
        return self.upper.asn == self.lower.asn

    @property
    def carries_vpn(self) -> bool:
        return all(end.role != "controller" for end in self.ends)

    def other(self, end: Node) -> Node:
        return self.lower if end == self.upper else self.upper

    def is_client(self, end: Node) -> bool:
        return self.reflected and end == self.lower


class Topology:
    """6 to 10 routers, at least two of them PEs, and two controllers.

    A `deep` one spends its routers on levels of reflectors, which can hide a membership.
    """

    def __init__(self, random: Random, deep: bool):
        self.random, self.deep = random, deep
        self.nodes: list[Node] = []
        self.links: list[Link] = []
        while len(self.having("pe")) < 2:
            self._draw(random.choice([8, 9, 10] if deep else [6, 6, 7, 7, 8, 8, 9, 10]))

    def having(self, role: str) -> list[Node]:
        return [node for node in self.nodes if node.role == role]

    def links_of(self, node: Node) -> list[Link]:
        return [link for link in self.links if node in link.ends]

    def is_stub(self, node: Node) -> bool:
        """A PE that passes no route on: all its sessions are with its reflectors."""
        return node.role == "pe" and all(link.is_client(node) for link in self.links_of(node))

    def _chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def _draw(self, size: int) -> None:
        self.nodes, self.links = [], []
        self._clusters: list[list[Node]] = []  # reflectors that have the same clients
        # Router IDs break ties, so they must not follow the hierarchy.
        self._numbers = iter(self.random.sample(range(1, size + 3), size + 2))
        self._listening, self._migrating = self._chance(0.4), self._chance(0.2)
        tops = [self._two_arms(size)] if self.deep else self._ases(size)
        home = self.random.choice(tops)
        for _ in range(2):
            above = home if self._chance(0.5) else self.random.choice(tops + self._clusters)
            controller = self._node("controller", above[0].asn, above[0].confederated)
            for each in above if self._chance(0.5) else [self.random.choice(above)]:
                self.links.append(Link(each, controller, reflected=each.role == "rr"))

    def _ases(self, size: int) -> list[list[Node]]:
        """Returns the routers at the top of each AS."""
        sizes = self._split(size, self.random.choice([1, 1, 2, 2, 3, 3, 4]))
        members = self.random.randint(2, len(sizes)) if sizes[1:] and self._chance(0.35) else 0
        tops = [self._branch(each, FIRST_AS + index, index < members, 0)
                for index, each in enumerate(sizes)]
        self._join_ases(len(sizes))
        return tops

    def _two_arms(self, size: int) -> list[Node]:
        """One reflector above two arms. An arm is a chain of single or paired ones, and a PE."""
        top = [self._node("rr", FIRST_AS, False)]
        for left in (size - 3) // 2, (size - 2) // 2:
            above = top
            while above[0].role == "rr":
                level = [self._node("rr" if left else "pe", FIRST_AS, False)]
                if left > 1 + (above is top) and self._chance(0.7):
                    level.append(self._node("rr", FIRST_AS, False,
                                            level[0].cluster * self._chance(0.3)))
                for upper, lower in itertools.product(above, level):
                    self._link(upper, lower, reflected=True)
                self._clusters.append(above)
                above, left = level, left - len(level)
        return top

    def _split(self, total: int, parts: int) -> list[int]:
        cuts = [0, *sorted(self.random.sample(range(1, total), min(parts, total) - 1)), total]
        return [end - start for start, end in zip(cuts, cuts[1:])]

    def _node(self, role: str, asn: int, confederated: bool, cluster: int = 0) -> Node:
        number = next(self._numbers)
        self.nodes.append(Node(number, role, asn, cluster or number * (role == "rr"), confederated))
        return self.nodes[-1]

    def _link(self, upper: Node, lower: Node, reflected: bool = False) -> None:
        self.links.append(Link(upper, lower, reflected,
                               dynamic=reflected and self._listening and self._chance(0.7),
                               constrained=not (self._migrating and self._chance(0.2))))

    def _branch(self, size: int, asn: int, confederated: bool, depth: int) -> list[Node]:
        """Adds `size` routers, and returns those at their top, which are to be clients above."""
        if size == 1 or size == 2 and not depth and self._chance(0.5):
            top = [self._node("pe", asn, confederated) for _ in range(size)]
        else:
            top = [self._node("rr", asn, confederated)]
            if size > 2 and self._chance(0.75):
                top.append(self._node("rr", asn, confederated, top[0].cluster * self._chance(0.5)))
            self._clusters.append(top)
            below = size - len(top)
            branches = below if depth == 2 else self.random.choice([1, 2, 2, 2, 3])
            for each in self._split(below, branches):
                for upper, lower in itertools.product(
                        top, self._branch(each, asn, confederated, depth + 1)):
                    self._link(upper, lower, reflected=True)
        if len(top) == 2 and (not depth or self._chance(0.5)):
            self._link(top[0], top[1])
        return top

    def _neighboring_ases(self, count: int) -> Iterator[tuple[int, int]]:
        yield from zip(range(count), range(1, count))
        if count > 2 and self._chance(0.7):
            yield count - 1, 0

    def _join_ases(self, count: int) -> None:
        """A chain or a ring. Most borders have two sessions."""
        for pair in self._neighboring_ases(count):
            choices = list(itertools.product(*(
                [node for node in self.nodes if node.asn == FIRST_AS + each] for each in pair)))
            for left, right in self.random.sample(choices, min(len(choices),
                                                               1 + self._chance(0.8))):
                self._link(left, right)

    def feeders(self) -> dict[Node, list[Node]]:
        """For each router, neighbors that are sure to give it every policy that they hold.

        The feeders form no cycle. With `send-only` on all other sessions, an End-of-RIB from any
        neighbor that may send policies therefore means that the policies have come.
        """
        found: dict[Node, list[Node]] = {each: [] for each in self.having("controller")}
        upstream = {each: {each} for each in found}
        sessions = {frozenset(link.ends): link for link in self.links}

        def passes(source: Node, middle: Node, target: Node) -> bool:
            first, second = (sessions[frozenset((middle, end))] for end in (source, target))
            return (not first.internal or not second.internal or first.is_client(source)
                    or second.is_client(target))

        def may_loop(feeder: Node, target: Node) -> bool:
            if target.cluster and target.cluster in {each.cluster for each in upstream[feeder]}:
                return True
            # Whether any path of the feeder's has been in the target's AS, and has left it.
            return feeder.asn != target.asn and any(
                each.asn == target.asn
                or each.confederated and target.confederated and not feeder.confederated
                for each in upstream[feeder])

        for _ in self.nodes:
            for node in sorted(set(self.nodes) - set(found)):
                others = (link.other(node) for link in self.links_of(node))
                if usable := [each for each in others if each in found and not may_loop(each, node)
                              and all(passes(source, each, node) for source in found[each])]:
                    found[node] = usable
                    upstream[node] = {node}.union(*(upstream[each] for each in usable))
        return {node: found.get(node, []) for node in self.nodes}
