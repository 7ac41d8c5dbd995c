# SPDX-License-Identifier: GPL-2.0-or-later
"""For frr-reload.py: writes the module's lines in one way, where bgpd takes several."""
import ipaddress
import re
from typing import Any, Iterator

LIST = re.compile(r"(policy \d+ (?:node-target|match (?:(?:large-)?community|peer-as))) (.+)")
PREFIX = re.compile(r"(policy \d+ match (?:peer-)?prefix) (\S+)((?: [gl]e \d+)*)$")
PEER = re.compile(r"(policy \d+ peer) (\S+)$")
BITMASKS = re.compile(r"bitmask-rt vpn (import|export|both) (.+)")


def plain_as(text: str) -> str:
    dotted = re.fullmatch(r"(\d+)\.(\d+)", text)
    return str(int(dotted[1]) << 16 | int(dotted[2])) if dotted else text


def bitmask_target(text: str) -> str:
    administrator, *rest = text.lower().rsplit(":", 2)
    if administrator.startswith("["):
        administrator = f"[{ipaddress.ip_address(administrator.strip('[]'))}]"
    return ":".join([plain_as(administrator), *rest])


def spelled(line: str) -> Iterator[str]:
    if found := LIST.match(line):
        for value in found[2].split():
            yield f"{found[1]} {plain_as(value) if found[1].endswith('peer-as') else value}"
    elif found := PREFIX.match(line):
        bounds = "".join(sorted(re.findall(r" [gl]e \d+", found[3])))
        yield f"{found[1]} {ipaddress.ip_network(found[2], strict=False)}{bounds}"
    elif found := PEER.match(line):
        yield f"{found[1]} {ipaddress.ip_address(found[2])}"
    elif found := BITMASKS.match(line):
        targets = " ".join(dict.fromkeys(map(bitmask_target, found[2].split())))
        for direction in "import", "export":
            if found[1] in (direction, "both"):
                yield f"bitmask-rt vpn {direction} {targets}"
    else:
        yield line


def spellings(line: str) -> list[str]:
    """A line with a fault stays as it is, for bgpd to name the cause."""
    try:
        return list(spelled(line))
    except ValueError:
        return [line]


def normalize(contexts: dict[tuple[str, ...], Any]) -> None:
    for keys, context in contexts.items():
        if len(keys) == 2 and keys[0].startswith("router bgp"):
            lines = [each for line in context.lines for each in spellings(line)]
            context.lines = []
            context.dlines.clear()
            context.add_lines(lines)
