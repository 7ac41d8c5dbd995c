# SPDX-License-Identifier: GPL-2.0-or-later
"""One router without the module, neighbors that send it routes, and two neighbors that get them.

To keep changes in a subgroup's queues for as long as a test needs, stall() fills a neighbor's
connection with IPv6 routes. bgpd then polls that connection without a pause, so that the lab does
not settle: until release(), catch_up() is the barrier.
"""
import itertools
import re
from typing import Any, Sequence

from lab.bgp.attributes import attribute
from lab.bgp.families import IPV4, IPV6, Family, Key
from lab.network import Lab
from lab.speaker import Speaker
from lab.wait import wait_for

SOURCES = "10.0.1.1", "10.0.1.2", "10.0.1.3"
A, B = "10.0.2.1", "10.0.2.2"
P, Q, R, S = (f"20.0.{n}.0/24" for n in range(1, 5))
DEFAULT = "0.0.0.0/0"
UNKNOWN_ATTRIBUTE = 250


def announce_bulky(source: Speaker, family: Family, keys: Sequence[Key]) -> None:
    """Each of these routes takes an UPDATE of 3 kB."""
    for med, key in enumerate(keys):
        source.announce(family, key, med=med, raw=attribute(UNKNOWN_ATTRIBUTE, bytes(3000)))


class Announcer:
    """A reflector in AS 65000. A and B are its clients too, unless they are `external`.

    `settings` are lines for the address family, `instance` for `router bgp`, and `top` precedes it.
    """

    def __init__(self, lab: Lab, settings: str = "", *, family: Family = IPV4, instance: str = "",
                 top: str = "", external: bool = False):
        self.lab, self.family = lab, family
        self._ases = dict.fromkeys([*SOURCES, A, B], 65000)
        if external:
            self._ases.update({A: 65001, B: 65002})
        lines = [top, "router bgp 65000", "no bgp default ipv4-unicast", "bgp suppress-duplicates"]
        for address, asn in self._ases.items():
            lines += [f"neighbor {address} remote-as {asn}", f"neighbor {address} passive"]
        lines += [*(f"neighbor {address} solo" for address in SOURCES), instance]
        for each in IPV6, family:
            lines.append(f"address-family {each.name}")
            for address, asn in self._ases.items():
                lines.append(f"neighbor {address} activate")
                if asn == 65000:
                    lines.append(f"neighbor {address} route-reflector-client")
        self.router = lab.router("r1", "10.0.0.1", "\n".join([*lines, settings]), module=False)
        # With buffers that do not grow, 200 kB fill a connection.
        self.router.run("sysctl", "-qw", "net.ipv4.tcp_wmem=4096 16384 16384")
        lab.lan.run("sysctl", "-qw", "net.ipv4.tcp_rmem=4096 131072 131072")
        self._markers = itertools.count(1)
        self.source = self.connect(SOURCES[0])

    def connect(self, address: str, **options: Any) -> Speaker:
        return self.lab.speaker(address, self._ases[address], self.router, [self.family, IPV6],
                                **options)

    def join(self, address: str, **options: Any) -> Speaker:
        """Connects a neighbor, and waits until it has been sent the table."""
        speaker = self.connect(address, **options)
        self.lab.forget()
        return speaker

    def join_both(self, **options: Any) -> tuple[Speaker, Speaker]:
        """A and B, in one subgroup."""
        both = self.connect(A, **options), self.connect(B, **options)
        self.lab.forget()
        assert self.subgroup(A) == self.subgroup(B)
        return both

    def subgroup(self, address: str) -> int:
        families = self._neighbor(address)["addressFamilyInfo"]
        return int(next(each["subGroupId"] for name, each in families.items()
                        if name != "ipv6Unicast"))

    def configure(self, *lines: str) -> None:
        """Lines for the address family."""
        self.router.configure("router bgp 65000", f"address-family {self.family.name}", *lines)

    def held(self, speaker: Speaker) -> set[Key]:
        """The routes that a neighbor holds once the lab has settled."""
        self.lab.settle()
        return set(speaker.routes(self.family))

    def sent(self, speaker: Speaker) -> list[tuple[str, Key]]:
        """Speaker.changes() once the lab has settled, sorted."""
        self.lab.settle()
        return sorted(speaker.changes())

    def blocks(self, memory_type: str) -> int:
        """How many blocks of this type bgpd holds once the lab has settled."""
        self.lab.settle()
        row = re.search(rf"^{memory_type} *: +(\d+) ", self.router.show("show memory"), re.M)
        return int(row[1]) if row else 0

    def stall(self, *speakers: Speaker) -> None:
        """Returns when bgpd can build no further UPDATE for these neighbors."""
        self.router.configure("bgp output-queue-limit 1")
        for speaker in speakers:
            speaker.pause()
        announce_bulky(self.source, IPV6, [f"2001:db8:1:{n:x}::/64" for n in range(100)])
        for speaker in speakers:
            wait_for(lambda: self._is_stalled(speaker), f"a full connection to {speaker}")

    def release(self, *speakers: Speaker) -> None:
        for speaker in speakers:
            speaker.resume()
        self.lab.settle()

    def catch_up(self, speaker: Speaker) -> str:
        """Waits until bgpd has acted on all that `speaker` has sent, and on all commands.

        Returns the IPv6 prefix that `speaker` has announced to find that out.
        """
        marker = f"2001:db8:2:{next(self._markers):x}::/64"
        speaker.announce(IPV6, marker)
        command = f"show bgp ipv6 unicast {marker}"
        wait_for(lambda: bool(self.router.json(command)["paths"][0]["bestpath"]),
                 f"the selection of {marker}")
        wait_for(lambda: "bgp_announce_route_timer" not in self.router.show("show event timers"))
        return marker

    def _neighbor(self, address: str) -> Any:
        return self.router.json(f"show bgp neighbors {address}")[address]

    def _is_stalled(self, speaker: Speaker) -> bool:
        # TCP's persist timer runs while the other end's window is closed.
        return ("persist" in self.router.run("ss", "-tno", "dst", speaker.address)
                and self._neighbor(speaker.address)["messageStats"]["depthOutq"] > 0)
