# SPDX-License-Identifier: GPL-2.0-or-later
"""For frr-reload.py: makes the whole run one edit, and changes the module's lines in a safe order.

The script makes two passes, and reads the running configuration before each. The first pass adds
our lines, and bgpd replaces whatever they replace. The second removes the lines that are then left
over, unless a line was refused. So this file need not know which line replaces which.
"""
import atexit
import itertools
import os
import re
import subprocess
import sys
from collections import defaultdict
from typing import Any, Iterable, Optional

Keys = tuple[str, ...]
Contexts = dict[Keys, Any]
Change = tuple[Keys, Optional[str]]

# frr-reload.py hands its plugins neither its vtysh nor its exit status.
script: Any = sys.modules["__main__"]

COMMIT = "XEXT_edit commit"
# A policy, or a guard's copy of its list, is written afresh if one of its lines differs.
GROUP = re.compile(r"(?:no )?(policy \d+|in-force \S+)")
NEIGHBOR = re.compile(r"(?:no )?neighbor (\S+) ")
# The "no" form of these means off, and not "as the group has it".
SWITCH = re.compile(r"(no )?neighbor (\S+) (activate|rt-constraint)$")
CONSTRAINED_FAMILY = re.compile(r".* (vpn|evpn|mvpn|mdt)$")


def lines_of(contexts: Contexts, keys: Keys) -> list[str]:
    return list(contexts[keys].lines) if keys in contexts else []


def our_lines(contexts: Contexts, keys: Keys) -> set[str]:
    """As bgpd_ext_spelling.py has learnt them from bgpd."""
    return getattr(contexts.get(keys), "module_lines", set())


def neighbor_of(line: str) -> str:
    found = NEIGHBOR.match(line)
    return found[1] if found else ""


def undone(line: str) -> str:
    return line.removeprefix("no ") if line.startswith("no ") else f"no {line}"


class Side:
    """One context, as it is running or as it is wanted."""

    def __init__(self, contexts: Contexts, keys: Keys):
        ours = our_lines(contexts, keys)
        self.lines = [line for line in lines_of(contexts, keys) if line in ours]
        self.grouped: dict[str, list[str]] = defaultdict(list)
        self.switches: dict[tuple[str, str], bool] = {}
        self.others: list[str] = []
        for line in self.lines:
            if found := GROUP.match(line):
                self.grouped[found[1]].append(line)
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

    def change_groups(self, keys: Keys, old: Side, new: Side) -> None:
        """The order of a list's entries matters, and that of a policy's lines does not."""
        for name, lines in new.grouped.items():
            present = old.grouped.get(name, [])
            if set(lines) != set(present) if name.startswith("policy") else lines != present:
                self.adding += [(keys, line) for line in (f"no {name}", *lines)]
        self.removing += [(keys, f"no {name}") for name in old.grouped if name not in new.grouped]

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

        present, kept = set(old.others), set(new.others)
        self.adding += [(keys, line) for line in sorted(new.others, key=is_group)
                        if line not in present]
        self.removing += [(keys, undone(line))
                          for line in sorted(old.others, key=is_group, reverse=True)
                          if line not in kept
                          and (not neighbor_of(line) or neighbor_of(line) in new.groups)]

    def change_context(self, keys: Keys, remade: set[str]) -> list[Change]:
        """Returns the lines of new neighbors, which must be there before their sessions are."""
        if not our_lines(self.running, keys) and not our_lines(self.wanted, keys):
            return []
        old, new = Side(self.running, keys), Side(self.wanted, keys)
        self.change_others(keys, old, new)
        self.change_groups(keys, old, new)
        for switch in {name for _, name in (*old.switches, *new.switches)}:
            self.change_switch(keys, old, new, switch)
        fresh = (new.groups.keys() - old.groups.keys()) | remade
        return [(keys, line) for line in new.lines if neighbor_of(line) in fresh]

    def change_globals(self) -> None:
        """All in one commit, so that code points can trade values and a list changes once. The new
        lines come first, so that a refused one stops the removals, and last, to outlast them."""
        old, new = ([keys[0] for keys in side if keys[0] in our_lines(side, keys)
                     and keys not in other] for side, other in ((self.running, self.wanted),
                                                                (self.wanted, self.running)))
        lists = {tuple(keys[0].split()[:3]) for keys in self.wanted}
        late = {line for line in old if line.startswith("bgp route-target-list ")
                and tuple(line.split()[:3]) not in lists}
        early = [undone(line) for line in old if line not in late]
        self.adding += [((), line) for line in (*new, *early, *(new if early else []))]
        self.removing += [((), undone(line)) for line in old if line in late]


