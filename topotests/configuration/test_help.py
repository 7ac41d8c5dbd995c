# SPDX-License-Identifier: GPL-2.0-or-later
"""vtysh knows each word of the module's commands, and explains it."""
import re

import pytest

from configuration.every_command import EVERY_COMMAND, lines_of, start_router
from configuration.terminal import IN_RPD, VTYSH, Session

SHOW_COMMANDS = ["show bgp ext summary json", "show bgp vrf red rpd policy 10 preview json",
                 "show bgp rpd policy 10 reports json", "show bgp rpd history policy 10 json",
                 "rpd wait policy 10 trial routers 2 timeout 5 json",
                 "show bgp rpd json", "show bgp ipv4 rt-constraint neighbor 10.0.0.100",
                 "show bgp ipv4 bitmask-constraint json", "show bgp ipv6 mvpn", "show bgp ipv4 mdt",
                 "show bgp ext explain ipv4 unicast 10.0.0.0/8 neighbor 10.0.0.100", "rpd reload",
                 "show bgp rpd summary failed remote-as internal terse wide json",
                 "show bgp ipv4 mdt neighbors 10.0.0.100 advertised-routes json",
                 "clear bgp ipv6 mvpn external soft out"]


@pytest.fixture(scope="module")
def router(lab):
    return start_router(lab)


def offers(router, context, start):
    """Each word that "?" offers after `start`, with its help."""
    commands = [word for line in context for word in ("-c", line)]
    output = router.run(VTYSH, *commands, "-c", f"{start}?")
    return dict(re.findall(r"^  (\S+) *(.*)", output, re.M))


def test_each_keyword_is_offered_with_its_help(router):
    asked = {}
    for *context, command in [*(("configure", *line) for line in lines_of(EVERY_COMMAND)),
                              *((command,) for command in SHOW_COMMANDS)]:
        words = command.split()
        for index, word in enumerate(words):
            if re.fullmatch("[a-z]+(-[a-z]+)*|ipv[46]", word) and word != "red":
                asked.setdefault(tuple(context), {})[" ".join([*words[:index], ""])] = word
                asked[tuple(context)][" ".join([*words[:index], word[:-1]])] = word

    for context, questions in asked.items():
        # One session for each context: on its input, "?" lists the words and keeps the line.
        typed = "".join(f"{line}\n" for line in context) + "".join(
            f"{start}?\x15" for start in questions)
        output = router.run(VTYSH, stdin=typed + "\n")
        for word in set(questions.values()):
            assert re.search(rf"^  {word} +\S.*\w\w", output, re.M), (context, word)


def test_names_are_completed(router):
    in_rpd = ["configure", *IN_RPD.splitlines()]
    output = router.run(VTYSH, *(word for line in [*in_rpd, "restrict prefix-list ?",
                                                   "neighbor ?"] for word in ("-c", line)))
    assert {"OURS", "EDGES", "10.0.0.100"} <= set(output.split())
    assert offers(router, in_rpd, "policy 10 match ").keys() == {
        "as-path", "community", "large-community", "peer-as", "peer-prefix", "peer-group",
        "peer-interface", "peer-type", "prefix"}


@pytest.mark.parametrize("family", ["rpd", "ipv4 rt-constraint", "ipv4 bitmask-constraint",
                                    "ipv4 mvpn", "ipv6 mvpn", "ipv4 mdt"])
def test_a_family_offers_only_its_own_commands(router, family):
    context = ["configure", "router bgp 65000", f"address-family {family}"]
    assert "network" not in offers(router, context, "")
    found = offers(router, context, "neighbor EDGES ")
    assert {"activate", "route-reflector-client", "maximum-prefix"} <= found.keys()
    assert "LINE" not in found and all(found.values())
    with Session(router) as session:
        session.type(*context, "exit-address-family", "bgp node-target reflect targeted")
