# SPDX-License-Identifier: GPL-2.0-or-later
"""The lines that lead from one configuration to another, and the ways to damage them."""
import random
from dataclasses import dataclass
from typing import Iterator, Sequence

from soak.slips.model import NUMBERS, WATCHERS, Configuration, Policy, random_configuration

Lines = Sequence[str]

WAYS = "file", "call", "input", "reload", "boot", "cut call"
ROUTER_BGP, BLOCK = ["router bgp 65000"], ["router bgp 65000", "address-family rpd"]
FRAME = {*BLOCK, "exit-address-family", "exit"}
LISTS = ["ip prefix-list A", "ip prefix-list B", "bgp community-list standard C",
         "bgp community-list standard D"]


@dataclass(frozen=True)
class Trial:
    way: str
    old: Configuration
    new: Configuration
    lines: list[str]
    damage: str  # empty for a clean edit
    lost: str  # the line as it was before the damage
    restarts: bool

    def __str__(self) -> str:
        return "\n      ".join([f"{self.way}, {self.damage or 'clean'}; from", *whole(self.old),
                                "--- by", *self.lines])


def policy_lines(number: int, policy: Policy) -> list[str]:
    return [f"policy {number} {line}" for line in (*sorted(policy), "advertise")]


def sections(lists: Lines, exemptions: Lines, block: Lines) -> list[list[str]]:
    return [list(lists), [*ROUTER_BGP, *exemptions, "exit"],
            [*BLOCK, *block, "exit-address-family", "exit"]]


def whole(config: Configuration) -> list[str]:
    policies = [line for number, policy in config.policies.items()
                for line in policy_lines(number, policy)]
    return sum(sections(config.lists, config.exemptions, [*config.block, *policies]), [])


def clearing() -> list[str]:
    """Removes whatever is there. Only a list that exists can be removed, so each is made first."""
    lists = [line for name in LISTS for line in (
        f"{name} seq 200 deny {'9.0.0.0/8' if name.startswith('ip') else '9:9'}", f"no {name}")]
    block = ["no suspend", "no restrict prefix-list", "no restrict prepend local-as",
             "no allow community-list", "no allow inbound", "no local-preference",
             "no send-metadata", *(f"no policy {number}" for number in NUMBERS)]
    exemptions = [f"no neighbor {address} rpd exempt" for address in WATCHERS]
    return sum(sections(lists, exemptions, block), [])


def difference(old: Lines, new: Lines) -> list[str]:
    return [*(f"no {line}" for line in old if line not in new),
            *(line for line in new if line not in old)]


def policy_edit(rng: random.Random, number: int, old: Configuration,
                new: Configuration) -> list[str]:
    before, after = (policy_lines(number, side.policies[number]) if number in side.policies else []
                     for side in (old, new))
    if before and (not after or rng.random() < 0.7):
        return [f"no policy {number}", *after]
    return difference(before, after)


def script(rng: random.Random, old: Configuration, new: Configuration) -> list[str]:
    """A policy's lines stay together, and all else comes in any order."""
    pieces = [difference(old.block, new.block),
              *(policy_edit(rng, each, old, new) for each in NUMBERS)]
    rng.shuffle(pieces)
    parts = sections(difference(old.lists, new.lists), difference(old.exemptions, new.exemptions),
                     sum(pieces, []))
    rng.shuffle(parts)
    return sum(parts, [])


def damages(line: str, way: str) -> Iterator[tuple[str, str]]:
    """Each gives a line that is refused, with the name of the damage."""
    words = line.split()
    for at, word in enumerate(words):
        # After "match as-path", any word is an expression, and after "description" a text.
        if word.replace("-", "").isalpha() and word.islower() and word != "no" \
                and words[at - 2:at] != ["match", "as-path"] and "description" not in words[:at]:
            yield "a wrong keyword", " ".join([*words[:at], f"{word[0]}x{word[1:]}",
                                               *words[at + 1:]])
    yield "a no-break space", f"\u00a0{line}"
    if words[0] == "policy":
        yield "a letter in the number", line.replace("0", "O", 1)
        yield "no policy N", " ".join(words[2:])
        if len(words) > 3:
            yield "no value", " ".join(words[:-1])
        if len(words) > 3 and "description" not in words:
            yield "a bad value", f"{line}(" if "match as-path" in line else f"{line}99999999999"
    if "expires" in words and way in ("file", "reload", "boot"):
        yield "a time from now", " ".join([*words[:-1], "+2h"])
    # At a boot FRR would drop all the lines that it commits together with this one.
    if words[0] == "ip" and "le" not in words and way != "boot":
        yield "a bad bound", f"{line} le 8"
    if words[0] == "ip":
        yield "a bad value", line.replace("/", "/9")


def trial(rng: random.Random, way: str, is_clean: bool) -> Trial:
    old, new = random_configuration(rng), random_configuration(rng)
    lines = whole(new) if way in ("reload", "boot") else script(rng, old, new)
    places = [at for at, line in enumerate(lines) if line not in FRAME]
    in_block = [at for at in places if "policy" in lines[at]]
    damage = lost = ""
    if way == "cut call":
        damage = "cut short"
        lines.insert(rng.randrange(len(lines)), "do no-such-command")
    elif not is_clean:
        at = rng.choice(in_block if in_block and rng.random() < 0.4 else places)
        lost = lines[at]
        found = list(damages(lost, way))
        damage = rng.choice(sorted({name for name, _ in found}))
        lines[at] = rng.choice([line for name, line in found if name == damage])
    return Trial(way, old, new, lines, damage, lost, restarts=bool(damage) and rng.random() < 0.2)


def trials(seed: int, count: int) -> list[Trial]:
    rng = random.Random(seed)
    return [trial(rng, WAYS[number % len(WAYS)], rng.random() < 0.25) for number in range(count)]
