# SPDX-License-Identifier: GPL-2.0-or-later
"""A scripted BGP speaker: it sends what it is told to, and records what it is sent."""
import select
import socket
import threading
import time
from contextlib import suppress
from typing import Any, Callable, Optional, Sequence, Union

from lab.bgp import messages
from lab.bgp.attributes import Attributes, encode_attributes
from lab.bgp.communities import node_target
from lab.bgp.families import IPV4, RPD, Family, Key
from lab.bgp.messages import HEADER_SIZE, Capability, Open, Update, message
from lab.bgp.octets import chunks, number, u16, u32, u8
from lab.bgp.rpd import ANY_PEER
from lab.wait import TIMEOUT, wait_for

# RFC 7911 §4
ROUTER_RECEIVES, ROUTER_SENDS = 1, 2


class Speaker:
    """One session, which the speaker opens. A change to its options counts from the next."""

    def __init__(self, new_socket: Callable[[], socket.socket], address: str, asn: int,
                 router: str, families: Sequence[Family] = (IPV4,), *, identifier: str,
                 next_hops: tuple[str, str], as4: bool = True, add_path: Sequence[Family] = (),
                 route_refresh: bool = True, extended_message: bool = False,
                 capabilities: Sequence[Capability] = (), hold_time: int = 180):
        self.address, self.asn, self.router, self.identifier = address, asn, router, identifier
        self.families, self.add_path, self.capabilities = families, add_path, capabilities
        self.as4, self.route_refresh, self.extended_message = as4, route_refresh, extended_message
        self.hold_time, self.next_hops = hold_time, next_hops

        self.open = Open(0, 0, "0.0.0.0", [])  # the router's
        self.established = False
        self.sessions = 0
        self.updates: list[Update] = []
        self.notifications: list[tuple[int, int, bytes]] = []
        self.refreshes: list[tuple[Family, int]] = []  # with the subtype
        self.faults: list[str] = []  # what the router should never have sent
        self.paused = False

        self._new_socket = new_socket
        self._socket: Optional[socket.socket] = None
        self._reader: Optional[threading.Thread] = None
        self._lock, self._send_lock = threading.Lock(), threading.RLock()
        self._closing = False
        self._rib: dict[Family, dict[Key, Attributes]] = {}
        self._ended: set[Family] = set()
        self._taken = 0
        self._by_code: dict[bytes, Family] = {}
        self._path_ids: set[Family] = set()
        self.offered: set[Family] = set()  # by the router, in its OPEN or since
        self.added: list[Family] = []  # since

    def __repr__(self) -> str:
        return f"speaker {self.address}"

    def connect(self, end_of_rib: bool = True) -> "Speaker":
        """Establishes the session and, by default, sends End-of-RIB for each family."""
        try:
            wait_for(self.try_connect, f"the session of {self}")
        except AssertionError as error:
            raise AssertionError(f"{error}; NOTIFICATIONs: {self.notifications[-3:]}") from None
        if end_of_rib:
            self.end_of_rib(*filter(self.open.offers, self.families))
        return self

    def _hang_up(self) -> None:
        """Waits for the router to close too, or it may drop the next connection with this one."""
        if self._socket and self._reader:
            self.paused = False
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_WR)
            self._reader.join(TIMEOUT)
        self.close()

    def try_connect(self) -> bool:
        self._hang_up()
        self._socket = self._new_socket()
        self._closing = self.paused = False
        self._rib, self._ended = {}, set()
        sessions = self.sessions
        try:
            self._socket.settimeout(TIMEOUT)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._socket.connect((self.router, 179))
            self.send(self._own_open().encode())
        except OSError:
            return False
        reader = self._reader = threading.Thread(target=self._read, args=[self._socket],
                                                 daemon=True)
        reader.start()
        wait_for(lambda: self.sessions > sessions or not reader.is_alive(), "an answer to OPEN")
        return self.sessions > sessions

    def close(self, notify: Optional[tuple[int, int]] = None) -> None:
        """Drops the connection as a crash would, or after a NOTIFICATION (code, subcode)."""
        if not self._socket:
            return
        if notify:
            self.send(message(messages.NOTIFICATION, bytes(notify)))
        self._closing = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        if self._reader:
            self._reader.join()
        self._socket.close()
        self._socket = self._reader = None

    def pause(self) -> None:
        """Stops reading, so that the router's socket fills. KEEPALIVEs still go out."""
        with self._lock:
            self.paused = True

    def resume(self) -> None:
        self.paused = False

    def send(self, data: bytes) -> None:
        assert self._socket, f"{self} is not connected"
        with self._send_lock:
            self._socket.sendall(data)

    def announcement(self, family: Family, *keys: Key, next_hop: Union[str, bytes, None] = None,
                     label: int = 16, path_id: Optional[int] = None, **attributes: Any) -> bytes:
        """UPDATEs for these keys. `attributes` are those of encode_attributes().

        AS_PATH and LOCAL_PREF default to what suits the session.
        """
        if self.asn == self._router_as():
            attributes.setdefault("local_pref", 100)
        else:
            attributes.setdefault("as_path", str(self.asn))
        if not isinstance(next_hop, bytes):
            next_hop = family.next_hop(next_hop or self.next_hops[family.afi == 2])
        hop, encoded = next_hop, encode_attributes(as4=self._four_octets(), **attributes)
        return self._pack([messages.encode_nlri(family, key, label, path_id) for key in keys],
                          lambda nlri: messages.announcement(family, nlri, encoded, hop))

    def withdrawal(self, family: Family, *keys: Key, path_id: Optional[int] = None) -> bytes:
        return self._pack([messages.encode_nlri(family, key, None, path_id) for key in keys],
                          lambda nlri: messages.withdrawal(family, nlri))

    def announce(self, family: Family, *keys: Key, **options: Any) -> None:
        self.send(self.announcement(family, *keys, **options))

    def withdraw(self, family: Family, *keys: Key, path_id: Optional[int] = None) -> None:
        self.send(self.withdrawal(family, *keys, path_id=path_id))

    def announce_policy(self, distinguisher: int, containers: bytes, peer: str = ANY_PEER,
                        node_targets: Sequence[str] = (), **attributes: Any) -> None:
        attributes.setdefault("extended", [node_target(each) for each in node_targets])
        self.announce(RPD, (distinguisher, peer), containers=containers, **attributes)

    def withdraw_policy(self, distinguisher: int, peer: str = ANY_PEER) -> None:
        self.withdraw(RPD, (distinguisher, peer))

    def end_of_rib(self, *families: Family) -> None:
        self.send(b"".join(map(messages.withdrawal, families)))

    def request_refresh(self, family: Family, subtype: int = 0) -> None:
        self.send(message(messages.ROUTE_REFRESH, u16(family.afi) + u8(subtype) + u8(family.safi)))

    def routes(self, family: Family = IPV4) -> dict[Key, Attributes]:
        """The Adj-RIB-In of the latest session."""
        with self._lock:
            return dict(self._rib.get(family, {}))

    def expect(self, family: Family) -> None:
        """Reads a family that the OPEN did not offer, as after a dynamic capability."""
        self._by_code[family.code] = family
        if self.open.offers(family):
            self.offered.add(family)

    def lose_routes(self, family: Family) -> None:
        """Forgets what it has received, as a router without an Adj-RIB-In does."""
        with self._lock:
            self._rib.pop(family, None)

    def gets_path_ids(self, family: Family) -> bool:
        return family in self._path_ids

    def may_send_path_ids(self, family: Family) -> bool:
        return family in self._add_path_families(ROUTER_RECEIVES)

    def _add_path_families(self, direction: int) -> set[Family]:
        offered = [entry[:3] for value in self.open.values(messages.CAP_ADD_PATH)
                   for entry in chunks(value, 4) if entry[3] & direction]
        return {family for family in self.add_path if family.code in offered}

    def has_end_of_rib(self, family: Family) -> bool:
        return family in self._ended

    def take(self) -> list[Update]:
        """The UPDATEs that came since the last call of take() or changes()."""
        with self._lock:
            taken, self._taken = self.updates[self._taken:], len(self.updates)
        return taken

    def changes(self) -> list[tuple[str, Key]]:
        """Like take(), as ("+", key) and ("-", key) in the order of arrival."""
        return [change for update in self.take()
                for change in [("-", key) for _, key in update.withdrawn]
                + [("+", key) for _, key, _ in update.announced]]

    def is_digesting(self) -> bool:
        return self._lock.locked()

    def _router_as(self) -> int:
        wide = self.open.values(messages.CAP_AS4)
        return number(wide[0]) if wide else self.open.asn

    def _four_octets(self) -> bool:
        return self.as4 and bool(self.open.values(messages.CAP_AS4))

    def _size_limit(self) -> int:
        agreed = self.extended_message and self.open.values(messages.CAP_EXTENDED_MESSAGE)
        return 65535 if agreed else 4096

    def _pack(self, nlri: list[bytes], build: Callable[[bytes], bytes]) -> bytes:
        room = self._size_limit() - len(build(b"")) - 8
        batches: list[bytearray] = []
        for each in nlri:
            if not batches or len(batches[-1]) + len(each) > room:
                batches.append(bytearray())
            batches[-1] += each
        return b"".join(build(bytes(batch)) for batch in batches)

    def _own_open(self) -> Open:
        offered = [(messages.CAP_MULTIPROTOCOL, u16(family.afi) + u16(family.safi))
                   for family in self.families]
        add_path = b"".join(family.code + b"\x03" for family in self.add_path)
        for wanted, code, value in ((self.as4, messages.CAP_AS4, u32(self.asn)),
                                    (self.route_refresh, messages.CAP_ROUTE_REFRESH, b""),
                                    (self.extended_message, messages.CAP_EXTENDED_MESSAGE, b""),
                                    (bool(add_path), messages.CAP_ADD_PATH, add_path)):
            if wanted:
                offered.append((code, value))
        return Open(self.asn, self.hold_time, self.identifier, offered + list(self.capabilities))

    def _read(self, connection: socket.socket) -> None:
        buffer, last_keepalive = b"", time.monotonic()
        poller = select.poll()
        poller.register(connection, select.POLLIN)
        try:
            while not self._closing:
                interval = min(self.hold_time, self.open.hold_time) / 3
                if self.established and 0 < interval < time.monotonic() - last_keepalive:
                    self._keep_alive()
                    last_keepalive = time.monotonic()
                if self.paused:
                    time.sleep(0.01)
                elif poller.poll(250):
                    with self._lock:
                        if self.paused:
                            continue
                        data = connection.recv(1 << 18)
                        if not data:
                            break
                        buffer = self._digest(buffer + data)
        except OSError:
            pass
        except (ValueError, LookupError) as error:
            self.faults.append(f"{self} cannot read what it was sent: {error!r}")
        finally:
            self.established = False

    def _keep_alive(self) -> None:
        # A send that is under way does the same job, and may be waiting for this thread to read.
        if self._send_lock.acquire(blocking=False):
            try:
                self.send(message(messages.KEEPALIVE))
            finally:
                self._send_lock.release()

    def _digest(self, buffer: bytes) -> bytes:
        """Handles the whole messages, and returns the rest."""
        start = 0
        while len(buffer) - start >= HEADER_SIZE:
            size = number(buffer[start + 16:start + 18])
            if buffer[start:start + 16] != messages.MARKER or not (
                    HEADER_SIZE <= size <= self._size_limit()):
                raise ValueError(f"a bad header: {buffer[start:start + HEADER_SIZE].hex()}")
            if len(buffer) - start < size:
                break
            self._handle(buffer[start:start + size])
            start += size
        return buffer[start:]

    def _handle(self, raw: bytes) -> None:
        kind, body = raw[HEADER_SIZE - 1], raw[HEADER_SIZE:]
        if kind == messages.UPDATE:
            self._record(Update.decode(raw, self._by_code, self._four_octets(), self._path_ids))
        elif kind == messages.OPEN:
            self.open = Open.decode(body)
            self._by_code = {family.code: family for family in self.families}
            self.offered = set(filter(self.open.offers, self.families))
            self._path_ids = self._add_path_families(ROUTER_SENDS)
            self.send(message(messages.KEEPALIVE))
        elif kind == messages.KEEPALIVE and not self.established:
            self.established = True
            self.sessions += 1
        elif kind == messages.NOTIFICATION:
            self.notifications.append((body[0], body[1], body[2:]))
        elif kind == messages.CAPABILITY and body[1] == messages.CAP_MULTIPROTOCOL:
            self._change_family(self._by_code.get(body[3:5] + body[6:7]), removed=bool(body[0]))
        elif kind == messages.ROUTE_REFRESH:
            self.refreshes.append((self._by_code[body[:2] + body[3:4]], body[2]))

    def _change_family(self, family: Optional[Family], removed: bool) -> None:
        if family and removed:
            self.offered.discard(family)
            self._rib.pop(family, None)
        elif family:
            self.offered.add(family)
            self.added.append(family)

    def _record(self, update: Update) -> None:
        self.updates.append(update)
        for family, key in update.withdrawn:
            self._rib.get(family, {}).pop(key, None)
        for family, key, attributes in update.announced:
            self._rib.setdefault(family, {})[key] = attributes
        if update.end_of_rib:
            self._ended.add(update.end_of_rib)
