# SPDX-License-Identifier: GPL-2.0-or-later
"""Inbound policies: what the kernel installs, and what an internal neighbor is sent."""
import pytest

from lab.bgp.communities import node_target
from lab.bgp.families import IPV4, IPV6, RPD
from lab.bgp.messages import graceful_restart, long_lived_restart
from lab.bgp.reports import REPORTS, report_key, trial_key
from lab.bgp.rpd import policy
from lab.wait import wait_equal, wait_for
from rpd.edge import UNICAST, in_both_families

A, B, INSIDE, EVERY_PATH, CONTROLLER = (f"10.0.0.{each}" for each in (101, 102, 110, 111, 100))
P, Q, ONLY_A, V6 = "20.1.0.0/24", "20.2.0.0/24", "20.3.0.0/24", "2001:db8:1::/48"
ALL = "0.0.0.0/0 le 32", "::/0 le 128"
PLAIN = {P: ("65001 1", 100), Q: ("65001 1", 100), ONLY_A: ("65001 1", 100), V6: ("65001 1", 100)}
VIA_B = "65002 2 1", 100
CONFIG = f"""
    bgp community-list standard allowed permit 65000:7
    bgp community-list standard allowed permit graceful-shutdown
    bgp community-list standard allowed permit blackhole
    ip prefix-list only-p permit {P}
    router bgp 65000
     bgp graceful-restart
     bgp long-lived-graceful-restart stale-time 60
     neighbor {A} remote-as 65001
     neighbor {B} remote-as 65002
     neighbor {INSIDE} remote-as 65000
     neighbor {EVERY_PATH} remote-as 65000
     neighbor {CONTROLLER} remote-as 65000
     address-family ipv4 unicast
      no neighbor {CONTROLLER} activate
      neighbor {EVERY_PATH} addpath-tx-all-paths
     address-family rpd
      neighbor {CONTROLLER} activate
      neighbor {CONTROLLER} reports
      allow community-list allowed
      allow inbound
    """ + in_both_families(*(f"neighbor {each} activate" for each in (A, B, INSIDE)))


class Border:
    """Two transits, of which A has the shorter paths."""

    def __init__(self, lab):
        self.lab = lab
        self.router = lab.router("edge", "10.0.0.1", CONFIG)
        self.controller = lab.speaker(CONTROLLER, 65000, self.router, [RPD, REPORTS])
        self.a = lab.speaker(A, 65001, self.router, UNICAST, add_path=[IPV4])
        self.b = lab.speaker(B, 65002, self.router, UNICAST)
        self.inside = lab.speaker(INSIDE, 65000, self.router, UNICAST)
        self.every_path = lab.speaker(EVERY_PATH, 65000, self.router, add_path=[IPV4])
        self.undo = []
        self.announce()

    def announce(self):
        self.a.announce(IPV4, P, Q, ONLY_A, as_path="65001 1", path_id=1)
        self.a.announce(IPV6, V6, as_path="65001 1")
        self.b.announce(IPV4, P, Q, as_path="65002 2 1")
        self.b.announce(IPV6, V6, as_path="65002 2 1")

    def configure(self, *lines, undo=()):
        self.undo[:0] = [undo] if undo else []
        return self.router.configure("router bgp 65000", *lines)

    def send(self, *ranges, number=10, peer=A, direction="in", **actions):
        self.controller.announce_policy(number, policy(*ranges, direction=direction, **actions),
                                        peer)
        return self.changed()

    def withdraw(self):
        self.controller.withdraw(RPD, *((number, peer) for number in (10, 20)
                                        for peer in (A, B, "0.0.0.0")))
        return self.changed()

    def changed(self):
        """How the internal neighbor's routes differ from those without a policy."""
        self.lab.settle()
        self.lab.audit()
        now = {key: (route.as_path, route.local_pref) for family in UNICAST
               for key, route in self.inside.routes(family).items()}
        return {key: now.get(key) for key in {*now, *PLAIN} if now.get(key) != PLAIN.get(key)}

    def gateways(self, prefix):
        return self.router.kernel_routes().get(prefix)

    def path(self, prefix, neighbor=A):
        return next(each for each in self.router.json(f"show bgp ipv4 unicast {prefix}")["paths"]
                    if each["peer"]["peerId"] == neighbor)

    def status(self):
        shown = self.router.json("show bgp rpd")["policies"][0]
        return shown["status"], shown.get("reason")

    def preview(self, number=10):
        found = self.router.json(f"show bgp rpd policy {number} preview")
        inbound = found["neighbors"][A]["inbound"]
        return (*(inbound[key] for key in ("changed", "withheld", "spared")), found["moved"],
                found["unreachable"])


