# SPDX-License-Identifier: GPL-2.0-or-later
"""BGP messages."""
from dataclasses import dataclass, field, replace
from typing import Callable, Collection, Mapping, Optional, Sequence

from lab.bgp.attributes import (AS_TRANS, MP_REACH, MP_UNREACH, NEXT_HOP, OPTIONAL, TRANSITIVE,
                                Attributes, attribute)
from lab.bgp.families import IPV4, Family, Key
from lab.bgp.octets import Reader, address, packed, u16, u32, u8

OPEN, UPDATE, NOTIFICATION, KEEPALIVE, ROUTE_REFRESH, CAPABILITY = range(1, 7)
MARKER = b"\xff" * 16
HEADER_SIZE = 19

CAP_MULTIPROTOCOL, CAP_ROUTE_REFRESH, CAP_EXTENDED_NEXT_HOP, CAP_EXTENDED_MESSAGE = 1, 2, 5, 6
CAP_GRACEFUL_RESTART, CAP_AS4, CAP_DYNAMIC, CAP_ADD_PATH = 64, 65, 67, 69
CAP_ENHANCED_REFRESH, CAP_LLGR = 70, 71
Capability = tuple[int, bytes]


def message(kind: int, body: bytes = b"") -> bytes:
    return MARKER + u16(HEADER_SIZE + len(body)) + u8(kind) + body


def graceful_restart(families: Sequence[Family], seconds: int = 120, restarting: bool = False,
                     forwarding: bool = True, notification: bool = False) -> Capability:
    """RFC 4724 §3, RFC 8538 §2"""
    return CAP_GRACEFUL_RESTART, u16(restarting << 15 | notification << 14 | seconds) + b"".join(
        family.code + u8(forwarding << 7) for family in families)


def long_lived_restart(families: Sequence[Family], seconds: int,
                       forwarding: bool = True) -> Capability:
    """RFC 9494 §3.1"""
    return CAP_LLGR, b"".join(family.code + u8(forwarding << 7) + seconds.to_bytes(3, "big")
                              for family in families)


@dataclass
class Open:
    asn: int
    hold_time: int
    identifier: str
    capabilities: list[Capability]

    def encode(self) -> bytes:
        options = b"".join(b"\x02" + u8(2 + len(value)) + u8(code) + u8(len(value)) + value
                           for code, value in self.capabilities)
        return message(OPEN, b"\x04" + u16(self.asn if self.asn <= 0xFFFF else AS_TRANS)
                       + u16(self.hold_time) + packed(self.identifier) + u8(len(options)) + options)

    @classmethod
    def decode(cls, body: bytes) -> "Open":
        reader = Reader(body[1:])
        found = cls(reader.number(2), reader.number(2), address(reader.take(4)), [])
        length_size = 1
        if body[9:11] == b"\xff\xff":  # RFC 9072
            reader.take(2)
            length_size = 2
        options = Reader(reader.counted(length_size))
        while options:
            kind, value = options.number(1), Reader(options.counted(length_size))
            while kind == 2 and value:
                found.capabilities.append((value.number(1), value.counted(1)))
        return found

    def values(self, code: int) -> list[bytes]:
        return [value for each, value in self.capabilities if each == code]

    def offers(self, family: Family) -> bool:
        return u16(family.afi) + u16(family.safi) in self.values(CAP_MULTIPROTOCOL)


def update(attributes: bytes = b"", nlri: bytes = b"", withdrawn: bytes = b"") -> bytes:
    return message(UPDATE,
                   u16(len(withdrawn)) + withdrawn + u16(len(attributes)) + attributes + nlri)


def announcement(family: Family, nlri: bytes, attributes: bytes, next_hop: bytes) -> bytes:
    if family == IPV4 and len(next_hop) == 4:
        return update(attributes + attribute(NEXT_HOP, next_hop, TRANSITIVE), nlri)
    reach = family.code + u8(len(next_hop)) + next_hop + b"\0" + nlri
    return update(attribute(MP_REACH, reach, OPTIONAL) + attributes)


def withdrawal(family: Family, nlri: bytes = b"") -> bytes:
    """Without NLRI it is the End-of-RIB."""
    if family == IPV4:
        return update(withdrawn=nlri)
    return update(attribute(MP_UNREACH, family.code + nlri, OPTIONAL))


def encode_nlri(family: Family, key: Key, label: Optional[int], path_id: Optional[int]) -> bytes:
    data = key if isinstance(key, bytes) else family.encode(key, label)
    return data if path_id is None else u32(path_id) + data


@dataclass
class Update:
    """A received UPDATE. With add-path, each key is (key, path ID)."""
    raw: bytes = field(repr=False)
    announced: list[tuple[Family, Key, Attributes]] = field(default_factory=list)
    withdrawn: list[tuple[Family, Key]] = field(default_factory=list)
    end_of_rib: Optional[Family] = None

    @classmethod
    def decode(cls, raw: bytes, families: Mapping[bytes, Family], as4: bool,
               add_path: Collection[Family]) -> "Update":
        """`families` are those of the session, by code; any other is an error."""
        def each_key(code: bytes, data: bytes,
                     take: Callable[[Family, Key, Optional[int]], None]) -> None:
            reader = Reader(data)
            while reader:
                family = families[code]
                path_id = reader.number(4) if family in add_path else None
                key, label = family.decode(reader)
                take(family, key if path_id is None else (key, path_id), label)

        def withdraw(code: bytes, data: bytes) -> None:
            each_key(code, data, lambda family, key, _: found.withdrawn.append((family, key)))

        def announce(code: bytes, next_hop: bytes, data: bytes) -> None:
            shared = replace(attributes, next_hop_field=next_hop)
            each_key(code, data, lambda family, key, label: found.announced.append(
                (family, key, shared if label is None else replace(shared, label=label))))

        found, body = cls(raw), Reader(raw[HEADER_SIZE:])
        withdraw(IPV4.code, body.counted(2))
        attributes = Attributes.decode(body.counted(2), as4)
        reach, unreach = (attributes.values.pop(code, b"") for code in (MP_REACH, MP_UNREACH))
        attributes.flags = {code: attributes.flags[code] for code in attributes.values}
        withdraw(unreach[:3], unreach[3:])
        announce(IPV4.code, attributes.values.get(NEXT_HOP, b""), body.rest())
        if reach:
            announce(reach[:3], reach[4:4 + reach[3]], reach[5 + reach[3]:])
        if not (found.announced or found.withdrawn or attributes.values):
            found.end_of_rib = families[unreach] if unreach else IPV4
        return found
