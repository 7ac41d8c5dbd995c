# SPDX-License-Identifier: GPL-2.0-or-later
"""RPD policies as wide communities (draft-ietf-idr-rpd §4.2 and §4.3)."""
import re
import struct
from typing import Any, Optional, Sequence, Union

from lab.bgp.communities import community, community_text
from lab.bgp.containers import (EXCLUDE_TARGETS, PARAMETERS, TARGETS, WIDE, container,
                                decode_containers, decode_tlvs, tlv, wide)
from lab.bgp.families import IPV4, IPV6
from lab.bgp.octets import Reader, address, chunks, number, packed, u32, u8

SET, DENY = 0x80000018, 0x80000019
ROUTE_ATTR, MED_CHANGE, AS_PATH_CHANGE = 0x09, 0x0A, 0x0B
IPV4_RANGES, IPV6_RANGES, AS_PATH_REGEX, COMMUNITY_LIST = 0x0C, 0x0D, 0x0E, 0x0F
ADD_COMMUNITIES = 0xD5
METADATA = 0xFF02
EXTENDED_SET, EXTENDED_DENY = 0x52504418, 0x52504419
DIRECTION, VRF, PEER_GROUP, PEER_INTERFACE, PEER_TYPE, PREFERENCE_CHANGE = range(0xD7, 0xDD)
BACK_REFERENCES = 0xD6
DIRECTIONS, PEER_TYPES = ("out", "in", "both"), ("", "external", "internal")
ACTIONS = {SET: "set", DENY: "deny", EXTENDED_SET: "set", EXTENDED_DENY: "deny"}
ANY_PEER = "0.0.0.0"


def prefix_range(prefix: str, m_type: int = 0, lower: int = 0, upper: int = 0) -> bytes:
    network, length = prefix.split("/")
    return u8(m_type << 4) + packed(network) + bytes([int(length), lower, upper])


def parse_range(text: str) -> bytes:
    """From "10.0.0.0/8", with "ge N", "le N" or both after it."""
    prefix, *words = text.split()
    bounds = dict(zip(words[::2], map(int, words[1::2])))
    return prefix_range(prefix, ("ge" in bounds) + 2 * ("le" in bounds),
                        bounds.get("ge", 0), bounds.get("le", 0))


def has_references(as_path: Optional[str]) -> bool:
    return bool(re.search(r"\\[1-9]", as_path or ""))


def route_attr(*ranges: str, as_path: Optional[str] = None,
               communities: Sequence[str] = ()) -> bytes:
    parts = []
    for kind, ipv6 in (IPV4_RANGES, False), (IPV6_RANGES, True):
        encoded = [parse_range(text) for text in ranges if (":" in text) == ipv6]
        if encoded:
            parts.append(tlv(kind, *encoded))
    if as_path is not None:
        parts.append(tlv(BACK_REFERENCES if has_references(as_path) else AS_PATH_REGEX,
                         as_path.encode()))
    if communities:
        parts.append(tlv(COMMUNITY_LIST, b"\0", *map(community, communities)))
    return tlv(ROUTE_ATTR, *parts)


def med_change(med: Union[int, str], kind: int = MED_CHANGE) -> bytes:
    """160 sets, "+10" adds and "-10" subtracts."""
    operation = 0 if isinstance(med, int) else {"+": 1, "-": 2}[med[0]]
    return tlv(kind, u8(operation), u32(abs(int(med))))


def as_path_change(*pairs: tuple[int, int]) -> bytes:
    return tlv(AS_PATH_CHANGE, *(u32(asn) + u8(count) for asn, count in pairs))


def extensions(direction: str = "out", vrf: str = "", groups: Sequence[str] = (),
               interfaces: Sequence[str] = (), peer_type: str = "") -> bytes:
    """The atoms of our own for the Targets."""
    choices = ((PEER_TYPE, PEER_TYPES.index(peer_type)),
               (DIRECTION, DIRECTIONS.index(direction)))
    return b"".join([*(tlv(PEER_GROUP, each.encode()) for each in groups),
                     *(tlv(PEER_INTERFACE, each.encode()) for each in interfaces),
                     *(tlv(kind, u8(choice)) for kind, choice in choices if choice),
                     tlv(VRF, vrf.encode()) if vrf else b""])


