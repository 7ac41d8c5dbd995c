# SPDX-License-Identifier: GPL-2.0-or-later
"""Trials and reports, as docs/wire-formats.md gives their bytes."""
import hashlib
import struct

from lab.bgp.containers import container
from lab.bgp.families import RPD, Family
from lab.bgp.octets import packed, u8
from lab.bgp.rpd import ANY_PEER


class Reports(Family):
    def next_hop(self, text: str) -> bytes:
        return b""


REPORTS = Reports("rpd-reports", 16398, 242)
# A request has the NLRI of a report, with the controller as its router.
REQUESTS = Reports("rpd-report-requests", 16398, 243)


def trial_key(distinguisher: int, peer: str = ANY_PEER) -> bytes:
    value = b"\x01" + RPD.encode((distinguisher, peer), None)
    return u8(len(value)) + value


def report_key(distinguisher: int, router: str, trial: bool = False, peer: str = ANY_PEER) -> bytes:
    value = u8(2 + trial) + RPD.encode((distinguisher, peer), None) + packed(router)
    return u8(len(value)) + value


def report(on: bytes, status: int = 1, changed: int = 0, reason: bytes = b"") -> bytes:
    """`on` is the policy's container attribute."""
    return container(0, u8(status) + hashlib.sha256(on).digest()[:8]
                     + struct.pack("!QIQQQB", 0, 1, changed, 0, 0, len(reason)) + reason)
