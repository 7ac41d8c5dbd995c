# SPDX-License-Identifier: GPL-2.0-or-later
"""Reads from a running configuration what applies to one neighbor."""
import re
from collections import defaultdict
from typing import Optional

from lab.bgp.families import Family
from soak.plan import Neighbor


def without_limits(text: str) -> str:
    """Raises each maximum-prefix-out out of reach. The neighbor keeps its own update group."""
    return re.sub(r"(maximum-prefix-out) \d+", r"\1 1000000", text)


class Configuration:
    def __init__(self, text: str):
        self.text = text
        # By the name of the address family; "" is all that stands outside one.
        self.blocks: dict[str, list[str]] = defaultdict(list)
        block = ""
        for line in map(str.strip, text.splitlines()):
            if line.startswith(("address-family ", "exit-address-family")):
                block = line.partition(" ")[2]
            else:
                self.blocks[block].append(line)

    def _value(self, name: str, family: str, command: str) -> Optional[str]:
        start = f"neighbor {name} {command} "
        return next((line[len(start):] for line in self.blocks[family] + self.blocks[""]
                     if f"{line} ".startswith(start)), None)

    def value(self, neighbor: Neighbor, family: Family, command: str) -> Optional[str]:
        """What follows `command` in the neighbor's line, or else in its peer group's."""
        own = self._value(neighbor.address, family.name, command)
        group = self._value(neighbor.address, "", "peer-group")
        return self._value(group, family.name, command) if own is None and group else own

    def has(self, neighbor: Neighbor, family: Family, *commands: str) -> bool:
        return any(self.value(neighbor, family, command) is not None for command in commands)
