# SPDX-License-Identifier: GPL-2.0-or-later
"""For frr-reload.py: changes the module's lines so that nothing lapses in between.

The first step adds and replaces. The second removes, and is not taken if the first has failed.
"""
import itertools
import re
from collections import defaultdict
from typing import Any, Iterable, Optional

Keys = tuple[str, ...]
Contexts = dict[Keys, Any]
Change = tuple[Keys, Optional[str]]

OUR_FAMILY = re.compile(r"address-family (rpd|ipv[46] (rt-constraint|bitmask-constraint|mvpn|mdt))")
OUR_LINE = re.compile(r"bgp node-target |bitmask-rt vpn |(set|match) (node-target|bitmask-rt) |"
                      r"(no )?neighbor \S+ (node-target |rpd exempt|inside-domain|rt-constraint)")
OUR_GLOBAL = re.compile(r"bgp (ext|route-target-list) ")
# A new line replaces an old one that is the same as far as this matches.
ONE_VALUE = re.compile(r"bgp ext code-point \S+|restrict prefix-list|policy-file|evpn-auto|"
                       r"bitmask-rt vpn \S+|(set|match) (node-target|bitmask-rt)|"
                       r"bgp route-target-list \S+ seq \d+|external-paths|allow \S+|"
                       r"neighbor \S+ reports maximum-prefix|"
                       r"neighbor \S+ (maximum-prefix|rt-constraint no-rt|default-originate)")
GUARD_LIST = re.compile(r"(?:ip|ipv6|bgp) (?:prefix|community|large-community)-list "
                        r"(?:standard |expanded )?(\S+)")
POLICY = re.compile(r"policy (\d+) ")
NEIGHBOR = re.compile(r"(?:no )?neighbor (\S+) ")
# The "no" form of these means off, and not "as the group has it".
SWITCH = re.compile(r"(no )?neighbor (\S+) (activate|rt-constraint)$")
CONSTRAINED_FAMILY = re.compile(r".* (vpn|evpn|mvpn|mdt)$")


def lines_of(contexts: Contexts, keys: Keys) -> list[str]:
    return list(contexts[keys].lines) if keys in contexts else []


def is_ours(keys: Keys, line: str) -> bool:
    return bool(OUR_FAMILY.match(keys[-1]) or OUR_LINE.match(line))


def neighbor_of(line: str) -> str:
    found = NEIGHBOR.match(line)
    return found[1] if found else ""


def slot(line: str) -> str:
    found = ONE_VALUE.match(line)
    return found[0] if found else re.sub(r"(route-target-list) \S+ (in|out)$", r"\1 \2", line)


def undone(line: str) -> str:
    return line.removeprefix("no ") if line.startswith("no ") else f"no {line}"


class Side:
    """One context, as it is running or as it is wanted."""

    def __init__(self, contexts: Contexts, keys: Keys):
        self.lines = [line for line in lines_of(contexts, keys) if is_ours(keys, line)]
        self.policies: dict[str, list[str]] = defaultdict(list)
        self.switches: dict[tuple[str, str], bool] = {}
        self.others: list[str] = []
        for line in self.lines:
            if found := POLICY.match(line):
                self.policies[found[1]].append(line)
            elif found := SWITCH.match(line):
                self.switches[found[2], found[3]] = not found[1]
            else:
                self.others.append(line)

        # Each neighbor's group. A group is its own.
        self.groups: dict[str, Optional[str]] = {}
        for line in lines_of(contexts, keys[:1]):
            if found := re.match(r"neighbor (\S+) (?:interface .*)?peer-group(?: (\S+))?$", line):
                self.groups[found[1]] = found[2] or found[1]
            elif neighbor_of(line):
                self.groups.setdefault(neighbor_of(line), None)
        self.constrained = bool(CONSTRAINED_FAMILY.match(keys[-1]))

    def is_on(self, name: str, switch: str) -> bool:
        default = switch == "rt-constraint" and self.constrained
        inherited = self.switches.get((self.groups.get(name) or name, switch), default)
        return self.switches.get((name, switch), inherited)


