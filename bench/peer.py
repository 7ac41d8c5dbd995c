# SPDX-License-Identifier: GPL-2.0-or-later
"""A BGP speaker that takes a full table cheaply: it reads UPDATEs only when it is asked to."""
import select
from collections import deque
from functools import cache
from typing import Any, NamedTuple, Optional

from lab.bgp.attributes import (AS_PATH, EXTENDED_COMMUNITIES, EXTENDED_LENGTH, MED, MP_REACH,
                                MP_UNREACH)
from lab.bgp.families import EVPN, IPV4, MDT, VPNV4, Family
from lab.bgp.messages import HEADER_SIZE, UPDATE
from lab.speaker import Speaker


class Route(NamedTuple):
    """The values of the attributes that are checked."""
    as_path: bytes = b""
    med: bytes = b""
    extended: bytes = b""


# By NLRI, without a VPN route's length and label. None is a withdrawal.
Changes = dict[bytes, Optional[Route]]

# All NLRI of a family have one size here: that, and the octets that come before the key.
LAYOUTS = {IPV4: (4, 0), VPNV4: (15, 4), MDT: (17, 0), EVPN: (36, 0)}


def keys_in(family: Family, nlri: bytes) -> list[bytes]:
    size, skipped = LAYOUTS[family]
    return [nlri[at + skipped:at + size] for at in range(0, len(nlri), size)]


@cache
def read_attributes(data: bytes) -> tuple[Route, bytes, bytes]:
    """The route, MP_REACH_NLRI and MP_UNREACH_NLRI."""
    values, at = {}, 0
    while at < len(data):
        start = at + (4 if data[at] & EXTENDED_LENGTH else 3)
        end = start + int.from_bytes(data[at + 2:start], "big")
        values[data[at + 1]], at = data[start:end], end
    return (Route(*(values.get(code, b"") for code in (AS_PATH, MED, EXTENDED_COMMUNITIES))),
            values.get(MP_REACH, b""), values.get(MP_UNREACH, b""))


class Peer(Speaker):
    """It keeps the routes of its first family, if LAYOUTS has that, and drops all others."""

    def __init__(self, *arguments: Any, **options: Any):
        super().__init__(*arguments, **options)
        self.family = self.families[0]
        self._unread: deque[bytes] = deque()
        self._held: Changes = {}
        self._received: Changes = {}
        self._count = 0

    def _handle(self, raw: bytes) -> None:
        if raw[HEADER_SIZE - 1] != UPDATE:
            super()._handle(raw)
        elif self.family in LAYOUTS:
            self._unread.append(raw)

    def _note(self, nlri: bytes, route: Optional[Route]) -> None:
        if nlri:
            keys = keys_in(self.family, nlri)
            self._count += len(keys)
            self._received.update(dict.fromkeys(keys, route))

    def _read_update(self, raw: bytes) -> None:
        withdrawn_end = 21 + int.from_bytes(raw[19:21], "big")
        start = withdrawn_end + 2
        end = start + int.from_bytes(raw[withdrawn_end:start], "big")
        route, reach, unreach = read_attributes(raw[start:end])
        if self.family is IPV4:
            self._note(raw[21:withdrawn_end], None)
            self._note(raw[end:], route)
        elif reach[:3] == self.family.code:
            self._note(reach[5 + reach[3]:], route)
        if unreach and unreach[:3] == self.family.code:
            self._note(unreach[3:], None)

    def is_behind(self) -> bool:
        """Whether octets have arrived that it has yet to take."""
        if self.paused or not self._socket:
            return False
        poller = select.poll()
        poller.register(self._socket, select.POLLIN)
        return (self.established and bool(poller.poll(0))) or self.is_digesting()

    def differences(self) -> Changes:
        """How the routes differ from what they were at the last commit()."""
        while self._unread:
            self._read_update(self._unread.popleft())
        held = self._held.get
        return {key: route for key, route in self._received.items() if held(key) != route}

    def commit(self) -> int:
        """Returns how many prefixes were sent since the last call, repeats included."""
        count, self._count = self._count, 0
        self._held.update(self._received)
        self._received = {}
        return count
