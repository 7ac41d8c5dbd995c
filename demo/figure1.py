# SPDX-License-Identifier: GPL-2.0-or-later
"""The routers of Figure 1 in draft-ietf-idr-rpd: their addresses and configurations."""

AS1, AS2, AS3 = 65001, 65002, 65003
PREFIX_A, PREFIX_X = "203.0.113.0/24", "198.51.100.0/24"
MEDS = {"A": 50, "B": 100, "C": 150}
NEW_MED = 160
PLAIN = ("X", "Y")  # they run without the module

LAN = {"A": "10.0.0.1", "B": "10.0.0.2", "C": "10.0.0.3", "reflector": "10.0.0.10",
       "controller": "10.0.0.20"}
SERVER, FEED = "10.0.0.30", "10.0.0.40"
BORDER_LINKS = {("A", "X"): ("192.0.2.1", "192.0.2.2"), ("B", "X"): ("192.0.2.5", "192.0.2.6"),
                ("C", "X"): ("192.0.2.9", "192.0.2.10"), ("C", "Y"): ("192.0.2.13", "192.0.2.14")}

PICTURE = f"""\
  +----------------- AS1 ({AS1}) ----------------+
  |                                              |
  |                          +------- A ---------|--- MED {MEDS["A"]:<3} ---+
  |                          |                   |              |
  |  controller -- reflector-+------- B ---------|--- MED {MEDS["B"]:<3} ---X   AS2 ({AS2})
  |                          |                   |              |
  |                          +------- C ---------|--- MED {MEDS["C"]:<3} ---+
  |                                   |          |
  |  PrefixA: {PREFIX_A:<18}      +----------|--------------Y   AS3 ({AS3})
  +----------------------------------------------+"""


def policy_for_a(number: int, prefixes: str, as_path: str) -> list[str]:
    return [f"policy {number} {line}" for line in (
        f"node-target {LAN['A']}", f"peer {BORDER_LINKS['A', 'X'][1]}", f"match prefix {prefixes}",
        f"match as-path {as_path}", f"set med {NEW_MED}")]


POLICY = policy_for_a(10, PREFIX_A, f"^{AS1}$")
DRAIN = [f"policy 30 {line}" for line in (
    f"node-target {LAN['A']}", f"match peer-as {AS2}", "direction both",
    "match prefix 0.0.0.0/0 le 32", f"set med {NEW_MED}", "set local-preference 50")]


def bgp(asn: int, identifier: str, neighbors: dict[str, int],
        families: dict[str, list[str]]) -> str:
    lines = [f"router bgp {asn}", f" bgp router-id {identifier}", " no bgp default ipv4-unicast",
             " no bgp ebgp-requires-policy", " no bgp network import-check"]
    for address, remote in neighbors.items():
        lines += [f" neighbor {address} remote-as {remote}",
                  f" neighbor {address} timers connect 1"]
    for family, commands in families.items():
        lines += [f" address-family {family}", *(f"  {each}" for each in commands),
                  " exit-address-family"]
    return "\n".join([*lines, "exit", ""])


def each(addresses: list[str], *settings: str) -> list[str]:
    return [f"neighbor {address} {setting}" for address in addresses for setting in settings]


def unicast(commands: list[str], *ipv4_only: str) -> dict[str, list[str]]:
    return {"ipv4 unicast": [*commands, *ipv4_only], "ipv6 unicast": commands}


def border_router(name: str) -> str:
    reflector = LAN["reflector"]
    outside = {far_address: AS2 if far == "X" else AS3
               for (near, far), (_, far_address) in BORDER_LINKS.items() if near == name}
    commands = (each([reflector, *outside], "activate") + each([reflector], "next-hop-self")
                + each([BORDER_LINKS[name, "X"][1]], "route-map to-X out"))
    return (f"bgp route-map delay-timer 1\nroute-map to-X permit 10\n set metric {MEDS[name]}\n"
            "exit\n" + bgp(AS1, LAN[name], {reflector: AS1, **outside},
                           {**unicast(commands, f"network {PREFIX_A}"),
                            "rpd": [*each([reflector], "activate", "reports"), "allow inbound"]}))


def outside_router(name: str, asn: int) -> str:
    links = [pair for (_, far), pair in BORDER_LINKS.items() if far == name]
    neighbors = [near for near, _ in links]
    return ("bgp route-map delay-timer 1\nbgp as-path access-list own permit ^$\n"
            + bgp(asn, links[0][1], dict.fromkeys(neighbors, AS1),
                  unicast(each(neighbors, "activate", "filter-list own out"),
                          *[f"network {PREFIX_X}"] * (name == "X"))))


def configurations() -> dict[str, str]:
    borders, controller = [LAN[name] for name in MEDS], LAN["controller"]
    client = "activate", "route-reflector-client"
    return {
        "controller": bgp(AS1, controller, {LAN["reflector"]: AS1},
                          {"rpd": each([LAN["reflector"]], "activate", "reports")}),
        "reflector": bgp(AS1, LAN["reflector"], dict.fromkeys([*borders, controller], AS1),
                         {**unicast(each(borders, *client), *each(borders, "addpath-tx-all-paths"),
                                    "maximum-paths ibgp 1"),
                          "rpd": each([*borders, controller], *client, "reports")}),
        **{name: border_router(name) for name in MEDS},
        "X": outside_router("X", AS2),
        "Y": outside_router("Y", AS3),
    }
