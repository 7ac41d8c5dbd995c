# SPDX-License-Identifier: GPL-2.0-or-later
"""Two controllers' copies of a policy, and redundancy groups, as scripted neighbors see them."""
import pytest

from lab.bgp.families import IPV4, RPD
from lab.bgp.messages import graceful_restart, long_lived_restart
from lab.bgp.rpd import ANY_PEER, decode_policy, policy
from lab.hub import hub_fixtures
from lab.wait import wait_equal

P = "20.0.0.0/24"
TEN = 10, ANY_PEER
OWN = [f"policy 10 match prefix {P}", "policy 10 set med 7", "policy 10 advertise"]
shared_hub, hub = hub_fixtures([IPV4, RPD], f"""
    bgp graceful-restart
    bgp long-lived-graceful-restart stale-time 3600
    address-family ipv4 unicast
     network {P}
    exit-address-family""")


@pytest.fixture
def upstream(hub):
    yield hub.join("external", [IPV4])
    hub.rpd("no policy 10", "no local-preference")


def controller(hub, *settings, restart_time=600):
    return hub.join("client", [RPD], capabilities=[graceful_restart([RPD], restart_time),
                                                   long_lived_restart([RPD], 3600)],
                    config="\n".join(["address-family rpd",
                                      *(f"neighbor {{}} {each}" for each in settings)]))


def med(hub, upstream):
    hub.lab.settle()
    return upstream.routes()[P].med


def copy_at(speaker):
    route = speaker.routes(RPD)[TEN]
    return decode_policy(route.containers)[0]["med"], route.local_pref


def shown(hub):
    [one] = hub.router.json("show bgp rpd")["policies"]
    return one


def test_a_live_copy_beats_a_stale_one_and_then_the_higher_preference_wins(hub, upstream):
    backup, primary, client = controller(hub), controller(hub), hub.join(families=[RPD])
    backup.announce_policy(10, policy(P, med=1), local_pref=50)
    primary.announce_policy(10, policy(P, med=2), local_pref=200)
    assert (med(hub, upstream), copy_at(client)) == (2, (2, 200))
    primary.close()
    assert (med(hub, upstream), copy_at(client)) == (1, (1, 50))
    backup.close()
    assert (med(hub, upstream), shown(hub)["stale"]) == (2, True)
    backup.connect(end_of_rib=False).announce_policy(10, policy(P, med=1), local_pref=50)
    assert med(hub, upstream) == 1


def test_a_survivors_policy_is_not_held_for_a_dead_reflector(hub, upstream):
    survivor, reflector = controller(hub, "redundancy-group pair"), controller(hub)
    survivor.announce_policy(10, policy(P, med=1))
    reflector.announce_policy(10, policy(P, med=1), originator=survivor.address)
    hub.lab.settle()
    reflector.close()
    assert med(hub, upstream) == 1
    survivor.withdraw_policy(10)
    assert med(hub, upstream) == 0


def test_a_controller_can_remove_a_policy_that_its_dead_twin_had_sent_it(hub, upstream):
    twin = controller(hub, "redundancy-group pair")
    twin.announce_policy(10, policy(P, med=7))
    hub.rpd(*OWN)
    twin.close()
    assert med(hub, upstream) == 7
    hub.rpd("no policy 10")
    assert med(hub, upstream) == 0


def test_a_reflected_copy_takes_the_place_of_a_stale_one_only_if_it_differs(hub, upstream):
    """Two reflectors that each took the other's equal copy would never come to rest."""
    dead, reflector = controller(hub), controller(hub)
    dead.announce_policy(10, policy(P, med=1))
    reflector.announce_policy(10, policy(P, med=1), originator=dead.address,
                              cluster_list=[reflector.address])
    hub.lab.forget()
    dead.close()
    assert med(hub, upstream) == 1 and reflector.changes() == []
    reflector.announce_policy(10, policy(P, med=2), originator=dead.address,
                              cluster_list=[reflector.address])
    assert med(hub, upstream) == 2


@pytest.mark.parametrize("source", ["external", "upper reflector"])
def test_a_stale_copy_stays_ahead_of_its_echo_from_any_source(hub, upstream, source):
    graceful = [graceful_restart([RPD], 600)]
    dead = hub.join("external" if source == "external" else "client", [RPD], capabilities=graceful)
    other = hub.join("internal", [RPD])
    if source == "external":
        dead.announce_policy(10, policy(P, med=1))
        other.announce_policy(10, policy(P, med=1), as_path=str(dead.asn))
    else:
        for speaker, clusters in (dead, [dead.address]), (other, [other.address, dead.address]):
            speaker.announce_policy(10, policy(P, med=1), originator="10.7.7.7",
                                    cluster_list=clusters)
    hub.lab.forget()
    dead.close()
    assert med(hub, upstream) == 1 and other.changes() == []
    hub.router.vtysh(f"clear bgp {dead.address}")


def test_a_primary_that_another_reflector_still_hears_beats_the_backup(hub, upstream):
    primary, backup, other = controller(hub), controller(hub), hub.join("internal", [RPD])
    primary.announce_policy(10, policy(P, med=1), local_pref=200)
    other.announce_policy(10, policy(P, med=1), local_pref=200, originator=primary.address,
                          cluster_list=[other.address])
    backup.announce_policy(10, policy(P, med=2))
    hub.lab.settle()
    primary.close()
    assert med(hub, upstream) == 1
    other.withdraw_policy(10)
    assert med(hub, upstream) == 2


