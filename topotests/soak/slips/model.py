# SPDX-License-Identifier: GPL-2.0-or-later
"""Random configurations of policies, guards and lists, and what each would send."""
import itertools
import random
from dataclasses import dataclass, replace
from typing import Iterator, NamedTuple, Optional

ROUTER, CONTROLLER = "10.0.0.1", "10.0.0.100"
WATCHERS = {"10.0.0.101": 65001, "10.0.0.102": 65002}
PREFIXES = [f"20.0.{third}.0/24" for third in range(6)]
COMMUNITIES = ["1:1", "1:2"]
NUMBERS = 10, 20, 30

# The lines of a policy after "policy N", without "advertise".
Policy = frozenset[str]
Policies = dict[int, Policy]

# What the controller sends all the time: each is something that a guard can stop.
RECEIVED: Policies = {
    1: frozenset([f"match prefix {PREFIXES[0]}", f"match prefix {PREFIXES[1]}", "deny"]),
    2: frozenset([f"match prefix {PREFIXES[2]}", "set community 1:1"]),
    3: frozenset([f"match prefix {PREFIXES[3]}", "set as-path prepend 64512"]),
    4: frozenset([f"match prefix {PREFIXES[5]}", "direction both", "deny"]),
    # Another controller's copy, which beats this router's own if that has a low preference.
    30: frozenset([f"match prefix {PREFIXES[4]}", "set med 9"]),
}
# Each narrows a policy. No route has that community or that AS.
NARROWING = [[f"peer {address}" for address in WATCHERS],
             ["node-target 10.0.0.7", "node-target 10.0.0.8", f"node-target {ROUTER}"],
             [f"match peer-as {asn}" for asn in WATCHERS.values()],
             [f"exclude peer-as {asn}" for asn in WATCHERS.values()],
             [f"exclude prefix {prefix}" for prefix in PREFIXES],
             ["match peer-type internal", "match peer-type external"], ["direction both"],
             ["match community 9:9"], ["match as-path _65010_", "match as-path ^65000"]]
# With `send-metadata` these travel with a policy. One that has expired is not sent.
EXPIRED = "expires 2020-01-31T06:00:00Z"
NOTES = ["description drain", "expires 2999-01-31T06:00:00Z", EXPIRED]
ACTIONS = ["deny", "deny", "set med 7", "set med 8", "set as-path prepend 65000",
           "set as-path prepend 65010", "set community 1:1", "set community 1:2"]


class Route(NamedTuple):
    path: str
    med: int
    communities: frozenset[str]


class Sending(NamedTuple):
    local_pref: int
    metadata: bool


@dataclass(frozen=True)
class Guards:
    suspend: bool
    restrict_prepend: bool
    prefixes: Optional[frozenset[str]]  # that policies may act on, if there is a restriction
    communities: frozenset[str]  # that policies may add
    exempt: frozenset[str]
    inbound: bool


@dataclass(frozen=True)
class Configuration:
    """The tuples have whole lines: of the rpd block, of the top level, and of the router."""
    policies: Policies
    block: tuple[str, ...]
    lists: tuple[str, ...]
    exemptions: tuple[str, ...]

    def without(self, line: str) -> "Configuration":
        return replace(self, lists=tuple(each for each in self.lists if each != line),
                       exemptions=tuple(each for each in self.exemptions if each != line))

    def permitted(self, guard: str, values: list[str]) -> Optional[frozenset[str]]:
        """What the list of a guard permits: the first entry that covers a value decides."""
        for name in (line.split()[2] for line in self.block if line.startswith(guard)):
            entries = sorted((int(words[words.index("seq") + 1]), words) for words in
                             map(str.split, self.lists) if name in words)
            return frozenset(value for value in values if next(
                ("permit" in words for _, words in entries if {value, "le"} & set(words)), False))
        return None

    def sending(self) -> Sending:
        preferences = values_of(frozenset(self.block), "local-preference")
        return Sending(int([*preferences, "100"][0]), "send-metadata" in self.block)

    def sent_policies(self, sending: Sending) -> Policies:
        return {number: policy if sending.metadata else policy.difference(NOTES)
                for number, policy in self.policies.items() if EXPIRED not in policy}

    def guards(self) -> Guards:
        return Guards("suspend" in self.block, "restrict prepend local-as" in self.block,
                      self.permitted("restrict prefix-list", PREFIXES),
                      self.permitted("allow community-list", COMMUNITIES) or frozenset(),
                      frozenset(line.split()[1] for line in self.exemptions),
                      "allow inbound" in self.block)


