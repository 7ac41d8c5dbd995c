# SPDX-License-Identifier: GPL-2.0-or-later
"""Path attributes."""
import re
from dataclasses import dataclass, field
from typing import Optional, Sequence

from lab.bgp.communities import administered_text, community, community_text
from lab.bgp.octets import Reader, address, chunks, number, packed, u16, u32, u8

ORIGIN, AS_PATH, NEXT_HOP, MED, LOCAL_PREF = 1, 2, 3, 4, 5
COMMUNITIES, ORIGINATOR_ID, CLUSTER_LIST, MP_REACH, MP_UNREACH = 8, 9, 10, 14, 15
EXTENDED_COMMUNITIES, AS4_PATH, CONTAINERS = 16, 17, 34
OPTIONAL, TRANSITIVE, PARTIAL, EXTENDED_LENGTH = 0x80, 0x40, 0x20, 0x10
AS_TRANS = 23456

# How each type of segment is written, as bgpd prints it: a set, a sequence, and a confederation's.
SEGMENT_FORMS = {1: ("{", ",", "}"), 2: ("", " ", ""), 3: ("(", " ", ")"), 4: ("[", ",", "]")}
Segment = tuple[int, list[int]]


def attribute(code: int, value: bytes, flags: int = OPTIONAL | TRANSITIVE) -> bytes:
    if len(value) > 255 or flags & EXTENDED_LENGTH:
        return u8(flags | EXTENDED_LENGTH) + u8(code) + u16(len(value)) + value
    return u8(flags) + u8(code) + u8(len(value)) + value


def encode_as_path(text: str, as4: bool = True) -> bytes:
    """From text such as "(65010) 65001 65002 {65003,65004}"."""
    data = b""
    for part in re.findall(r"[{(\[].*?[})\]]|\d[\d ]*", text):
        kind = {"{": 1, "(": 3, "[": 4}.get(part[0], 2)
        ases = [int(asn) for asn in re.findall(r"\d+", part)]
        for start in range(0, len(ases), 255):
            run = ases[start:start + 255]
            data += u8(kind) + u8(len(run)) + b"".join(
                u32(asn) if as4 else u16(asn if asn <= 0xFFFF else AS_TRANS) for asn in run)
    return data


def decode_segments(data: bytes, as4: bool = True) -> list[Segment]:
    reader, segments = Reader(data), []
    while reader:
        kind, count = reader.number(1), reader.number(1)
        segments.append((kind, [reader.number(4 if as4 else 2) for _ in range(count)]))
    return segments


def as_path_text(segments: list[Segment]) -> str:
    return " ".join(SEGMENT_FORMS[kind][0] + SEGMENT_FORMS[kind][1].join(map(str, ases))
                    + SEGMENT_FORMS[kind][2] for kind, ases in segments)


def encode_attributes(*, as_path: str = "", as4: bool = True, origin: int = 0,
                      med: Optional[int] = None, local_pref: Optional[int] = None,
                      communities: Sequence[str] = (), originator: Optional[str] = None,
                      cluster_list: Sequence[str] = (), extended: Sequence[bytes] = (),
                      containers: Optional[bytes] = None, raw: bytes = b"") -> bytes:
    """All but the next hop and the NLRI. `raw` is whole attributes, from attribute()."""
    data = attribute(ORIGIN, u8(origin), TRANSITIVE)
    data += attribute(AS_PATH, encode_as_path(as_path, as4), TRANSITIVE)
    if med is not None:
        data += attribute(MED, u32(med), OPTIONAL)
    if local_pref is not None:
        data += attribute(LOCAL_PREF, u32(local_pref), TRANSITIVE)
    if communities:
        data += attribute(COMMUNITIES, b"".join(map(community, communities)))
    if originator:
        data += attribute(ORIGINATOR_ID, packed(originator), OPTIONAL)
    if cluster_list:
        data += attribute(CLUSTER_LIST, b"".join(map(packed, cluster_list)), OPTIONAL)
    if extended:
        data += attribute(EXTENDED_COMMUNITIES, b"".join(extended))
    if not as4 and any(int(asn) > 0xFFFF for asn in re.findall(r"\d+", as_path)):
        data += attribute(AS4_PATH, encode_as_path(as_path))
    if containers is not None:
        data += attribute(CONTAINERS, containers)
    return data + raw


@dataclass
class Attributes:
    """What came with a route. `values` and `flags` are by attribute code."""
    values: dict[int, bytes] = field(default_factory=dict)
    flags: dict[int, int] = field(default_factory=dict)
    next_hop_field: bytes = b""
    as4: bool = True
    label: Optional[int] = None

    @classmethod
    def decode(cls, data: bytes, as4: bool) -> "Attributes":
        reader, found = Reader(data), cls(as4=as4)
        while reader:
            flags, code = reader.number(1), reader.number(1)
            if code in found.values:
                raise ValueError(f"attribute {code} twice in {data.hex()}")
            found.values[code] = reader.counted(2 if flags & EXTENDED_LENGTH else 1)
            found.flags[code] = flags
        return found

    def _number(self, code: int) -> Optional[int]:
        return number(self.values[code]) if code in self.values else None

    def _list(self, code: int, size: int) -> list[bytes]:
        return list(chunks(self.values.get(code, b""), size))

    @property
    def next_hop(self) -> Optional[str]:
        """The global address, without a VPN's distinguisher."""
        data = self.next_hop_field
        return address((data[8:] if len(data) in (12, 24, 48) else data)[:16]) if data else None

    @property
    def origin(self) -> Optional[int]:
        return self._number(ORIGIN)

    @property
    def segments(self) -> list[Segment]:
        return decode_segments(self.values[AS_PATH], self.as4)

    @property
    def as_path(self) -> str:
        return as_path_text(self.segments)

    @property
    def as4_path(self) -> str:
        return as_path_text(decode_segments(self.values.get(AS4_PATH, b"")))

    @property
    def med(self) -> Optional[int]:
        return self._number(MED)

    @property
    def local_pref(self) -> Optional[int]:
        return self._number(LOCAL_PREF)

    @property
    def communities(self) -> list[str]:
        return [community_text(each) for each in self._list(COMMUNITIES, 4)]

    @property
    def originator(self) -> Optional[str]:
        return address(self.values[ORIGINATOR_ID]) if ORIGINATOR_ID in self.values else None

    @property
    def cluster_list(self) -> list[str]:
        return [address(each) for each in self._list(CLUSTER_LIST, 4)]

    @property
    def extended(self) -> list[bytes]:
        return self._list(EXTENDED_COMMUNITIES, 8)

    @property
    def route_targets(self) -> list[str]:
        return [administered_text(each[0], each[2:]) for each in self.extended
                if each[0] <= 2 and each[1] == 2]

    @property
    def node_targets(self) -> list[str]:
        """The identifiers of both types."""
        return [address(each[2:6]) for each in self.extended
                if each[:2] in (b"\x01\x09", b"\x41\x09")]

    @property
    def containers(self) -> Optional[bytes]:
        return self.values.get(CONTAINERS)
