# SPDX-License-Identifier: GPL-2.0-or-later
"""Reports reach every controller and no edge router, whichever copy of a policy wins."""
from lab.paths import ROOT
from lab.wait import wait_equal

IN_RPD = "address-family rpd"


def address(number):
    return f"10.0.0.{number}"


def start(lab, sessions, clients=(), asn=lambda number: 65000, roots={}):
    """Router N is at 10.0.0.N. `clients` has pairs of a reflector and its client."""
    sessions = [*sessions, *clients]
    routers = {}
    for number in sorted({each for session in sessions for each in session}):
        others = [a + b - number for a, b in sessions if number in (a, b)]
        routers[number] = lab.router(f"r{number}", address(number), "\n".join([
            f"router bgp {asn(number)}", "no bgp default ipv4-unicast",
            *(f"neighbor {address(other)} remote-as {asn(other)}" for other in others), IN_RPD,
            *(f"neighbor {address(other)} {word}" for other in others for word in (
                "activate", "reports", *["route-reflector-client"] * ((number, other) in clients)))
        ]), root=roots.get(number, ROOT))
    for router in routers.values():
        router.wait_established()
    return routers


def give(router, *lines, asn=65000):
    router.configure(f"router bgp {asn}", IN_RPD, *lines)


def deny(mode, *targets):
    return [f"policy 10 {line}" for line in (
        "match prefix 192.0.2.0/24", "deny", *(f"node-target {address(n)}" for n in targets), mode)]


def heard(router):
    return {int(each.rpartition(".")[2])
            for each in router.json("show bgp rpd policy 10 reports")["routers"]}


def received(router):
    neighbors = router.json("show bgp ext summary")["neighbors"].values()
    return sum(each["families"]["rpdReports"]["received"] for each in neighbors)


def test_two_controllers_behind_two_reflectors_and_a_hierarchy(own_lab):
    """1 and 2 are reflectors, each with a controller (3, 4), and both above the reflector 5.

    The edge router 6 is a client of 1 alone, and 7 of 5.
    """
    routers = start(own_lab, [(1, 2)], [(1, 3), (2, 4), (1, 5), (2, 5), (1, 6), (5, 7)])
    controllers, edges = (routers[3], routers[4]), (routers[6], routers[7])

    def expect(*wanted):
        wait_equal(lambda: [heard(each) for each in controllers], list(wanted))
        own_lab.settle()
        assert [heard(each) for each in controllers] == list(wanted)

    for mode in "trial", "advertise":
        for controller in controllers:
            give(controller, *deny(mode, 6, 7))
        wait_equal(lambda: [each["status"] for edge in edges
                            for each in edge.json("show bgp rpd")["policies"]],
                   ["trial" if mode == "trial" else "applied"] * 2)
        expect({6, 7}, {6, 7})
        assert [heard(edge) for edge in edges] == [{6}, {7}]
    assert [received(edge) for edge in edges] == [0, 0]

    give(routers[3], "no policy 10")
    expect(set(), {6, 7})
    assert received(routers[3]) == 0

    give(routers[3], *deny("advertise", 6, 7))
    routers[1].kill()
    wait_equal(lambda: heard(routers[4]), {7})
    routers[1].start()
    expect({6, 7}, {6, 7})

    routers[4].configure("router bgp 65000", "bgp router-id 10.0.0.44")
    wait_equal(lambda: routers[4].json("show bgp ext summary")["neighbors"][address(2)]
               ["families"]["rpdReportRequests"]["sent"], 1)
    expect({6, 7}, {6, 7})


def test_a_report_returns_where_only_its_policy_passes_the_loop_checks(own_lab):
    """The controller 1 and the reflector 2 share a cluster ID. 3 is a client, with a provider 4.

    Behind the provider, 5 is in the controller's AS again, and alone has allowas-in.
    """
    routers = start(own_lab, [(1, 2), (3, 4), (4, 5)], [(2, 3)],
                    asn=lambda number: 65004 if number == 4 else 65000)
    for number in 1, 2:
        routers[number].configure("router bgp 65000", "bgp cluster-id 10.0.0.1")
    give(routers[5], f"neighbor {address(4)} allowas-in 1")
    give(routers[1], *deny("advertise"))
    wait_equal(lambda: heard(routers[1]), {1, 2, 3, 4, 5})
    routers[5].kill()
    wait_equal(lambda: heard(routers[1]), {1, 2, 3, 4})


def test_reports_pass_to_from_and_through_the_last_release(own_lab, released):
    """The controller 1 and the edge router 5 are released ones, and so is the reflector 4.

    1 and the new controller 2 are clients of the reflector 3, and so is 4, above 5 and 6.
    """
    routers = start(own_lab, [], [(3, 1), (3, 2), (3, 4), (4, 5), (4, 6)],
                    roots=dict.fromkeys([1, 4, 5], released))
    for controller in 2, 1:
        give(routers[controller], *deny("advertise", 5, 6))
        wait_equal(lambda: heard(routers[controller]), {5, 6})
    own_lab.settle()
    assert [heard(routers[number]) for number in (1, 2, 5, 6)] == [{5, 6}, {5, 6}, {5}, {6}]


def test_no_leaf_carries_another_leafs_report_between_two_spines(own_lab):
    """The spines 1 and 2 are the controllers, and the leaves 3 and 4 pass on their policies."""
    routers = start(own_lab, [(1, 3), (1, 4), (2, 3), (2, 4)], asn=lambda number: 65000 + number)
    for spine in 1, 2:
        give(routers[spine], *deny("advertise"), asn=65000 + spine)
    own_lab.settle()
    assert [heard(routers[number]) for number in (1, 2, 3, 4)] == [
        {1, 2, 3, 4}, {1, 2, 3, 4}, {1, 2, 3}, {1, 2, 4}]

    # Leaf 4 can now reach spine 2 only through leaf 3.
    routers[4].configure("router bgp 65004", f"neighbor {address(2)} shutdown")
    wait_equal(lambda: heard(routers[3]), {1, 2, 3, 4})
    own_lab.settle()
    assert heard(routers[2]) == {1, 2, 3, 4} and heard(routers[4]) == {4}
