# SPDX-License-Identifier: GPL-2.0-or-later
"""The daemons under test, their peers, and their processor time and memory."""
import re
import time
from pathlib import Path
from typing import Optional, Sequence

from bench.peer import Peer
from bench.tables import LOCAL_AS, NEXT_HOP
from lab.bgp.families import IPV4, RPD, Family
from lab.gobgp import NEW, GoBgp
from lab.host import Host
from lab.network import Lab

# Each kind of peer has a /22 of the LAN, and a peer group of that name.
SUBNETS = {"source": 4, "external": 8, "client": 12, "alone": 16}
MEMORY_TYPE = re.compile(r"^.*: +\d+ +\S* +(\d+) +\d+ +(\d+)$", re.M)
EVENT = re.compile(r"^ *\d+ +[\d.]+ +\d+ +\d+ +(\d+) .* (\w+)$", re.M)


def peer_address(kind: str, number: int) -> str:
    return f"10.0.{SUBNETS[kind] + number // 250}.{number % 250 + 1}"


def free_address(lab: Lab) -> str:
    return f"10.0.0.{len(lab.hosts) + 1}"


class Daemon:
    HOLD_TIME = 0  # so that no KEEPALIVE is counted

    def __init__(self, lab: Lab, host: Host, pid: int):
        self.lab, self.host, self.pid = lab, host, pid
        self.peers: list[Peer] = []
        lab.lan.ip(f"address replace {NEXT_HOP}/16 dev lan",
                   *(f"route replace local 10.0.{subnet}.0/22 dev lo"
                     for subnet in SUBNETS.values()))

    def __repr__(self) -> str:
        return self.host.name

    def peer(self, kind: str, families: Sequence[Family], number: int = 0,
             connect: bool = True, hold_time: int = 0, make: type[Peer] = Peer,
             asn: int = 0) -> Peer:
        address = peer_address(kind, number)
        peer = make(lambda: self.lab.lan.socket(address), address,
                    asn or (65001 + number if kind == "external" else LOCAL_AS),
                    self.host.address, families, identifier=address, next_hops=(address, ""),
                    hold_time=hold_time or self.HOLD_TIME)
        self.peers.append(peer)
        if connect:
            peer.connect()
        return peer

    def drop(self, peer: Peer) -> None:
        self.peers.remove(peer)
        peer.close()

    def processor_time(self) -> float:
        """Of all threads, user and system, from the clock that clock_getcpuclockid(3) names."""
        return time.clock_gettime(~self.pid << 3 | 2)

    def resident_bytes(self) -> int:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return 1024 * int(status.partition("VmRSS:")[2].split()[0])

    def end(self) -> None:
        """At once: freeing a full table in good order would take as long as loading it."""
        for process in self.host.processes:
            process.kill()
            process.wait()
        for peer in self.peers:
            peer.close()


class Frr(Daemon):
    """bgpd with a peer group for each kind of peer. Sources also send policies."""

    def __init__(self, lab: Lab, name: str, families: Sequence[Family] = (IPV4, RPD), *,
                 module: bool = True, config: str = "", output_limit: Optional[int] = 10_000_000):
        # bgpd leaves the end of a burst unread past its input limit, and spins at its output limit.
        lines = ["bgp input-queue-limit 10000000",
                 f"bgp output-queue-limit {output_limit}" if output_limit else "",
                 f"router bgp {LOCAL_AS}", " no bgp default ipv4-unicast", " bgp listen limit 2000"]
        for kind, subnet in SUBNETS.items():
            relation = "external" if kind == "external" else "internal"
            lines += [f" neighbor {kind} peer-group", f" neighbor {kind} remote-as {relation}",
                      f" bgp listen range 10.0.{subnet}.0/22 peer-group {kind}"]
        for family in families:
            lines.append(f" address-family {family.name}")
            lines += [f"  neighbor {kind} activate" for kind in SUBNETS]
            lines += [f"  neighbor {kind} route-reflector-client" for kind in ("client", "alone")]
            lines.append(" exit-address-family")
        self.router = lab.router(f"{name}{len(lab.hosts) + 1}", free_address(lab),
                                 "\n".join([*lines, config]), module=module, bgpd_options=["-n"])
        self.router.audited = False  # a row that wants an audit measures one
        super().__init__(lab, self.router, self.router.daemons["bgpd"].pid)

    def allocated_bytes(self) -> int:
        """Of all memory types. Unlike the resident size, it falls when memory is freed."""
        return sum(int(now) for now, _ in MEMORY_TYPE.findall(self.router.show("show memory")))

    def peak_allocated_bytes(self) -> int:
        """The sum of each type's own peak."""
        return sum(int(most) for _, most in MEMORY_TYPE.findall(self.router.show("show memory")))

    def forget_events(self) -> None:
        self.router.show("clear event cpu")

    def longest_event(self) -> tuple[float, str]:
        """The processor time and name of the main thread's longest event since forget_events()."""
        main = self.router.show("show event cpu").split("Showing statistics for pthread")[1]
        return max((int(micros) / 1e6, name) for micros, name in EVENT.findall(main))

    def event_seconds(self, name: str) -> float:
        """The processor time of all the events with this name since forget_events()."""
        rows = map(str.split, self.router.show("show event cpu").splitlines())
        return max((float(row[1]) / 1000 for row in rows if row[-1:] == [name]), default=0)

    def end(self) -> None:
        self.router.check()
        self.router.daemons.clear()
        super().end()


class Go(Daemon):
    """The newer GoBGP as a reflector of VPNv4 routes, with RT Constraint."""
    HOLD_TIME = 90  # with none, its writes time out at once

    def __init__(self, lab: Lab, clients: int):
        addresses = [peer_address("client", number) for number in range(clients)]
        gobgp = GoBgp(lab, f"gobgp{len(lab.hosts) + 1}", free_address(lab), LOCAL_AS,
                      dict.fromkeys([peer_address("source", 0), *addresses], LOCAL_AS),
                      ["l3vpn-ipv4-unicast", "rtc"], addresses, NEW)
        super().__init__(lab, gobgp.host, gobgp.process.pid)
