# SPDX-License-Identifier: GPL-2.0-or-later
"""One router that a file's tests share, each with neighbors of its own."""
import itertools
from contextlib import suppress
from typing import Any, Iterator, Optional, Sequence

import pytest

from lab.bgp.families import Family
from lab.network import Lab
from lab.speaker import Speaker

ASN = 65000
CEASE = 6, 2

# Each kind of neighbor is a peer group, with a range of addresses and a remote AS.
KINDS = {"client": (1, ASN), "internal": (2, ASN), "external": (3, "external")}


class Hub:
    """A reflector at 10.0.0.1 in AS 65000. `config` is further lines for `router bgp`."""

    def __init__(self, lab: Lab, families: Sequence[Family], config: str = "", **options: Any):
        lines = [f"router bgp {ASN}", "no bgp default ipv4-unicast", config]
        for kind, (subnet, remote_as) in KINDS.items():
            lines += [f"neighbor {kind} peer-group", f"neighbor {kind} remote-as {remote_as}",
                      f"bgp listen range 10.0.{subnet}.0/24 peer-group {kind}"]
        for family in families:
            lines += [f"address-family {family.name}",
                      *(f"neighbor {kind} activate" for kind in KINDS),
                      "neighbor client route-reflector-client", "exit-address-family"]
        self.lab, self.families = lab, families
        self.router = lab.router("hub", "10.0.0.1", "\n".join(lines), **options)
        self._numbers = itertools.count(1)
        self._configured: list[str] = []

    def join(self, kind: str = "client", families: Optional[Sequence[Family]] = None, *,
             config: Optional[str] = None, asn: Optional[int] = None, **options: Any) -> Speaker:
        """A new neighbor, whose address and so whose identifier is above the earlier ones'.

        It is a dynamic neighbor, unless it has a `config`, in which "{}" is its address.
        """
        number = next(self._numbers)
        address = f"10.0.{KINDS[kind][0]}.{number}"
        if config is not None:
            self._configured.append(address)
            self.configure(f"neighbor {address} peer-group {kind}", f"neighbor {address} passive",
                           config.replace("{}", address))
        speaker = self.lab.speaker(address, asn or (ASN + number if kind == "external" else ASN),
                                   self.router, families or self.families, **options)
        self.lab.forget()
        return speaker

    def configure(self, *lines: str) -> None:
        self.router.configure(f"router bgp {ASN}", *lines)

    def rpd(self, *lines: str) -> None:
        """Gives lines in `address-family rpd`, and waits until they have had their effect."""
        self.configure("address-family rpd", *lines)
        self.lab.settle()

    def status(self, speaker: Speaker, family: str) -> Any:
        """A family's part of `show bgp ext summary`, by its JSON name."""
        summary = self.router.json("show bgp ext summary")
        return summary["neighbors"][speaker.address]["families"][family]

    def dismiss(self) -> None:
        """Removes every neighbor."""
        if self._configured:
            self.configure(*(f"no neighbor {address}" for address in self._configured))
            self._configured.clear()
        self.lab.check()
        for speaker in self.lab.speakers:
            with suppress(OSError):
                speaker.close(CEASE)
        self.lab.speakers.clear()
        self.lab.settle()


def hub_fixtures(families: Sequence[Family], config: str = "", **options: Any) -> tuple[Any, Any]:
    """Assign these to `shared_hub, hub` in a test file."""
    @pytest.fixture(scope="module")
    def shared_hub(lab: Lab) -> Hub:
        return Hub(lab, families, config, **options)

    @pytest.fixture
    def hub(shared_hub: Hub) -> Iterator[Hub]:
        yield shared_hub
        shared_hub.dismiss()

    return shared_hub, hub