@pytest.fixture(scope="module")
def shared(lab):
    return Border(lab)


@pytest.fixture
def border(shared):
    shared.lab.forget()
    yield shared
    shared.withdraw()
    while shared.undo:
        shared.configure(*shared.undo.pop(0))
    shared.announce()
    assert shared.changed() == {}
    assert "Path that inbound policies modify" not in shared.router.memory()


def test_a_preference_moves_traffic_and_is_undone_with_no_refresh(border):
    groups = border.router.json("show bgp ipv4 unicast update-groups")["default"].keys()
    assert border.send(*ALL, preference=50) == {P: VIA_B, Q: VIA_B, V6: VIA_B,
                                                ONLY_A: ("65001 1", 50)}
    assert sorted(border.inside.changes()) == sorted(("+", key) for key in PLAIN)
    assert (border.gateways(P), border.gateways(ONLY_A)) == ([B], [A])
    assert border.router.json("show bgp ipv4 unicast update-groups")["default"].keys() == groups
    assert border.withdraw() == {}
    assert border.gateways(P) == [A] and border.a.refreshes == []


def test_policies_act_in_order_on_the_default_preference(border):
    border.send(P, preference="+20", add=["65000:7"])
    assert border.send(P, Q, number=20, communities=["65000:7"], preference="-5") == {
        P: ("65001 1", 115)}
    assert border.inside.routes()[P].communities == ["65000:7"]
    # bgpd itself sends no route again for a new default.
    resend = [f"do clear bgp ipv{version} unicast * soft out" for version in (4, 6)]
    border.configure("bgp default local-preference 200", *resend,
                     undo=["no bgp default local-preference", *resend])
    assert border.changed()[P] == ("65001 1", 215)


def test_a_denied_route_is_kept_and_unusable(border):
    assert border.send(P, ONLY_A, deny=True) == {P: VIA_B, ONLY_A: None}
    assert (border.gateways(P), border.gateways(ONLY_A)) == ([B], None)
    assert sorted(key[0] for key in border.every_path.routes()) == [P, Q, Q]
    assert border.path(ONLY_A)["rpdInbound"] == {"denied": True,
                                                 "effects": ["policy 10 denies the route"]}
    assert "Inbound RPD policy 10 denies the route" in border.router.show(f"show bgp ipv4 {P}")
    steps = border.router.json(f"show bgp ext explain ipv4 unicast {P} neighbor {INSIDE}")["steps"]
    assert {"stage": "rpd-inbound", "result": "withheld", "detail": "policy 10 denies the route",
            "path": f"{P} from {A} path ID 1"} in steps

    border.b.withdraw(IPV4, P)
    assert border.changed() == {P: None, ONLY_A: None}
    border.announce()
    assert border.changed() == {P: VIA_B, ONLY_A: None}
    assert border.withdraw() == {} and len(border.every_path.routes()) == 5


def test_a_route_that_changes_under_a_policy_comes_back_as_it_was_last_sent(border):
    border.send(P, preference=300)
    border.send(P, number=20, as_path="_666$", deny=True)
    for as_path, expected in ("65001 666", VIA_B), ("65001 7", ("65001 7", 300)):
        border.a.announce(IPV4, P, as_path=as_path, path_id=1)
        assert border.changed() == {P: expected}
    assert border.withdraw() == {P: ("65001 7", 100)}


def test_each_added_path_is_matched_as_received(border):
    border.a.announce(IPV4, P, as_path="65001 5 5 5 1", path_id=7)
    assert border.send(P, as_path=r"^65001_([0-9]+)_\2_", preference=200) == {
        P: ("65001 5 5 5 1", 200)}
    border.a.withdraw(IPV4, P, path_id=7)


def test_internal_and_exempt_neighbors_are_left_alone(border):
    border.inside.announce(IPV4, "20.9.0.0/24")
    border.configure(f"neighbor {B} rpd exempt", undo=[f"no neighbor {B} rpd exempt"])
    assert border.send(*ALL, peer="0.0.0.0", deny=True) == {P: VIA_B, Q: VIA_B, V6: VIA_B,
                                                            ONLY_A: None}
    assert border.gateways("20.9.0.0/24") == [INSIDE]
    border.configure(f"no neighbor {B} rpd exempt")
    assert border.changed() == dict.fromkeys(PLAIN)
    border.inside.withdraw(IPV4, "20.9.0.0/24")