def random_policy(rng: random.Random) -> Policy:
    prefixes = [f"match prefix {each}" for each in rng.sample(PREFIXES, rng.randint(1, 3))]
    narrowing = [rng.choice(each) for each in rng.sample(NARROWING, rng.randint(0, 2))]
    return frozenset([*prefixes, *narrowing, *rng.sample(NOTES, rng.randint(0, 1)),
                      rng.choice(ACTIONS)])


def random_lists(rng: random.Random) -> Iterator[str]:
    """A value keeps its sequence number, since FRR drops an entry that repeats another."""
    for name in "AB":
        for number, prefix in enumerate(PREFIXES, 1):
            if rng.random() < 0.35:
                verb = rng.choice(["deny", "deny", "permit"])
                yield f"ip prefix-list {name} seq {number} {verb} {prefix}"
        if rng.random() < 0.8:
            yield f"ip prefix-list {name} seq 99 permit 20.0.0.0/8 le 24"
    for name in "CD":
        for number, community in enumerate(COMMUNITIES, 1):
            if rng.random() < 0.6:
                yield f"bgp community-list standard {name} seq {number} permit {community}"


def random_configuration(rng: random.Random) -> Configuration:
    block = [line for line, chance in (
        (f"restrict prefix-list {rng.choice('AAB')}", 0.7), ("restrict prepend local-as", 0.5),
        (f"allow community-list {rng.choice('CCD')}", 0.6), ("suspend", 0.15),
        (f"local-preference {rng.choice([50, 200])}", 0.5), ("send-metadata", 0.5),
        ("allow inbound", 0.5))
        if rng.random() < chance]
    return Configuration({number: random_policy(rng) for number in NUMBERS if rng.random() < 0.7},
                         tuple(block), tuple(random_lists(rng)),
                         tuple(f"neighbor {address} rpd exempt" for address in WATCHERS
                               if rng.random() < 0.2))


def values_of(policy: Policy, keywords: str) -> list[str]:
    return [line.removeprefix(f"{keywords} ") for line in policy if line.startswith(f"{keywords} ")]


def acts(policy: Policy, guards: Guards, watcher: str, prefix: str) -> bool:
    def selects(keywords: str, value: str) -> bool:
        return value in (values_of(policy, keywords) or [value])

    return (f"match prefix {prefix}" in policy and selects("peer", watcher)
            and selects("node-target", ROUTER) and selects("match peer-as", str(WATCHERS[watcher]))
            and selects("match as-path", "^65000") and not values_of(policy, "match community")
            and policy.isdisjoint([f"exclude prefix {prefix}", "match peer-type internal",
                                   f"exclude peer-as {WATCHERS[watcher]}"])
            and (guards.inbound or "direction both" not in policy)
            and (not guards.restrict_prepend or selects("set as-path prepend", "65000"))
            and guards.communities.issuperset(values_of(policy, "set community")))


def sent(policies: Policies, local_pref: int, guards: Guards, watcher: str,
         prefix: str) -> Optional[Route]:
    route = Route("65000", 0, frozenset())
    if guards.suspend or watcher in guards.exempt or (
            guards.prefixes is not None and prefix not in guards.prefixes):
        return route
    # A copy for other routers hides none that is for this one.
    own = {number: policy for number, policy in policies.items()
           if ROUTER in (values_of(policy, "node-target") or [ROUTER])}
    for _, policy in sorted((RECEIVED | own if local_pref >= 100 else own | RECEIVED).items()):
        # The path as it is sent always starts with the local AS, and may have gained 65010.
        if "65010" in route.path:
            policy = policy - {"match as-path _65010_"}
        if not acts(policy, guards, watcher, prefix):
            continue
        if "deny" in policy:
            return None
        prepended = values_of(policy, "set as-path prepend")
        route = Route(" ".join(["65000", *prepended, *route.path.split()[1:]]),
                      int([*values_of(policy, "set med"), str(route.med)][0]),
                      route.communities.union(values_of(policy, "set community")))
    return route


def no_looser(old: Guards, new: Guards) -> list[Guards]:
    """The old guards, with any of the new restrictions. A first list may have lost any entry."""
    prefixes = [old.prefixes]
    if old.prefixes is None and new.prefixes is not None:
        prefixes.append(frozenset())
    return list(itertools.starmap(Guards, itertools.product(
        {old.suspend, old.suspend or new.suspend},
        {old.restrict_prepend, old.restrict_prepend or new.restrict_prepend}, prefixes,
        {old.communities, old.communities & new.communities},
        {old.exempt, old.exempt | new.exempt}, {old.inbound, old.inbound and new.inbound})))