def rank(change: tuple[Keys, str], removing: bool) -> int:
    """What a line names comes first and goes last. A session's family comes last and goes first."""
    keys, line = change
    if not keys:
        return 2 if removing else -1
    return int(bool(SWITCH.match(line)) != removing)


def commands(changes: Iterable[tuple[Keys, str]], removing: bool) -> list[str]:
    lines = []
    for keys, group in itertools.groupby(sorted(changes, key=lambda change: rank(change, removing)),
                                         key=lambda change: change[0]):
        lines += [*keys, *(line for _, line in group), *(["exit"] * len(keys) or [COMMIT])]
    return lines


class Edit:
    """A vtysh that stays open during the run. If the script dies, bgpd sees the edit cut short."""

    def __init__(self) -> None:
        self.passes = 0
        self.has_reached_the_end = False
        self.session: Optional[subprocess.Popen[str]] = None

    def begin(self) -> None:
        self.session = subprocess.Popen(
            [*script.vtysh.common_args, "-d", "bgpd"], stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, text=True, errors="replace",
            env=os.environ | {"VTYSH_HISTFILE": "", "VTYSH_PAGER": "cat"})
        assert self.session.stdin and self.session.stdout
        print("configure terminal\nXEXT_edit reload", file=self.session.stdin, flush=True)
        for line in self.session.stdout:
            if line.startswith(("The reload has begun", "%")):
                break
        os.environ["BGPD_EXT_RELOAD"] = "1"
        atexit.register(self.close)

    def end(self) -> None:
        assert self.session
        output = self.session.communicate("XEXT_edit reloaded\n")[0]
        for line in output.splitlines():
            if line.startswith("%"):
                script.log.error(line)
                script.reload_ok = False

    def close(self) -> None:
        """After a step that failed, the script asks for no further one."""
        assert self.session
        if self.has_reached_the_end and self.session.returncode is None:
            self.end()
        self.session.kill()
        self.session.wait()

    def last_steps(self, steps: list[list[str]]) -> Iterable[list[str]]:
        """The script takes these after its own changes, and saves the configuration after them."""
        self.has_reached_the_end = True
        yield from steps
        self.end()


edit = Edit()


def take_over(wanted: Contexts, running: Contexts, lines_to_add: list[Change],
              lines_to_del: list[Change]) -> Iterable[list[str]]:
    edit.passes += 1
    if edit.passes == 1 and any(our_lines(side, keys) for side in (wanted, running)
                                for keys in side):
        edit.begin()
    if not edit.session:
        return []

    # "import vrf" is refused until the bitmask targets have gone.
    taken = {keys: None for keys in (*running, *wanted)
             if keys[0].startswith(("router bgp", "route-map "))
             and keys[:1] in running and keys[:1] in wanted
             and not any(line.startswith("import vrf ") and line not in running[keys].dlines
                         and line not in our_lines(wanted, keys)
                         for line in lines_of(wanted, keys) if keys in running)}
    remade = {neighbor_of(line) for _, line in lines_to_del
              if line and re.match(r"neighbor \S+ (remote-as|interface|peer-group )", line)}
    for changes, side in (lines_to_add, wanted), (lines_to_del, running):
        changes[:] = [(keys, line) for keys, line in changes
                      if (line or keys[0]) not in our_lines(side, keys)
                      or (line and keys not in taken)]

    plan = Plan(wanted, running)
    for keys in taken:
        lines_to_add += plan.change_context(keys, remade)
    plan.change_globals()
    adding = commands(plan.adding, removing=False)
    if edit.passes == 1:
        return [adding] if adding else []
    # A line that bgpd prints in another way is still missing, and must outlast its other spelling.
    removing = [*commands(plan.removing, removing=True), *adding] if plan.removing else []
    return edit.last_steps([step for step in (adding, removing) if step])
