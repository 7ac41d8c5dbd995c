# SPDX-License-Identifier: GPL-2.0-or-later
"""frr-reload.py removes any one of the module's lines, and nothing else."""
import re

import pytest

from configuration.every_command import EVERY_COMMAND, lines_of, start_router, without
from configuration.terminal import Session
from lab.bgp.families import BITMASK_CONSTRAINT, IPV4, RPD, RTC, VPNV4

FRRS_OWN = re.compile(r"router bgp|route-map|ip prefix-list|.*(peer-group|remote-as|extcommunity)")
# Those that change a capability go last, so that the session is watched through all the others.
LINES = sorted((line for line in lines_of(EVERY_COMMAND)
                if not FRRS_OWN.match(line[-1]) and line[1:] != (
                    "address-family ipv4 vpn", "neighbor EDGES activate")),
               key=lambda line: line[-1].endswith((" activate", " reports")))


@pytest.fixture(scope="module")
def router(lab):
    return start_router(lab)


@pytest.fixture(scope="module")
def peer(lab, router):
    return lab.speaker("10.0.0.100", 65000, router, [IPV4, VPNV4, RPD, RTC, BITMASK_CONSTRAINT])


@pytest.fixture(scope="module")
def running(router):
    return router.running_config()


@pytest.mark.parametrize("line", LINES, ids=lambda line: " ".join(line[1:] or line))
def test_that_line_alone_goes(router, peer, running, line):
    # A member's exception has no meaning, and is not printed, once its group's line is gone.
    gone = [line]
    if line[1:] == ("address-family ipv4 mvpn", "neighbor EDGES activate"):
        gone.append((*line[:2], "no neighbor 10.0.0.100 activate"))

    router.reload(without(running, line))
    left = lines_of(router.running_config())
    with Session(router) as session:
        for each in gone:
            session.type("configure", *each, "end")
    assert left == [each for each in lines_of(running) if each not in gone]
    if not line[-1].endswith((" activate", " reports")):
        dropped = router.json("show bgp neighbors 10.0.0.100")["10.0.0.100"]["connectionsDropped"]
        assert dropped == 0 and peer.established
