# SPDX-License-Identifier: GPL-2.0-or-later
"""Routes from the output of `bgpdump -m`."""
import gzip
import ipaddress
import re
from pathlib import Path
from typing import Iterable, NamedTuple, Optional

from lab.bgp.families import IPV4, IPV6, Family
from lab.speaker import Speaker

ORIGINS = {"IGP": 0, "EGP": 1, "INCOMPLETE": 2}
WELL_KNOWN = {"no-export": "65535:65281", "no-advertise": "65535:65282", "local-AS": "65535:65283"}


class Route(NamedTuple):
    prefix: str
    as_path: str
    origin: int = 0
    med: Optional[int] = None
    communities: tuple[str, ...] = ()

    @property
    def family(self) -> Family:
        return IPV6 if ":" in self.prefix else IPV4


def parse_route(fields: list[str]) -> Route:
    prefix, as_path, origin, _, _, med, communities = fields[5:12]
    route = Route(str(ipaddress.ip_network(prefix, strict=False)), as_path, ORIGINS[origin],
                  int(med) if med else None,
                  tuple(WELL_KNOWN.get(each, each) for each in communities.split()))
    if not re.fullmatch(r"[\d {},()\[\]]*", as_path) or any(
            int(each) >> 32 for each in re.findall(r"\d+", f"{as_path} {med}")):
        raise ValueError("a bad AS path or MED")
    for each in route.communities:
        if not re.fullmatch(r"\d+:\d+", each) or any(int(half) >> 16 for half in each.split(":")):
            raise ValueError("a bad community")
    return route


def read_routes(path: Path) -> list[Route]:
    """The first route to each prefix in a plain or gzipped file. Raises OSError or ValueError."""
    data = path.read_bytes()
    if data[:2] == b"\x1f\x8b":
        try:
            data = gzip.decompress(data)
        except EOFError:
            raise ValueError(f"{path} is cut short") from None
    routes: dict[str, Route] = {}
    for number, line in enumerate(data.decode("utf-8-sig", "replace").splitlines(), 1):
        fields = line.split("|")
        if not line.strip() or fields[2:3] in (["W"], ["STATE"]):
            continue
        try:
            route = parse_route(fields)
        except (ValueError, KeyError):
            raise ValueError(f"{path}, line {number}: not a route as `bgpdump -m` prints it")
        routes.setdefault(route.prefix, route)
    return list(routes.values())


def announce_routes(speaker: Speaker, routes: Iterable[Route]) -> None:
    """Sends the routes, with those that share their attributes in one UPDATE."""
    groups: dict[tuple[Family, Route], list[str]] = {}
    for route in routes:
        groups.setdefault((route.family, route._replace(prefix="")), []).append(route.prefix)
    speaker.send(b"".join(
        speaker.announcement(family, *prefixes, as_path=shared.as_path, origin=shared.origin,
                             med=shared.med, communities=shared.communities)
        for (family, shared), prefixes in groups.items()))
