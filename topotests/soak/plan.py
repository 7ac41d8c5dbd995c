# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns a seed into a router's neighbors, its first settings, and a list of steps."""
import random
from dataclasses import dataclass, replace
from typing import Any, Callable, Optional

from lab.bgp.attributes import attribute
from lab.bgp.communities import node_target, route_target
from lab.bgp.families import (DEFAULT_MEMBERSHIP, EVPN, IPV4, IPV4_LABELED, IPV6, RPD, RTC, VPNV4,
                              Family, evpn_multicast, membership)
from lab.bgp.octets import u32
from lab.bgp.reports import REPORTS, trial_key
from lab.bgp.rpd import policy
from soak.settings import SETTINGS, Setting

ROUTER, AS = "10.0.0.1", 65000
ASES = [AS, AS, AS, AS, AS, 65001, 65001, 65002]
ONLY_TO_CUSTOMER, IMPLICIT_NULL = 35, 3
PREFIXES = ["20.0.1.0/24", "20.0.2.0/24", "20.0.3.0/24", "20.0.200.0/24", "0.0.0.0/0"]
TARGETS = ["65000:1", "65000:2", "65000:3"]
OURS = RPD, REPORTS, RTC
OPTIONAL = IPV6, VPNV4, EVPN  # a dynamic capability takes these out of a session
BULK = 300  # enough for a split to be copied in slices
SINGLE_STEPS = 6
# These meet FRR's own faults with peer groups, which docs/patches.md lists.
WRONG_FOR_GROUPS = {"neighbor soo", "neighbor weight"}
WRONG_FOR_MEMBERS = {"neighbor advertise-map"}
# Both commands of a pair go to the groups, or both to the members. The first pair shares a step.
# bgpd lets a group and its member have one each of the others, and then refuses its own saved file.
GIVEN_ALIKE = [("neighbor advertise-map", "neighbor maximum-prefix-out"),
               ("neighbor prefix-list", "neighbor distribute-list"),
               ("neighbor distribute-list", "neighbor prefix-list")]


@dataclass(frozen=True)
class Neighbor:
    number: int
    asn: int
    families: tuple[Family, ...]
    add_path: bool
    restarts_gracefully: bool
    group: Optional[str]  # the peer group that it may join

    @property
    def address(self) -> str:
        return f"10.0.1.{self.number + 1}"

    @property
    def mark(self) -> str:
        """The AS in which its routes begin."""
        return str(3000 + self.number)


@dataclass(frozen=True)
class Step:
    """`action` is a method of World. Any list of steps can be run, so any can be left out."""
    action: str
    arguments: tuple[Any, ...]
    text: str
    first: bool = False  # before any session
    single: bool = False  # taken at rest, by our FRR and by unpatched FRR


