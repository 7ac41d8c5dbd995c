# SPDX-License-Identifier: GPL-2.0-or-later
"""A BMP station (RFC 7854, RFC 9069), which keeps the tables that it is told of."""
import socket
import threading
from contextlib import suppress
from typing import Sequence

from lab.bgp.attributes import Attributes
from lab.bgp.families import IPV4, Family, Key
from lab.bgp.messages import Update
from lab.bgp.octets import address, number
from lab.router import Router

PORT = 1790
VIEWS = PRE_POLICY, POST_POLICY, LOC_RIB = "pre-policy", "post-policy", "loc-rib"
ROUTE_MONITORING, PEER_DOWN, PEER_UP = 0, 2, 3
LOC_RIB_PEER, POST_POLICY_FLAG = 3, 0x40

# The peer distinguisher, the peer's address or LOC_RIB, the view, and the family.
Table = tuple[bytes, str, str, Family]


def targets(families: Sequence[Family], views: Sequence[str] = VIEWS) -> str:
    """Lines for `router bgp`. bgpd needs `-M bmp`."""
    return "\n".join([" bmp targets lab", f"  bmp listener 0.0.0.0 port {PORT}",
                      *(f"  bmp monitor {family.name} {view}"
                        for family in families for view in views), " exit"])


class Station:
    """Use it in a `with` block, or close it. It fails there if the stream was malformed."""

    def __init__(self, router: Router, families: Sequence[Family]):
        self.tables: dict[Table, dict[Key, Attributes]] = {}
        self.ended: set[Table] = set()
        self.messages: list[bytes] = []  # of route monitoring
        self.reading = threading.Event()
        self.reading.set()
        self._families = {family.code: family for family in (IPV4, *families)}
        self._up: set[tuple[bytes, str]] = set()
        self._faults: list[str] = []
        self._socket = router.socket("127.0.0.1")
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        self._socket.connect(("127.0.0.1", PORT))
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self) -> "Station":
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def close(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self.reading.set()
        self._reader.join()
        self._socket.close()
        assert not self._faults, self._faults

    def routes(self, peer: str, view: str, family: Family,
               distinguisher: bytes = bytes(8)) -> dict[Key, Attributes]:
        return dict(self.tables.get((distinguisher, peer, view, family), {}))

    def everything(self) -> dict[Table, dict[Key, dict[int, bytes]]]:
        return {table: {key: route.values for key, route in dict(routes).items()}
                for table, routes in dict(self.tables).items() if routes}

    def _read(self) -> None:
        with suppress(OSError), self._socket.makefile("rb") as stream:
            while self.reading.wait() and len(header := stream.read(6)) == 6:
                body = stream.read(size := number(header[1:5]) - 6)
                try:
                    if len(body) == size and header[5] in (ROUTE_MONITORING, PEER_DOWN, PEER_UP):
                        self._handle(header, body)
                except (ValueError, LookupError) as error:
                    self._faults.append(f"{error!r} in {body.hex()}")

    def _handle(self, header: bytes, body: bytes) -> None:
        peer = body[2:10], LOC_RIB if body[0] == LOC_RIB_PEER else address(body[22:26])
        if header[5] == PEER_UP:
            self._up.add(peer)
        elif header[5] == PEER_DOWN:
            self._up.discard(peer)
            self.tables = {key: value for key, value in self.tables.items() if key[:2] != peer}
        elif peer not in self._up:
            raise ValueError(f"a route of {peer}, which is not up")
        else:
            self.messages.append(header + body)
            view = POST_POLICY if body[1] & POST_POLICY_FLAG else PRE_POLICY
            self._record(peer, LOC_RIB if peer[1] == LOC_RIB else view, body[42:])

    def _record(self, peer: tuple[bytes, str], view: str, message: bytes) -> None:
        update = Update.decode(message, self._families, True, ())
        for family, key in update.withdrawn:
            self.tables.get((*peer, view, family), {}).pop(key, None)
        for family, key, attributes in update.announced:
            self.tables.setdefault((*peer, view, family), {})[key] = attributes
        if update.end_of_rib:
            self.ended.add((*peer, view, update.end_of_rib))
