# SPDX-License-Identifier: GPL-2.0-or-later
"""The event loop that all of FRR's daemons share."""
from lab.bgp.families import IPV4
from lab.wait import wait_for
from repairs.preload import preload


def test_bgpd_sleeps_until_a_timer_is_due(own_lab, tmp_path, monkeypatch):
    router = own_lab.router("r1", "10.0.0.1", """
        router bgp 65000
         no bgp suppress-duplicates
         neighbor 10.0.0.100 remote-as 65001
         address-family ipv4 unicast
          network 192.0.2.0/24
        """, module=False)
    polls = tmp_path / "polls"
    preload("log_polls", tmp_path, monkeypatch)
    monkeypatch.setenv("POLL_LOG", str(polls))
    router.restart()
    peer = own_lab.speaker("10.0.0.100", 65001, router)
    own_lab.forget()

    polls.touch()
    # bgpd answers each request from a timer.
    for _ in range(15):
        peer.request_refresh(IPV4)
        wait_for(peer.changes, "the answer to a route refresh")
    runs = [len(run) for run in polls.read_text().split("w")]
    assert len(runs) > 15
    assert max(runs) < 15
