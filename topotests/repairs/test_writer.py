# SPDX-License-Identifier: GPL-2.0-or-later
"""The hand-over of packets to bgpd's I/O pthread, which FRR 10.7 changed."""
from pathlib import Path

from lab.bgp.families import IPV4
from lab.wait import wait_for
from repairs.preload import preload


def test_an_update_that_is_queued_as_the_writer_goes_idle_is_sent(own_lab, tmp_path, monkeypatch):
    trigger = tmp_path / "trigger"
    preload("slow_cancel", tmp_path, monkeypatch)
    monkeypatch.setenv("SLOW_CANCEL", str(trigger))
    router = own_lab.router("r1", "10.0.0.1", """
        router bgp 65000
         neighbor 10.0.0.100 remote-as 65001
        """, module=False)
    assert "slow_cancel.so" in Path(f"/proc/{router.daemons['bgpd'].pid}/maps").read_text()
    # A KEEPALIVE would take the UPDATE along.
    peer = own_lab.speaker("10.0.0.100", 65001, router, [IPV4], hold_time=0)
    own_lab.settle()

    trigger.touch()
    for prefix in "192.0.2.0/24", "198.51.100.0/24":
        router.configure("router bgp 65000", f"network {prefix}")
        wait_for(lambda: prefix in peer.routes(), prefix)
