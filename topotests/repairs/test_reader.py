# SPDX-License-Identifier: GPL-2.0-or-later
"""bgpd acts on each message that it has read, without waiting for the next."""
import signal

from lab.bgp.families import IPV4
from lab.bgp.messages import NOTIFICATION, ROUTE_REFRESH, message
from lab.hub import CEASE, Hub


def test_the_end_of_one_session_holds_up_no_message_of_another(own_lab):
    hub = Hub(own_lab, [IPV4], module=False)
    pairs = [(hub.join(), hub.join()) for _ in range(4)]
    watcher = hub.join()
    prefixes = [f"20.0.{n}.0/24" for n in range(len(pairs))]
    refresh = message(ROUTE_REFRESH, bytes.fromhex("0001 00 01"))

    # Stopped, bgpd finds all of these messages at once.
    hub.router.daemons["bgpd"].send_signal(signal.SIGSTOP)
    for (leaving, staying), prefix in zip(pairs, prefixes):
        leaving.send(message(NOTIFICATION, bytes(CEASE)))
        staying.send(refresh + staying.announcement(IPV4, prefix))
    hub.router.daemons["bgpd"].send_signal(signal.SIGCONT)
    own_lab.settle()
    assert sorted(watcher.routes()) == prefixes
