# SPDX-License-Identifier: GPL-2.0-or-later
"""A path for others never arrives as a path for everyone."""
from types import SimpleNamespace

import pytest

from lab.bgp.families import IPV4_LABELED
from node_target.hub import Hub, tags

P = "192.0.2.0/24"
SOURCE, NAMED, OTHER = "10.0.1.1", "10.0.1.2", "10.0.1.3"
UNICAST = "address-family ipv4 unicast"


@pytest.fixture(scope="module")
def net(lab):
    hub = Hub(lab)
    made = SimpleNamespace(hub=hub, source=hub.client(SOURCE), named=hub.client(NAMED),
                           other=hub.client(OTHER))
    hub.send(made.source, P, 1, NAMED)
    return made


@pytest.mark.parametrize("context, line, undo", [
    ([UNICAST], "no neighbor {} send-community extended", "neighbor {} send-community extended"),
    ([], "neighbor {} node-target strip", "no neighbor {} node-target strip"),
])
def test_only_the_named_client_gets_the_path_without_its_targets(net, context, line, undo):
    net.hub.configure(*context, line.format(NAMED), line.format(OTHER))
    assert tags(P, net.named, net.other) == [1, None]
    assert net.named.routes()[P].node_targets == []

    net.hub.configure(*context, undo.format(NAMED), undo.format(OTHER))
    assert net.other.routes()[P].node_targets == [NAMED]


def test_strip_reaches_labeled_routes_under_soft_reconfiguration(own_lab):
    hub = Hub(own_lab, [IPV4_LABELED])
    source = hub.client(SOURCE, "soft-reconfiguration inbound")
    hub.configure(f"neighbor {SOURCE} node-target strip")
    assert source.refreshes == [(IPV4_LABELED, 0)]
