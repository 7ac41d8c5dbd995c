# SPDX-License-Identifier: GPL-2.0-or-later
"""Each benchmark at a tiny scale. It checks the routes that peers receive, and no figure."""
import pytest

from bench.daemons import Frr
from bench.meter import Meter, Step, first_fault, sending
from bench.rows import ROWS
from bench.tables import exported, internet, nlri
from lab.bgp.families import IPV4
from lab.network import Lab


@pytest.mark.parametrize("name", ROWS)
def test_a_row_delivers_the_right_routes(name):
    with Lab(name) as lab:
        assert all(str(figure) for figure in list(ROWS[name](Meter(lab, scale=0.002, repeats=1))))


def test_a_wrong_missing_or_unwanted_route_is_noticed(own_lab):
    meter, table = Meter(own_lab, scale=1, repeats=1), internet(8)
    with meter.running(Frr(own_lab, "plain", [IPV4], module=False)) as daemon:
        source, neighbor = daemon.peer("source", [IPV4]), daemon.peer("external", [IPV4])
        source.send(table.updates)
        own_lab.settle()
        for expected in ({**table.expected, nlri(0): exported(0, med=5)}, internet(12).expected,
                         internet(4).expected):
            assert "changes for" in first_fault(Step(daemon, list, {neighbor: expected}))
        cost = meter.run(sending(daemon, source, b"", {neighbor: table.expected}))
        assert cost.prefixes == {source: 0, neighbor: 8}
