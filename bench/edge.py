# SPDX-License-Identifier: GPL-2.0-or-later
"""An edge router with a full table, and the policies that the benchmarks send it."""
from contextlib import contextmanager
from typing import Iterable, Iterator, NamedTuple, Optional

from bench.daemons import Frr
from bench.meter import Cost, Meter, Step, sending
from bench.peer import Changes, Peer
from bench.tables import exported, internet, nlri
from lab.bgp.attributes import encode_attributes
from lab.bgp.families import IPV4, RPD
from lab.bgp.messages import announcement, withdrawal
from lab.bgp.rpd import ANY_PEER


class Policies(NamedTuple):
    updates: bytes
    withdrawals: bytes
    meds: dict[int, int]  # what they set, by the route's index in the table

    def changes(self) -> Changes:
        return {nlri(index): exported(index, med) for index, med in self.meds.items()}

    def reversal(self) -> Changes:
        return {nlri(index): exported(index) for index in self.meds}


def policies(containers: Iterable[bytes], meds: dict[int, int], peer: str = ANY_PEER) -> Policies:
    """They get distinguishers from 1 up."""
    updates, keys = [], []
    for distinguisher, each in enumerate(containers, 1):
        keys.append(RPD.encode((distinguisher, peer), None))
        updates.append(announcement(RPD, keys[-1],
                                    encode_attributes(local_pref=100, containers=each), b""))
    withdrawals = (withdrawal(RPD, b"".join(keys[at:at + 100])) for at in range(0, len(keys), 100))
    return Policies(b"".join(updates), b"".join(withdrawals), meds)


class Edge:
    """It has its table from an iBGP peer, and its policies from a controller."""

    def __init__(self, meter: Meter, daemon: Frr, size: int):
        self.meter, self.daemon, self.size = meter, daemon, size
        self.table = internet(size)
        self.source = daemon.peer("source", [IPV4])
        self.controller = daemon.peer("source", [RPD], 1)
        self.neighbor: Optional[Peer] = None
        self._sessions = 0
        meter.run(sending(daemon, self.source, self.table.updates, {}))

    def connection(self, held: Optional[Policies] = None, name: str = "") -> Step:
        """The eBGP neighbor comes up, and is sent the table."""
        self._sessions += 1
        self.neighbor = self.daemon.peer("external", [IPV4], self._sessions % 200, connect=False)
        expected = {**self.table.expected, **(held.changes() if held else {})}
        return Step(self.daemon, self.neighbor.connect, {self.neighbor: expected}, name)

    def connect(self, held: Optional[Policies] = None, name: str = "") -> Cost:
        return self.meter.run(self.connection(held, name))

    def disconnect(self) -> None:
        assert self.neighbor
        self.daemon.drop(self.neighbor)
        self.neighbor = None
        self.meter.settle(self.daemon)

    def _tell(self, updates: bytes, changes: Changes, name: str) -> Cost:
        return self.meter.run(sending(self.daemon, self.controller, updates,
                                      {self.neighbor: changes} if self.neighbor else {}, name))

    def announce(self, sent: Policies, name: str = "") -> Cost:
        return self._tell(sent.updates, sent.changes(), name)

    def withdraw(self, held: Policies) -> Cost:
        return self._tell(held.withdrawals, held.reversal(), "")


@contextmanager
def edge_router(meter: Meter, size: int, config: str = "") -> Iterator[Edge]:
    with meter.running(Frr(meter.lab, "edge", config=config)) as daemon:
        yield Edge(meter, daemon, size)