class Plan:
    def __init__(self, seed: int, length: int = 120):
        self.seed, self.random = seed, random.Random(seed)
        chance, sample = self.chance, self.random.sample
        self.plain = chance(1 / 3)
        self.module = self.random.choice(["ext", "ext", "ext:crawl", "ext:crawl"]
                                         + [""] * 4 * self.plain)
        self.grouped = chance(0.35)
        self.families = [IPV4, *sample([IPV6, IPV4_LABELED, VPNV4, VPNV4, EVPN], 2)]
        self.neighbors = [self.neighbor(number, asn) for number, asn in enumerate(ASES)]

        mix = sample([each for each in SETTINGS if not each.ours], 8)
        mix += [each for each in SETTINGS if chance(each.odds) and each not in mix]
        mix += [] if self.plain else sample([each for each in SETTINGS if each.ours], 5)
        self.names = names = {each.name for each in mix}
        # A member's running configuration does not always show where it departs from its group.
        # So a command is given either to the groups or to their members.
        self.for_groups = {name for name in sorted(names) if chance(0.6)}
        self.for_groups -= WRONG_FOR_GROUPS
        self.for_groups |= WRONG_FOR_MEMBERS & names
        for first, second in GIVEN_ALIKE:
            if first in names:
                self.for_groups.discard(second)
            if first in self.for_groups:
                self.for_groups.add(second)
        # bgpd does not send the route of default-originate again when max-med changes.
        stuck = "bgp max-med" if "neighbor default-originate" in names else None
        self.changing = [each for each in mix if not each.fixed and each.name != stuck]
        self.waits_for_fib = "bgp suppress-fib-pending" in names
        self.dampens = bool(names & {"bgp dampening", "neighbor dampening"})

        start = [self.join(each) for each in self.neighbors if each.group and chance(0.7)]
        if not self.plain:
            start.append(Step("configure", ([f"router bgp {AS}", "address-family rpd"],
                                            ["allow inbound"]), "allow inbound"))
        start += filter(None, map(self.configure, mix))
        self.steps = [replace(step, text=f"first: {step.text}", first=True) for step in start]
        self.steps += self.draw(length, {
            self.route: 40, self.bulk: 2, self.setting: 12, self.edit: 2, self.event: 14,
            self.flap: 3 + 5 * self.dampens, self.clear_dampening: self.dampens,
            self.move: 2 * self.grouped, self.policy: 12 * (not self.plain),
            self.membership: 10 * (not self.plain)})
        singles = self.draw(SINGLE_STEPS * self.plain, {
            self.route: 2, self.bulk: 1, self.filter: 4, self.single_setting: 3, self.edit: 1,
            self.single_event: 3, self.flap: 1 + 3 * self.dampens, self.move: self.grouped})
        self.steps += [replace(step, text=f"at rest: {step.text}", single=True) for step in singles]

    def draw(self, count: int, makers: dict[Callable[[], Optional[Step]], int]) -> list[Step]:
        chosen = self.random.choices(list(makers), list(makers.values()), k=count)
        return [step for make in chosen if (step := make())]

    def chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def neighbor(self, number: int, asn: int) -> Neighbor:
        families = list(dict.fromkeys(self.families))
        if IPV4_LABELED in families:
            families.remove(IPV4 if number % 2 else IPV4_LABELED)
        if not self.plain and number == 0:
            families += [RPD, REPORTS]
        if not self.plain and number > 1 and self.chance(0.6):
            families.append(RTC)
        # The members of a group have its families, so all are labeled or none is.
        fits = IPV4_LABELED not in self.families or number % 2 == (asn != AS)
        group = "INSIDE" if asn == AS else "OUTSIDE"
        return Neighbor(number, asn, tuple(families), self.chance(0.3), self.chance(0.3),
                        group if self.grouped and number and fits else None)

    def join(self, neighbor: Neighbor) -> Step:
        line = f"neighbor {neighbor.address} peer-group {neighbor.group}"
        return Step("configure", ([f"router bgp {AS}"], [line]), line)

    def move(self) -> Step:
        who = self.random.choice([each for each in self.neighbors if each.group])
        if self.chance(0.6):
            return self.join(who)
        return Step("leave", (who,), f"{who.address} leaves {who.group}, and is configured anew")

    def configure(self, setting: Setting) -> Optional[Step]:
        usable = ["", "rpd", RTC.name, *(family.name for family in self.families)]
        contexts = [name for name in setting.families if name in usable]
        if not contexts:
            return None
        context = self.random.choice(contexts)
        line = " ".join(self.random.choice(word.split("|")) for word in setting.line.split())
        negation = "no " * self.chance(0.4)
        lines = [negation + each for each in line.split("; ")]
        if " X " in line:
            able = [each for each in self.neighbors if (each.asn != AS or not setting.external)
                    and context in ["", RTC.name, *(family.name for family in each.families)]]
            chosen = self.random.sample(able, self.random.randint(1, min(3, len(able))))
            whole = setting.name in self.for_groups
            names = dict.fromkeys(whole and each.group or each.address for each in chosen)
            lines = [each.replace(" X ", f" {name} ") for name in names for each in lines]
        head = [f"router bgp {AS}"] + ([f"address-family {context}"] if context else [])
        return Step("configure", (head, lines), "; ".join(head[1:] + lines))

    def setting(self) -> Optional[Step]:
        return self.configure(self.random.choice(self.changing))

    def single_setting(self) -> Optional[Step]:
        """Without a configured router ID, the two routers would each choose their own."""
        return self.configure(self.random.choice(
            [each for each in self.changing if each.name != "bgp router-id"]))

    def filter(self) -> Optional[Step]:
        return self.configure(self.random.choice(
            [each for each in SETTINGS if each.line.endswith((" in", "out")) and not each.ours]))

    def edit(self) -> Step:
        edits: list[tuple[list[str], str]] = [
            (["route-map MARK permit 10"], f"set metric {self.random.randint(1, 3)}"),
            ([], f"ip prefix-list LOW seq 5 permit 20.0.{self.random.choice([0, 128])}.0/17 le 32"),
        ]
        if not self.plain:
            edits.append(([], f"bgp route-target-list FEW seq {self.random.choice([5, 10])} "
                              f"{self.random.choice(['permit', 'permit', 'deny'])} "
                              + self.random.choice([*TARGETS, "default", "any"])))
            edits.append(([], self.random.choice(["", "no "]) + "bgp ext container-format wide-12"))
        head, line = self.random.choice(edits)
        return Step("configure", (head, [line]), "; ".join(head + [line]))

    def key(self, family: Family, prefix: str) -> Any:
        third = int(prefix.split(".")[2])
        if family is IPV6:
            return "::/0" if prefix == "0.0.0.0/0" else f"2001:db8:{prefix[3]}:{third:x}::/64"
        if family is EVPN:
            return evpn_multicast("65000:1", prefix.split("/")[0], 0)
        return (f"65000:{third % 2}", prefix) if family is VPNV4 else prefix

    def attributes(self, source: Neighbor, family: Family) -> tuple[dict[str, Any], str]:
        choice, sample = self.random.choice, self.random.sample
        path = [] if source.asn == AS else [str(source.asn)]
        path += [*choice(["", "", "100", "64600 200"]).split(), source.mark]
        options: dict[str, Any] = {"as_path": " ".join(path), "med": choice([None, 0, 5])}
        if source.asn == AS:
            options["local_pref"] = choice([100, 100, 200])
        targets = sample(TARGETS, choice([0, 1, 1, 2])) if family in (VPNV4, EVPN) else []
        routers = [ROUTER, "10.0.0.2", *(each.address for each in self.neighbors)]
        named = [] if self.plain else sample(routers, choice([0, 0, 0, 1, 1, 3]))
        transitive = self.chance(0.8)
        text = f"{options} {' '.join(targets + named)}{'' if transitive else ' non-transitive'}"
        options["communities"] = choice([[], ["1:1"], ["1:2"]])
        options["label"] = choice([16, 17])
        if family is IPV4_LABELED and self.waits_for_fib:
            options["label"] = IMPLICIT_NULL  # a kernel without MPLS installs no other
        # FRR 10.7 keeps this one in a block that a copy of the attributes must not share.
        options["raw"] = choice([b"", b"", attribute(ONLY_TO_CUSTOMER, u32(source.asn))])
        options["extended"] = [*map(route_target, targets),
                               *(node_target(each, transitive) for each in named)]
        return options, text

    def source(self) -> tuple[Neighbor, Family]:
        source = self.random.choice(self.neighbors)
        return source, self.random.choice([each for each in source.families if each not in OURS])

    def offer(self, prefixes: list[str], source: Neighbor, family: Family) -> Step:
        keys = [self.key(family, prefix) for prefix in prefixes]
        options, text = self.attributes(source, family)
        what = f"{family.name} {prefixes[0] if len(keys) == 1 else f'{len(keys)} routes'}"
        if self.chance(0.25):
            return Step("withdraw", (source, family, keys), f"{source.address} withdraws {what}")
        return Step("announce", (source, family, keys, options),
                    f"{source.address} announces {what} {text}")

    def route(self) -> Step:
        return self.offer([self.random.choice(PREFIXES)], *self.source())

    def bulk(self) -> Step:
        return self.offer([f"20.{1 + i // 256}.{i % 256}.0/24" for i in range(BULK)],
                          *self.source())

    def flap(self) -> Step:
        """One route changes several times, or a family leaves and returns, with no pause."""
        source, family = self.source()
        if family in OPTIONAL and self.chance(0.5):
            steps = [Step("capability", (source, family),
                          f"capability {source.address} {family.name}")] * 2
        else:
            prefix = self.random.choice(PREFIXES)
            steps = [self.offer([prefix], source, family) for _ in range(4)]
        return Step("burst", tuple(steps), ", then ".join(step.text for step in steps))

    def clear_dampening(self) -> Step:
        line = f"clear ip bgp dampening {self.random.choice(['', self.random.choice(PREFIXES)])}"
        return Step("configure", ([f"router bgp {AS}", "end"], [line]), line)

    def policy(self) -> Step:
        choice, controller = self.random.choice, self.neighbors[0]
        key = (choice([1, 2]), choice(["0.0.0.0", *(each.address for each in self.neighbors[3:])]))
        name, family, nlri = choice([("policy", RPD, key)] * 3
                                    + [("trial", REPORTS, trial_key(*key))])
        if self.chance(0.3):
            return Step("withdraw", (controller, family, [nlri]), f"{name} {key} is withdrawn")
        where = choice([*PREFIXES, "20.0.0.0/8 le 32", "0.0.0.0/0 le 32"])
        action: dict[str, Any] = choice([{"deny": True}, {"med": 70}, {"prepend": [AS]},
                                         {"prepend": [64999]}, {"add": ["65001:70"]}])
        if self.chance(0.5):
            action = choice([{"deny": True}, {"preference": 300}, {"preference": "-50"},
                             {"add": ["65001:70"]}])
            action["direction"] = choice(["in", "in", "both"])
        if self.chance(0.4):
            action |= choice([{"groups": ["OUTSIDE"]}, {"exclude_groups": ["INSIDE"]},
                              {"peer_type": "external"}, {"as_path": r"([0-9])\1\1"}])
        return Step("announce", (controller, family, [nlri],
                                 {"containers": policy(where, **action)}),
                    f"{name} {key}: {where} {action}")

    def membership(self) -> Optional[Step]:
        source, target = self.random.choice(self.neighbors), self.random.choice([*TARGETS, "all"])
        keys = [DEFAULT_MEMBERSHIP if target == "all" else membership(source.asn, target)]
        if RTC not in source.families:
            return None
        if self.chance(0.4):
            return Step("withdraw", (source, RTC, keys), f"{source.address} leaves {target}")
        return Step("announce", (source, RTC, keys, {}), f"{source.address} joins {target}")

    def event(self) -> Step:
        return self.one_of({"refresh": 8, "reconnect": 3, "pause": 3, "resume": 3, "capability": 3,
                            "clear_in": 1, "clear_out": 2, "audit": 1, "linger": 8, "restart": 0.2})

    def single_event(self) -> Step:
        return self.one_of({"refresh": 2, "reconnect": 1, "clear_in": 1, "clear_out": 1})

    def one_of(self, odds: dict[str, float]) -> Step:
        who = self.random.choice(self.neighbors)
        family = self.random.choice(who.families)
        action = self.random.choices(list(odds), list(odds.values()))[0]
        return Step(action, (who, family), f"{action} {who.address} {family.name}")
