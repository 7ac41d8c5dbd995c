# SPDX-License-Identifier: GPL-2.0-or-later
"""Reports each include that points up or across the floors of docs/developers/architecture.md."""
import re
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

TABLE = Path(__file__).resolve().parent.parent / "docs/developers/architecture.md"
ROW = re.compile(r"^\| (\d+) \| `([\w./]+)` \|([^|]*)\|", re.MULTILINE)
INCLUDE = re.compile(r'\s*#\s*include\s*(?:"([^"]+)"|<((?:bgpd|bgpd_ext|vtysh_cmds)/[^>]+)>)')
OURS = ("bgpd_ext/", "vtysh_cmds/")
NO_DAEMON = 1


class Place(NamedTuple):
    floor: int
    beside: list[str]


def place_of(path: str, places: dict[str, Place]) -> str | None:
    """The row that names the most of the path."""
    inside = path.removeprefix("bgpd_ext/")
    names = [name for name in places if inside.startswith(name)]
    return max(names, key=len) if names else None


def table_faults(places: dict[str, Place]) -> Iterator[str]:
    """A row may use only rows below it in the table, so no circle can be written down."""
    names = list(places)
    for position, name in enumerate(names):
        for other in places[name].beside:
            if other not in names[position + 1:] or places[other].floor != places[name].floor:
                yield f"{TABLE.name}: {other} is not a later row on the floor of {name}"


def include_fault(own: str, header: str, places: dict[str, Place]) -> str | None:
    if header.startswith("bgpd/") and places[own].floor == NO_DAEMON:
        return f"{own} knows no daemon"
    if header.startswith("."):
        return "name a header by its whole path"
    if not header.startswith(OURS):
        return None
    used = place_of(header, places)
    if used is None:
        return "its folder is on no floor"
    if used == own or used in places[own].beside or places[used].floor < places[own].floor:
        return None
    return f"{own} on floor {places[own].floor} may not use {used} on floor {places[used].floor}"


def file_faults(path: str, places: dict[str, Place]) -> Iterator[str]:
    own = place_of(path, places)
    if own is None:
        yield f"{path}: its folder is on no floor"
        return
    for number, line in enumerate(Path(path).read_text().splitlines(), 1):
        if include := INCLUDE.match(line):
            header = include[1] or include[2]
            if fault := include_fault(own, header, places):
                yield f"{path}:{number}: {header}: {fault}"


def main(paths: list[str]) -> int:
    places = {name: Place(int(floor), re.findall(r"`([\w/]+)`", beside))
              for floor, name, beside in ROW.findall(TABLE.read_text())}
    faults = list(table_faults(places))
    for path in paths:
        if path.startswith(OURS):
            faults += file_faults(path, places)
    for fault in faults:
        print(fault)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