def test_an_own_policy_for_another_router_does_not_end_a_stale_one(hub, upstream):
    last = controller(hub, "redundancy-group pair")
    hub.rpd("policy 10 node-target 10.9.9.9", *OWN)
    last.announce_policy(10, policy(P, med=1), node_targets=["10.0.0.1"])
    hub.lab.settle()
    last.close()
    assert med(hub, upstream) == 1


def test_a_drained_controller_says_that_its_copy_has_lost(hub, upstream):
    hub.join().announce_policy(10, policy(P, med=2))
    hub.rpd("local-preference 200", *OWN)
    assert "lost" not in shown(hub)
    hub.configure("bgp graceful-shutdown")
    lost = shown(hub).get("lost")
    hub.configure("no bgp graceful-shutdown")
    assert lost["differs"]


def test_no_policy_says_that_another_routers_policy_stays(hub, upstream):
    twin = controller(hub)
    twin.announce_policy(10, policy(P, med=2))
    assert med(hub, upstream) == 2
    assert hub.router.configure("router bgp 65000", "address-family rpd", "no policy 10") == (
        f"Warning: policy 10 is not configured here, and stays: it comes from {twin.address}\n")


def test_an_own_copy_that_has_lost_is_still_sent_and_is_shown_as_lost(hub, upstream):
    twin, client = controller(hub), hub.join(families=[RPD])
    twin.announce_policy(10, policy(P, med=2), local_pref=200)
    hub.rpd(*OWN)
    assert (med(hub, upstream), copy_at(twin), copy_at(client)) == (2, (7, 100), (7, 100))
    lost = shown(hub)["lost"]
    assert (lost["to"], lost["differs"], lost["own"]["set"], lost["winner"]["set"]) == (
        twin.address, True, {"med": 7}, {"med": 2})
    assert "own copy lost" in hub.router.show("show bgp rpd").splitlines()[0]

    hub.rpd("policy 10 set med 2")
    assert shown(hub)["lost"] == {"to": twin.address, "differs": False}
    twin.take()
    hub.rpd("local-preference 300", "policy 10 set med 8")
    assert (med(hub, upstream), copy_at(twin), len(twin.take())) == (8, (8, 300), 1)
    assert "lost" not in shown(hub)
    hub.rpd("no local-preference")
    assert (med(hub, upstream), copy_at(twin)) == (2, (8, 100))


def test_in_a_tie_the_own_copy_acts_here_and_has_lost_to_a_lower_identifier(hub, upstream):
    reflector = controller(hub)
    hub.rpd(*OWN)
    for originator, has_lost in ("10.9.0.1", False), ("9.0.0.1", True):
        reflector.announce_policy(10, policy(P, med=2), originator=originator)
        assert (med(hub, upstream), "lost" in shown(hub)) == (7, has_lost)


def test_an_own_copy_for_other_routers_is_sent_to_the_source_of_a_copy_for_all(hub, upstream):
    reflector = controller(hub)
    reflector.announce_policy(10, policy(P, med=2))
    hub.rpd("policy 10 node-target 10.9.9.9", *OWN)
    assert copy_at(reflector) == (7, 100)


@pytest.mark.parametrize("restart_time", [600, 0], ids=["graceful restart", "long-lived"])
def test_the_survivor_of_a_group_is_the_whole_truth_and_the_last_to_fail_is_held(hub, upstream,
                                                                                 restart_time):
    one, two = (controller(hub, "redundancy-group A", restart_time=restart_time) for _ in range(2))
    controller(hub, "redundancy-group B")
    controller(hub, "redundancy-group A", "send-only")
    for each in one, two:
        each.announce_policy(10, policy(P, med=1))
    hub.lab.forget()
    one.close()
    assert (med(hub, upstream), upstream.take()) == (1, [])
    two.withdraw_policy(10)
    assert med(hub, upstream) == 0

    two.announce_policy(10, policy(P, med=2))
    two.close()
    assert (med(hub, upstream), shown(hub)["stale"]) == (2, True)
    one.connect(end_of_rib=False)
    assert med(hub, upstream) == 2
    one.end_of_rib(RPD)
    assert med(hub, upstream) == 0


@pytest.mark.parametrize("commands", [
    "clear bgp {}", "clear bgp rpd {}",
    "configure\nrouter bgp 65000\naddress-family rpd\nno neighbor {} activate",
    "configure\nrouter bgp 65000\naddress-family rpd\nneighbor {} redundancy-group A",
], ids=["clear", "clear rpd", "deactivate", "join a group"])
def test_a_dead_controllers_policies_can_be_dropped(hub, upstream, commands):
    dead, _ = controller(hub, restart_time=0), controller(hub, "redundancy-group A")
    dead.announce_policy(10, policy(P, med=1))
    hub.lab.settle()
    dead.close()
    assert med(hub, upstream) == 1
    hub.router.vtysh(commands.format(dead.address))
    wait_equal(lambda: upstream.routes()[P].med, 0)


def test_a_peer_group_gives_its_dynamic_neighbors_a_redundancy_group(hub, upstream):
    hub.rpd("neighbor internal redundancy-group A", "no neighbor internal redundancy-group B")
    one, _ = (hub.join("internal", [RPD], capabilities=[graceful_restart([RPD])]) for _ in range(2))
    one.announce_policy(10, policy(P, med=1))
    assert med(hub, upstream) == 1
    one.close()
    assert med(hub, upstream) == 0
    hub.rpd("no neighbor internal redundancy-group A")
