# SPDX-License-Identifier: GPL-2.0-or-later
"""Address families, and the keys that stand for their NLRI.

    unicast, labeled    "10.1.0.0/16"
    VPN                 ("65000:1", "10.1.0.0/16")
    RPD                 (10, "192.0.2.1"): the distinguisher and Peer IP
    all others          the whole NLRI as bytes; see membership() and bitmask_membership()

In every family, a key that is bytes is sent as it is.
"""
from dataclasses import dataclass
from typing import Any, Optional

from lab.bgp.communities import administered, administered_text, route_target
from lab.bgp.octets import Reader, address, number, packed, split_prefix, u16, u32, u8

Key = Any


@dataclass(frozen=True, repr=False)
class Family:
    """A family whose NLRI are opaque, and begin with their length in octets."""
    name: str
    afi: int
    safi: int

    def __repr__(self) -> str:
        return self.name

    @property
    def code(self) -> bytes:
        return u16(self.afi) + u8(self.safi)

    def encode(self, key: Key, label: Optional[int]) -> bytes:
        """A withdrawal has no label."""
        raise TypeError(f"a key of {self.name} is the NLRI's bytes, not {key!r}")

    def decode(self, reader: Reader) -> tuple[Key, Optional[int]]:
        """Reads one NLRI, and returns its key and label."""
        start = reader.position
        self.skip(reader)
        return reader.data[start:reader.position], None

    def skip(self, reader: Reader) -> None:
        reader.counted(1)

    def next_hop(self, text: str) -> bytes:
        return packed(text)

    def prefix(self, length: int, data: bytes) -> str:
        return address(data.ljust(4 if self.afi == 1 else 16, b"\0")) + f"/{length}"