def test_without_permission_no_part_acts(border):
    border.configure("address-family rpd", "no allow inbound",
                     undo=["address-family rpd", "allow inbound", "no restrict prefix-list"])
    border.inside.announce(IPV4, "20.9.0.0/24")
    assert border.send(*ALL, direction="both", deny=True) == {}
    assert border.status() == ("restricted",
                               'it has an inbound part, and there is no "allow inbound"')
    assert "20.9.0.0/24" in border.a.routes() and border.preview() == (0, 0, 4, 0, 0)

    border.configure("address-family rpd", "allow inbound prefix-list only-p")
    assert border.changed() == {P: VIA_B} and border.a.routes() == {}
    border.configure("address-family rpd", "allow inbound", "restrict prefix-list only-p")
    assert border.changed().keys() == PLAIN.keys() and "20.9.0.0/24" in border.a.routes()
    border.inside.withdraw(IPV4, "20.9.0.0/24")


def test_well_known_communities_act_as_in_a_route_map(border):
    border.send(ONLY_A, add=["65535:0"])
    border.a.announce(IPV4, P, as_path="65001 1", communities=["65535:0"], path_id=1)
    assert border.send(P, Q, number=20, preference=200, add=["65535:666"]) == {
        ONLY_A: ("65001 1", 0), P: VIA_B, Q: ("65001 1", 200)}
    assert border.inside.routes()[Q].communities == ["65535:666", "65535:65281"]


def test_a_multipath_loses_and_regains_its_member(border):
    border.configure("bgp bestpath as-path multipath-relax",
                     undo=["no bgp bestpath as-path multipath-relax"])
    border.b.announce(IPV4, P, as_path="65002 1")
    for actions in {"preference": 99}, {"deny": True}:
        for peer, other in (A, B), (B, A):
            border.withdraw()
            assert border.gateways(P) == [A, B]
            border.send(P, peer=peer, **actions)
            assert border.gateways(P) == [other]


def test_an_aggregate_follows_its_last_route(border):
    line = "aggregate-address 20.3.0.0/16 as-set summary-only"
    border.configure(line, undo=[f"no {line}"])
    border.send(ONLY_A, add=["65000:7"])
    assert border.inside.routes()["20.3.0.0/16"].communities == ["65000:7"]
    assert border.send(ONLY_A, deny=True) == {ONLY_A: None}
    assert border.withdraw().keys() == {ONLY_A, "20.3.0.0/16"}
    assert border.inside.routes()["20.3.0.0/16"].communities == []


def test_neither_a_policy_nor_a_repeated_route_is_a_flap(border):
    border.configure("bgp dampening", undo=["no bgp dampening"])
    for preference in range(201, 206):
        border.send(*ALL, preference=preference)
        border.announce()
    assert border.changed()[P] == ("65001 1", 205)
    assert "dampeningFlapCount" not in border.router.show(f"show bgp ipv4 unicast {P} json")
    border.a.withdraw(IPV4, ONLY_A, path_id=1)
    border.changed()
    assert border.withdraw() == {ONLY_A: None}


def test_policies_act_after_a_route_map_with_soft_reconfiguration(border):
    border.configure(f"neighbor {A} soft-reconfiguration inbound", undo=[
        f"no neighbor {A} route-map in in", f"no neighbor {A} soft-reconfiguration inbound"])
    border.announce()
    border.send(P, preference="+1")
    border.router.configure("route-map in permit 10", "set local-preference 300")
    border.configure(f"neighbor {A} route-map in in")
    wait_equal(lambda: border.changed().get(P), ("65001 1", 301))
    assert border.withdraw()[P] == ("65001 1", 300)


def test_a_path_for_another_router_stays_so(border):
    transit = f"neighbor {B} node-target transit"
    border.configure(transit, undo=[f"no {transit}"])
    border.a.announce(IPV4, ONLY_A, as_path="65001 1", extended=[node_target(B)], path_id=1)
    for actions, is_passed_on in ({"preference": 200}, True), ({"deny": True}, False):
        border.send(ONLY_A, **actions)
        assert (border.gateways(ONLY_A), ONLY_A in border.b.routes()) == (None, is_passed_on)
    border.withdraw()
    assert border.gateways(ONLY_A) is None and ONLY_A in border.b.routes()


