# SPDX-License-Identifier: GPL-2.0-or-later
"""The Community Container attribute: wide communities and Bitmask Route Targets."""
from typing import NamedTuple

from lab.bgp.octets import Reader, packed, split_prefix, u16, u32, u8

WIDE, BITMASK = 1, 0xFF01
FLAG_T, FLAG_C = 0x01, 0x02
TARGETS, EXCLUDE_TARGETS, PARAMETERS = 1, 2, 3


class Container(NamedTuple):
    kind: int
    flags: int
    body: bytes


def container(kind: int, body: bytes, flags: int = 0) -> bytes:
    return u16(kind) + u8(flags) + b"\0" + u16(len(body)) + body


def decode_containers(data: bytes) -> list[Container]:
    reader, found = Reader(data), []
    while reader:
        kind, flags, _ = reader.number(2), reader.number(1), reader.take(1)
        found.append(Container(kind, flags, reader.counted(2)))
    return found


def tlv(kind: int, *parts: bytes) -> bytes:
    """TLVs, atoms and sub-TLVs all have this form."""
    value = b"".join(parts)
    return u8(kind) + u16(len(value)) + value


def decode_tlvs(data: bytes) -> list[tuple[int, bytes]]:
    reader, found = Reader(data), []
    while reader:
        found.append((reader.number(1), reader.counted(2)))
    return found


def wide(value: int, *tlvs: bytes, asn: int = 65000, flags: int = 0) -> bytes:
    return container(WIDE, u32(value) + u32(asn) + u32(asn) + b"".join(tlvs), flags)


def as_list(*ases: int) -> bytes:
    return tlv(1, *map(u32, ases))


def prefix_list(*prefixes: str) -> bytes:
    """The prefixes are of one family."""
    return tlv(3 if ":" in prefixes[0] else 2,
               *(u8(length) + data for length, data in map(split_prefix, prefixes)))


def bitmask_body(text: str) -> bytes:
    """From "65000:100:0x0f", "192.0.2.1:100:0x0f" or "[2001:db8::1]:100:0x0f"."""
    administrator, local, mask_text = text.rsplit(":", 2)
    if administrator.isdigit():
        kind, value = 1, u32(int(administrator))
    else:
        kind, value = 3 if ":" in administrator else 2, packed(administrator.strip("[]"))
    mask = bytes.fromhex(mask_text.removeprefix("0x"))
    return u8(kind) + u8(len(value)) + value + u32(int(local)) + u8(len(mask)) + mask


def bitmask_target(text: str) -> bytes:
    return container(BITMASK, bitmask_body(text), FLAG_T | FLAG_C)