class Unicast(Family):
    def encode(self, key: Key, label: Optional[int]) -> bytes:
        length, data = split_prefix(key)
        return u8(length) + data

    def decode(self, reader: Reader) -> tuple[Key, Optional[int]]:
        length = reader.number(1)
        return self.prefix(length, reader.take((length + 7) // 8)), None


def label_field(label: Optional[int]) -> bytes:
    """RFC 8277 §2.2 and §2.4"""
    return (0x800000 if label is None else label << 4 | 1).to_bytes(3, "big")


class Labeled(Family):
    def encode(self, key: Key, label: Optional[int]) -> bytes:
        length, data = split_prefix(key)
        return u8(24 + length) + label_field(label) + data

    def decode(self, reader: Reader) -> tuple[Key, Optional[int]]:
        length, label = reader.number(1) - 24, reader.number(3) >> 4
        return self.prefix(length, reader.take((length + 7) // 8)), label


def route_distinguisher(text: str) -> bytes:
    kind, value = administered(text)
    return u16(kind) + value


class Vpn(Family):
    def encode(self, key: Key, label: Optional[int]) -> bytes:
        length, data = split_prefix(key[1])
        return u8(88 + length) + label_field(label) + route_distinguisher(key[0]) + data

    def decode(self, reader: Reader) -> tuple[Key, Optional[int]]:
        length, label = reader.number(1) - 88, reader.number(3) >> 4
        distinguisher = administered_text(reader.number(2), reader.take(6))
        return (distinguisher, self.prefix(length, reader.take((length + 7) // 8))), label

    def next_hop(self, text: str) -> bytes:
        return bytes(8) + packed(text)


class Typed(Family):
    """A route type, then a length in octets."""

    def skip(self, reader: Reader) -> None:
        reader.take(1)
        reader.counted(1)


class Bits(Family):
    """A length in bits."""

    def skip(self, reader: Reader) -> None:
        reader.take((reader.number(1) + 7) // 8)


class LinkState(Family):
    def skip(self, reader: Reader) -> None:
        reader.take(2)
        reader.counted(2)


class Flowspec(Family):
    def skip(self, reader: Reader) -> None:
        length = reader.number(1)
        reader.take(length if length < 0xF0 else (length & 0x0F) << 8 | reader.number(1))

    def next_hop(self, text: str) -> bytes:
        return b""


class Rpd(Family):
    def encode(self, key: Key, label: Optional[int]) -> bytes:
        value = b"\x01" + u32(key[0]) + packed(key[1])
        return u8(len(value)) + value

    def decode(self, reader: Reader) -> tuple[Key, Optional[int]]:
        value = reader.counted(1)
        if len(value) not in (9, 21) or value[0] != 1:
            raise ValueError(f"a corrupt RPD NLRI: {value.hex()}")
        return (number(value[1:5]), address(value[5:])), None

    def next_hop(self, text: str) -> bytes:
        return b""


IPV4 = Unicast("ipv4 unicast", 1, 1)
IPV6 = Unicast("ipv6 unicast", 2, 1)
IPV4_MULTICAST = Unicast("ipv4 multicast", 1, 2)
IPV4_LABELED = Labeled("ipv4 labeled-unicast", 1, 4)
IPV6_LABELED = Labeled("ipv6 labeled-unicast", 2, 4)
VPNV4 = Vpn("ipv4 vpn", 1, 128)
VPNV6 = Vpn("ipv6 vpn", 2, 128)
EVPN = Typed("l2vpn evpn", 25, 70)
IPV4_FLOWSPEC = Flowspec("ipv4 flowspec", 1, 133)
IPV6_FLOWSPEC = Flowspec("ipv6 flowspec", 2, 133)
LINK_STATE = LinkState("link-state", 16388, 71)
RPD = Rpd("rpd", 16398, 75)
RTC = Bits("ipv4 rt-constraint", 1, 132)
BITMASK_CONSTRAINT = Family("ipv4 bitmask-constraint", 1, 241)
IPV4_MVPN = Typed("ipv4 mvpn", 1, 5)
IPV6_MVPN = Typed("ipv6 mvpn", 2, 5)
MDT = Bits("ipv4 mdt", 1, 66)

DEFAULT_MEMBERSHIP = b"\0"


def membership(origin_as: int, target: str, length: int = 96) -> bytes:
    """RFC 4684 §4"""
    kept = number(u32(origin_as) + route_target(target)) >> (96 - length) << (96 - length)
    return u8(length) + kept.to_bytes(12, "big")[:(length + 7) // 8]


def bitmask_membership(origin_as: int, body: bytes) -> bytes:
    """`body` is from containers.bitmask_body()."""
    return u8(4 + len(body)) + u32(origin_as) + body


def evpn_mac(distinguisher: str, segment: int) -> bytes:
    """A MAC/IP Advertisement route (RFC 7432 §7.2) for one fixed MAC address, with this ESI."""
    value = (route_distinguisher(distinguisher) + segment.to_bytes(10, "big") + u32(0)
             + bytes.fromhex("30 020000000001 00 00000a"))
    return b"\x02" + u8(len(value)) + value


def evpn_multicast(distinguisher: str, originator: str, tag: int = 0) -> bytes:
    """An Inclusive Multicast Ethernet Tag route (RFC 7432 §7.3)."""
    value = route_distinguisher(distinguisher) + u32(tag) + b"\x20" + packed(originator)
    return b"\x03" + u8(len(value)) + value


def evpn_prefix(distinguisher: str, prefix: str, vni: int) -> bytes:
    """An IP Prefix route (RFC 9136 §3.1)."""
    network, length = prefix.split("/")
    value = (route_distinguisher(distinguisher) + bytes(14) + u8(int(length)) + packed(network)
             + bytes(len(packed(network))) + vni.to_bytes(3, "big"))
    return b"\x05" + u8(len(value)) + value


def flowspec_destination(prefix: str) -> bytes:
    """A rule that matches one destination prefix (RFC 8955 §4.2.2.1, RFC 8956 §3.1)."""
    length, data = split_prefix(prefix)
    value = b"\x01" + u8(length) + (b"\0" if ":" in prefix else b"") + data
    return u8(len(value)) + value