def test_a_preview_foresees_what_moves(border):
    draft = [f"policy 10 {line}" for line in (
        "direction in", f"peer {A}", "match prefix 20.0.0.0/8 le 24", "set local-preference 50")]
    border.configure("address-family rpd", *draft, undo=["address-family rpd", "no policy 10"])
    # The two transits tie on this one, and A's is the older.
    border.b.announce(IPV4, Q, as_path="65002 1")
    assert border.changed() == {} and border.preview() == (3, 0, 0, 2, 0)
    assert "before  local preference 100" in border.router.show("show bgp rpd policy 10 preview")
    border.configure("address-family rpd", "policy 10 deny")
    assert border.preview() == (0, 3, 0, 2, 1)
    border.configure("address-family rpd", "policy 10 advertise")
    assert border.changed() == {P: VIA_B, Q: ("65002 1", 100), ONLY_A: None}
    assert border.preview() == (0, 3, 0, 2, 1)


def test_a_report_follows_the_paths_that_are_not_the_best(border):
    def counts():
        body = border.controller.routes(REPORTS)[report_key(10, "10.0.0.1", True)].containers
        return body[-16:].hex()

    border.controller.announce(REPORTS, trial_key(10),
                               containers=policy(*ALL, direction="in", as_path="^65001", deny=True))
    wait_equal(counts, f"{3:016x}{1:016x}")
    border.b.announce(IPV6, "2001:db8:2::/48")
    border.b.withdraw(IPV6, V6, "2001:db8:2::/48")
    wait_equal(counts, f"{2:016x}{2:016x}")
    border.b.announce(IPV6, V6, as_path="65002 2 1")
    wait_equal(counts, f"{3:016x}{1:016x}")
    assert border.changed() == {}
    border.controller.withdraw(REPORTS, trial_key(10))


def test_stale_routes_follow_a_policy_and_stay_stale(border):
    border.a.capabilities = [graceful_restart([IPV4], 2), long_lived_restart([IPV4], 60)]
    border.a.connect()
    border.announce()
    border.send(ONLY_A, preference=50)
    border.a.close()
    wait_for(lambda: "llgr-stale" in border.path(ONLY_A)["community"]["string"])
    assert border.path(ONLY_A)["locPrf"] == 50
    border.send(ONLY_A, communities=["65535:6"], deny=True)
    assert border.gateways(ONLY_A) is None
    border.withdraw()
    assert border.gateways(ONLY_A) == [A]
    assert "llgr-stale" in border.path(ONLY_A)["community"]["string"]
    border.a.capabilities = []
    border.a.connect()


def test_a_slip_gives_no_permission(border):
    border.configure("address-family rpd", "allow inbound prefix-list only-p",
                     undo=["address-family rpd", "no restrict prefix-list", "allow inbound"])
    assert border.send(*ALL, preference=50) == {P: VIA_B}
    border.router.configure("router bgp 65000", "address-family rpd", "allow inbound",
                            "restrict prefix-lust x", check=False)
    assert border.changed() == {P: VIA_B}
    assert "allow inbound prefix-list only-p" in border.router.running_config()


def test_no_denied_route_leaks_at_the_end_of_update_delay(own_lab):
    edge = own_lab.router("edge", "10.0.0.1", f"""
        router bgp 65000
         update-delay 60
         neighbor {A} remote-as 65001
         neighbor {INSIDE} remote-as 65000
         neighbor {CONTROLLER} remote-as 65000
         address-family ipv4 unicast
          no neighbor {CONTROLLER} activate
         address-family rpd
          neighbor {CONTROLLER} activate
          allow inbound
        """)
    a, inside = (own_lab.speaker(*each, edge) for each in ((A, 65001), (INSIDE, 65000)))
    prefixes = [f"20.{index // 250}.{index % 250}.0/24" for index in range(20000)]
    a.announce(IPV4, *prefixes, "30.0.0.0/8")
    controller = own_lab.speaker(CONTROLLER, 65000, edge, [RPD], connect=False)
    controller.connect(end_of_rib=False)
    own_lab.settle()
    controller.announce_policy(10, policy("20.0.0.0/8 le 24", direction="in", deny=True))
    controller.end_of_rib(RPD)
    wait_for(inside.routes)
    own_lab.settle()
    assert inside.changes() == [("+", "30.0.0.0/8")]
