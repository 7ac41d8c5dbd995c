# SPDX-License-Identifier: GPL-2.0-or-later
"""For frr-reload.py: asks bgpd which lines are the module's, and how it would write them.

Each context that was asked about gets the attribute `module_lines`, for bgpd_ext_steps.py.
"""
import os
import subprocess
import sys
from typing import Any

Keys = tuple[str, ...]
# The line that opens a block, or "" at the top level, and a line in that block.
Question = tuple[str, str]

QUESTIONS_IN_A_CALL = 2000
# In hexadecimal, a longer line would not fit bgpd's buffer.
LONGEST_LINE = 3500

# frr-reload.py hands its plugins neither its vtysh nor the configuration that it wants.
script: Any = sys.modules["__main__"]
answers: dict[Question, list[str]] = {}


def ask(questions: list[Question]) -> None:
    """A bgpd that is not running, or that lacks the module, leaves them unanswered."""
    for first in range(0, len(questions), QUESTIONS_IN_A_CALL):
        batch = questions[first:first + QUESTIONS_IN_A_CALL]
        words = [word for block, line in batch for word in (
            "-c", f"XEXT_spell {block.encode().hex() or '-'} {line.encode()[:LONGEST_LINE].hex()}")]
        done = subprocess.run([*script.vtysh.common_args, "-d", "bgpd", *words], check=False,
                              capture_output=True, env=os.environ | {"VTYSH_HISTFILE": ""})
        if done.returncode:
            return
        replies = iter(done.stdout.decode().split("\n"))
        for block, line in batch:
            spelled = [reply.strip() for reply in iter(replies.__next__, ".")]
            answers[block, line] = [line] if spelled and len(line) > LONGEST_LINE else spelled


def questions_of(keys: Keys, context: Any) -> list[Question]:
    if keys[0].startswith("bgp "):
        return [("", keys[0])]
    return [(keys[-1], line) for line in context.lines]


def respell(contexts: dict[Keys, Any], keys: Keys) -> None:
    context = contexts[keys]
    questions = questions_of(keys, context)
    context.module_lines = {line for question in questions for line in answers.get(question, [])}
    lines = [line for question in questions for line in answers.get(question) or question[1:]]
    if not keys[0].startswith("bgp "):
        context.lines = []
        context.dlines.clear()
        context.add_lines(lines)
    elif lines != list(keys):
        contexts[tuple(lines)] = contexts.pop(keys)
        context.keys = tuple(lines)


def normalize(running: dict[Keys, Any]) -> None:
    """Works once both configurations are read. Lists and route-maps can be long, and only those
    that differ are asked about."""
    wanted = script.newconf.contexts
    if running is wanted:
        return
    chosen = [(side, keys) for side, other in ((wanted, running), (running, wanted))
              for keys in side
              if keys[0].startswith("router bgp") or (
                  keys[0].startswith(("route-map ", "bgp "))
                  and (keys not in other or other[keys].lines != side[keys].lines
                       or hasattr(other[keys], "module_lines")))]
    ask(list(dict.fromkeys(question for side, keys in chosen
                           for question in questions_of(keys, side[keys])
                           if question not in answers)))
    for side, keys in chosen:
        respell(side, keys)