def policy(*ranges: str, as_path: Optional[str] = None, communities: Sequence[str] = (),
           med: Union[int, str, None] = None, prepend: Sequence[int] = (), deny: bool = False,
           targets: bytes = b"", exclude: bytes = b"", asn: int = 65000, flags: int = 0,
           add: Sequence[str] = (), preference: Union[int, str, None] = None,
           exclude_groups: Sequence[str] = (), **scope: Any) -> bytes:
    """One container. `targets` and `exclude` are further atoms; `scope` is for extensions()."""
    is_extended = extensions(**scope) or exclude_groups or has_references(as_path)
    targets += extensions(**scope)
    exclude += extensions(groups=exclude_groups)
    if ranges:
        targets = route_attr(*ranges, as_path=as_path, communities=communities) + targets
    parameters = b"" if med is None else med_change(med)
    if preference is not None:
        parameters += med_change(preference, PREFERENCE_CHANGE)
    if prepend:
        parameters += as_path_change(*((each, 1) for each in prepend))
    if add:
        parameters += tlv(ADD_COMMUNITIES, *map(community, add))
    tlvs = (TARGETS, targets), (EXCLUDE_TARGETS, exclude), (PARAMETERS, parameters)
    value = ((EXTENDED_SET, EXTENDED_DENY) if is_extended else (SET, DENY))[deny]
    return wide(value, *(tlv(kind, atoms) for kind, atoms in tlvs if atoms), asn=asn, flags=flags)


def metadata(originator: str, edited: int = 1, expires: int = 0, description: bytes = b"") -> bytes:
    """The container that follows a policy's."""
    return container(METADATA, packed(originator)
                     + struct.pack("!QQB", edited, expires, len(description)) + description)


def decode_metadata(attribute: bytes) -> Optional[tuple[str, int, int, bytes]]:
    """The arguments of metadata(), if the attribute has that container."""
    for each in decode_containers(attribute):
        if each.kind == METADATA:
            reader = Reader(each.body)
            return address(reader.take(4)), reader.number(8), reader.number(8), reader.counted(1)
    return None


def decode_range(data: bytes) -> str:
    m_type, (length, lower, upper) = data[0] >> 4, data[-3:]
    return (f"{address(data[1:-3])}/{length}" + (f" ge {lower}" if m_type & 1 else "")
            + (f" le {upper}" if m_type & 2 else ""))


def decode_route_attr(data: bytes) -> dict[str, Any]:
    match: dict[str, Any] = {"ranges": []}
    for kind, value in decode_tlvs(data):
        if kind in (IPV4_RANGES, IPV6_RANGES):
            match["ranges"] += map(decode_range, chunks(value, 8 if kind == IPV4_RANGES else 20))
        elif kind == AS_PATH_REGEX:
            match["as_path"] = value.decode()
        elif kind == COMMUNITY_LIST:
            match["communities"] = [community_text(each) for each in chunks(value[1:], 4)]
        else:
            raise ValueError(f"unknown sub-TLV {kind}")
    return match


def decode_atoms(data: bytes) -> dict[str, Any]:
    atoms: dict[str, Any] = {}
    for kind, value in decode_tlvs(data):
        if kind == ROUTE_ATTR:
            atoms.setdefault("routes", []).append(decode_route_attr(value))
        elif kind == 1:
            atoms.setdefault("peer_as", []).extend(map(number, chunks(value, 4)))
        elif kind in (2, 3):
            reader, family = Reader(value), IPV4 if kind == 2 else IPV6
            while reader:
                atoms.setdefault("peer_prefixes", []).append(family.decode(reader)[0])
        elif kind == MED_CHANGE:
            argument = number(value[1:])
            atoms["med"] = (argument, f"+{argument}", f"-{argument}")[value[0]]
        elif kind == AS_PATH_CHANGE:
            for pair in chunks(value, 5):
                atoms.setdefault("prepend", []).extend([number(pair[:4])] * pair[4])
        elif kind == ADD_COMMUNITIES:
            atoms["add"] = [community_text(each) for each in chunks(value, 4)]
        elif kind == DIRECTION:
            atoms["direction"] = DIRECTIONS[number(value)]
        elif kind == PEER_TYPE:
            atoms["peer_type"] = PEER_TYPES[number(value)]
        else:
            raise ValueError(f"unknown atom {kind}")
    return atoms


def decode_policy(attribute: bytes) -> list[dict[str, Any]]:
    """One dictionary for each wide community, with only the keys that it has."""
    rules = []
    for each in decode_containers(attribute):
        if each.kind != WIDE:
            continue
        reader = Reader(each.body)
        rule: dict[str, Any] = {"action": ACTIONS[reader.number(4)],
                                "source_as": reader.number(4), "context_as": reader.number(4)}
        for kind, value in decode_tlvs(reader.rest()):
            atoms = decode_atoms(value)
            rule.update({"exclude": atoms} if kind == EXCLUDE_TARGETS else atoms)
        rules.append(rule)
    return rules
