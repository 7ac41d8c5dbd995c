# SPDX-License-Identifier: GPL-2.0-or-later
"""Communities and extended communities."""
from lab.bgp.octets import address, number, packed, u16, u32, u8


def community(text: str) -> bytes:
    high, low = text.split(":")
    return u16(int(high)) + u16(int(low))


def community_text(data: bytes) -> str:
    return f"{number(data[:2])}:{number(data[2:])}"


def administered(text: str) -> tuple[int, bytes]:
    """The type and value that route targets and distinguishers share (RFC 4364 §4.2)."""
    administrator, assigned = text.split(":")
    if "." in administrator:
        return 1, packed(administrator) + u16(int(assigned))
    if int(administrator) > 0xFFFF:
        return 2, u32(int(administrator)) + u16(int(assigned))
    return 0, u16(int(administrator)) + u32(int(assigned))


def administered_text(kind: int, value: bytes) -> str:
    if kind == 1:
        return f"{address(value[:4])}:{number(value[4:])}"
    split = 4 if kind == 2 else 2
    return f"{number(value[:split])}:{number(value[split:])}"


def route_target(text: str) -> bytes:
    kind, value = administered(text)
    return u8(kind) + b"\x02" + value


def node_target(identifier: str, transitive: bool = True) -> bytes:
    return u8(0x01 if transitive else 0x41) + b"\x09" + packed(identifier) + bytes(2)
