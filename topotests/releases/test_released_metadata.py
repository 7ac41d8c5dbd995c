# SPDX-License-Identifier: GPL-2.0-or-later
"""Policies with metadata pass through a reflector of the last release, and act on its edge routers.

rpd/test_metadata.py has the same bytes, and needs no such build.
"""
import json

from lab.paths import ROOT
from lab.wait import wait_equal, wait_for

P = "20.0.0.0/24"
REFLECTOR, CONTROLLER, OLD, NEW = "10.0.0.2", "10.0.0.10", "10.0.0.3", "10.0.0.4"


def config(neighbors, *settings):
    return "\n".join(["router bgp 65000", "no bgp default ipv4-unicast",
                      *(f"neighbor {each} remote-as 65000" for each in neighbors),
                      "address-family rpd",
                      *(f"neighbor {each} {setting}" for each in neighbors
                        for setting in ("activate", "reports", *settings))])


def test_a_policy_with_metadata_acts_and_is_reported_beside_the_last_release(released, own_lab):
    own_lab.router("reflector", REFLECTOR, config([CONTROLLER, OLD, NEW], "route-reflector-client"),
                   root=released)
    edges, upstreams = {}, []
    for number, (address, root) in enumerate([(OLD, released), (NEW, ROOT)], 101):
        edges[address] = own_lab.router(f"edge{number}", address, config([REFLECTOR]) + f"""
            exit-address-family
            neighbor 10.0.0.{number} remote-as 65001
            address-family ipv4 unicast
             neighbor 10.0.0.{number} activate
             network {P}""", root=root)
        upstreams.append(own_lab.speaker(f"10.0.0.{number}", 65001, edges[address]))
    controller = own_lab.router("controller", CONTROLLER, config([REFLECTOR]) + f"""
        send-metadata
        policy 10 node-target {OLD} {NEW}
        policy 10 description drain
        policy 10 match prefix {P}
        policy 10 set med 160
        policy 10 trial""")

    def heard():
        routers = json.loads(controller.vtysh("rpd wait policy 10 timeout 60 json"))["routers"]
        return {router: (each["status"], each["current"]) for router, each in routers.items()}

    def rpd(line):
        controller.configure("router bgp 65000", "address-family rpd", line)

    assert heard() == dict.fromkeys(edges, ("trial", True))
    rpd("policy 10 advertise")
    assert heard() == dict.fromkeys(edges, ("applied", True))
    wait_equal(lambda: [each.routes()[P].med for each in upstreams], [160, 160])
    old, new = (each.json("show bgp rpd")["policies"][0] for each in edges.values())
    assert "originator" not in old
    assert (new["originator"], new["description"]) == (CONTROLLER, "drain")

    own_lab.forget()
    rpd("policy 10 description another")
    wait_for(lambda: "another" in edges[NEW].show("show bgp rpd"))
    assert heard() == dict.fromkeys(edges, ("applied", True))
    own_lab.settle()
    assert [each.take() for each in upstreams] == [[], []]
    rpd("policy 10 expires +1s")
    wait_equal(lambda: [each.routes()[P].med for each in upstreams], [0, 0])
