# SPDX-License-Identifier: GPL-2.0-or-later
"""Finds what the diffs of one file in two releases have in common, as hunks that apply to both.

The diffs are aligned line by line. A line that only one of them adds is passed over, since a later
patch can add it. Any other difference ends a run, and each run gives at most one hunk. Line numbers
fit one release at most, so a hunk must be found by its text: what it replaces must occur once.
"""
from difflib import SequenceMatcher
from typing import Iterator

# A line of a diff, and the number in the old file of that line or, for an added one, of the next.
Line = tuple[str, int]


def lines_of(hunks: list[str]) -> list[Line]:
    lines = []
    for hunk in hunks:
        header, *texts = hunk.splitlines(True)
        number = int(header.split()[1][1:].split(",")[0])
        lines.append(("@@", number))
        for text in texts:
            lines.append((text, number))
            number += text[0] != "+"
    return lines


def equal_runs(older: list[Line], newer: list[Line]) -> Iterator[list[Line]]:
    matcher = SequenceMatcher(None, [text for text, _ in older], [text for text, _ in newer],
                              autojunk=False)
    run: list[Line] = []
    for verdict, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        equal = verdict == "equal"
        for line in ([] if equal else older[old_start:old_end]) + newer[new_start:new_end]:
            if equal and line[0] != "@@":
                run.append(line)
            elif line[0][0] != "+":
                yield run
                run = []
    yield run


def framed(run: list[Line], context: int) -> list[Line]:
    """The run between two stretches of context. patch(1) needs them equally long.

    Where the run lacks context, lines that it removes serve as such, and are left to a later patch.
    """
    old = [at for at, (text, _) in enumerate(run) if text[0] != "+"]
    if len(old) < 2 * context:
        return []
    changes = [at for at in range(old[context - 1] + 1, old[-context]) if run[at][0][0] != " "]
    if not changes:
        return []

    def unchanged(places: list[int]) -> list[Line]:
        return [(" " + run[at][0][1:], run[at][1]) for at in places]

    return (unchanged([at for at in old if at < changes[0]][-context:])
            + run[changes[0]:changes[-1] + 1]
            + unchanged([at for at in old if at > changes[-1]][:context]))


def side(lines: list[Line], sign: str) -> list[str]:
    """The text before the change for "-", and after it for "+"."""
    return [text[1:] for text, _ in lines if text[0] in (" ", sign)]


def common_hunks(older: list[str], newer: list[str], texts: list[str]) -> list[str]:
    """`texts` are the file in both releases before the change. The numbers are those of `newer`."""
    if not any(texts):
        return newer if older == newer else []
    hunks, growth = [], 0
    for run in equal_runs(lines_of(older), lines_of(newer)):
        choices = [lines for context in (3, 2, 1) if (lines := framed(run, context))
                   and all(text.count("".join(side(lines, "-"))) == 1 for text in texts)]
        if not choices:
            continue
        lines = max(choices, key=lambda each: sum(text[0] != " " for text, _ in each))
        start, removed, added = lines[0][1], len(side(lines, "-")), len(side(lines, "+"))
        hunks.append(f"@@ -{start},{removed} +{start + growth},{added} @@\n"
                     + "".join(text for text, _ in lines))
        growth += added - removed
    return hunks