class Plan:
    def __init__(self, wanted: Contexts, running: Contexts):
        self.wanted, self.running = wanted, running
        self.adding: list[tuple[Keys, str]] = []
        self.removing: list[tuple[Keys, str]] = []

    def change_policies(self, keys: Keys, old: Side, new: Side) -> None:
        """One that differs is written afresh, which bgpd takes as one edit."""
        for number, lines in new.policies.items():
            if set(lines) != set(old.policies.get(number, [])):
                self.adding += [(keys, line) for line in (f"no policy {number}", *lines)]
        self.removing += [(keys, f"no policy {number}") for number in old.policies
                          if number not in new.policies]

    def change_switch(self, keys: Keys, old: Side, new: Side, switch: str) -> None:
        """Before a group changes, each member is given the value that it is to have."""
        families: dict[str, list[str]] = defaultdict(list)
        for name, group in new.groups.items():
            families[group or name].append(name)
        for head, names in families.items():
            if old.is_on(head, switch) == new.is_on(head, switch):
                batches = [[name] for name in names
                           if old.is_on(name, switch) != new.is_on(name, switch)]
            else:
                batches = [sorted(names, key=head.__eq__)]
            for batch in batches:
                step = self.adding if new.is_on(batch[-1], switch) else self.removing
                step += [(keys, f"{'' if new.is_on(name, switch) else 'no '}neighbor {name} "
                          + switch) for name in batch]

    def change_others(self, keys: Keys, old: Side, new: Side) -> None:
        """A member's own line comes before its group's, and goes after it."""
        def is_group(line: str) -> bool:
            return new.groups.get(neighbor_of(line)) == neighbor_of(line)

        present, kept = set(old.others), set(map(slot, new.others))
        self.adding += [(keys, line) for line in sorted(new.others, key=is_group)
                        if line not in present]
        self.removing += [(keys, undone(line))
                          for line in sorted(old.others, key=is_group, reverse=True)
                          if slot(line) not in kept
                          and (not neighbor_of(line) or neighbor_of(line) in new.groups)]

    def change_context(self, keys: Keys, remade: set[str]) -> list[Change]:
        """Returns the lines of new neighbors, which must be there before their sessions are."""
        if not any(is_ours(keys, line) for side in (self.running, self.wanted)
                   for line in lines_of(side, keys)):
            return []
        old, new = Side(self.running, keys), Side(self.wanted, keys)
        self.change_others(keys, old, new)
        self.change_policies(keys, old, new)
        for switch in {name for _, name in (*old.switches, *new.switches)}:
            self.change_switch(keys, old, new, switch)
        fresh = (new.groups.keys() - old.groups.keys()) | remade
        return [(keys, line) for line in new.lines if neighbor_of(line) in fresh]

    def change_globals(self) -> None:
        """All in one commit, so that code points can trade values and a list changes once."""
        old, new = (dict.fromkeys(keys[0] for keys in side if OUR_GLOBAL.match(keys[0]))
                    for side in (self.running, self.wanted))
        kept, lists = set(map(slot, new)), {line.split()[2] for line in new}
        self.adding += [((), line) for line in new if line not in old]
        for line in old:
            if slot(line) not in kept:
                goes_whole = line.startswith("bgp route") and line.split()[2] not in lists
                (self.removing if goes_whole else self.adding).append(((), undone(line)))

    def keep_lists(self, changes: list[Change]) -> None:
        """A list that goes stays for as long as a guard names it."""
        names = {line.split()[2] for keys in self.running for line in lines_of(self.running, keys)
                 if line.startswith(("restrict prefix-list ", "allow "))}
        names -= set(map(list_name, self.wanted))
        late = {keys: None for keys, _ in changes if list_name(keys) in names}
        self.removing += [((), "no " + keys[0].removeprefix("no ")) for keys in late]
        changes[:] = [change for change in changes if change[0] not in late]


def list_name(keys: Keys) -> str:
    found = GUARD_LIST.match(keys[0].removeprefix("no "))
    return found[1] if found else ""


def rank(change: tuple[Keys, str], removing: bool) -> int:
    """What a line names, and a guard, comes first and goes last."""
    keys, line = change
    if not keys:
        return 2 if removing else -1
    return int(bool(re.search(r"^(no )?policy| (activate|rt-constraint)$", line)) != removing)


def commands(changes: Iterable[tuple[Keys, str]]) -> list[str]:
    lines = []
    for keys, group in itertools.groupby(changes, key=lambda change: change[0]):
        lines += [*keys, *(line for _, line in group), *(["exit"] * len(keys) or ["XEXT_commit"])]
    return ["XEXT_reload", *lines]


def take_over(wanted: Contexts, running: Contexts, lines_to_add: list[Change],
              lines_to_del: list[Change]) -> list[list[str]]:
    # "import vrf" is refused until the bitmask targets have gone.
    taken = {keys: None for keys in (*running, *wanted)
             if keys[0].startswith(("router bgp", "route-map "))
             and keys[:1] in running and keys[:1] in wanted
             and not any(line.startswith("import vrf ") and line not in lines_of(running, keys)
                         for line in lines_of(wanted, keys))}
    remade = {neighbor_of(line) for _, line in lines_to_del
              if line and re.match(r"neighbor \S+ (remote-as|interface|peer-group )", line)}
    for changes in lines_to_add, lines_to_del:
        changes[:] = [(keys, line) for keys, line in changes if not OUR_GLOBAL.match(keys[0])
                      and not (keys in taken and line and is_ours(keys, line))]

    plan = Plan(wanted, running)
    for keys in taken:
        lines_to_add += plan.change_context(keys, remade)
    plan.change_globals()
    # The script has most entries removed by "no" lines among its additions.
    plan.keep_lists(lines_to_add)
    plan.keep_lists(lines_to_del)
    return [commands(sorted(step, key=lambda change: rank(change, step is plan.removing)))
            for step in (plan.adding, plan.removing) if step]
