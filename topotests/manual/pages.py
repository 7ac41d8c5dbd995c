# SPDX-License-Identifier: GPL-2.0-or-later
"""Follows a page of the manual from top to bottom, on real routers, with no line added.

- An frr block that begins "! NAME, ADDRESS" is the whole configuration of a new router. Several
  are joined by ";", and ", AS N" after the address replaces ASN in the block.
- An frr block that names a router that exists is typed into it.
- A block whose fence ends in NAME:/etc/frr/FILE is a file on that router.
- A console block has commands, each with some of the lines that it prints.

A prompt is "NAME#" for vtysh, "NAME(config-router-af)#" for its rpd family, or "NAME$" for a shell.
A page that links to "the network of" another page begins with that section.
"""
import re
from typing import Iterator

from lab.network import Lab
from lab.paths import TOP
from lab.router import Router
from lab.wait import attempts

PROMPT = r"^(\w+)(\$|#|\(\S+\)#) "
TIMES = r"\d{4}-\d\d-\d\dT[\d:]{8}Z|\d\d:\d\d:\d\d(?![:\w])"


def section(page: str, heading: str = "") -> str:
    """`heading` is as a link has it. The section ends at the next heading of its level."""
    text = (TOP / page).read_text()
    if not heading:
        return text
    return next(part for part in re.split(r"^## ", text, flags=re.M)
                if anchor(part.partition("\n")[0]) == heading)


def anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def blocks(text: str) -> list[tuple[str, str]]:
    """What follows each opening fence on its line, and the block's text."""
    return re.findall(r"^```(.*)\n((?:.*\n)*?)```$", text, re.M)


def fences(page: str, language: str) -> list[str]:
    return [body for kind, body in blocks(section(page)) if kind == language]


def shows(output: str, printed: str) -> bool:
    """Each printed line begins a later line of the output. Spacing and times may differ."""
    def lines(text: str) -> Iterator[list[str]]:
        return (re.sub(TIMES, "TIME", line).replace(",", " ").removesuffix("...").split()
                for line in text.splitlines() if line.strip())

    def begins(line: list[str], words: list[str]) -> bool:
        # An AS path must be whole: a longer one begins like it.
        return (line if all(map(str.isdigit, words)) else line[:len(words)]) == words

    remaining = lines(output)
    return all(any(begins(line, words) for line in remaining) for words in lines(printed))


class Reader:
    def __init__(self, lab: Lab, page: str):
        self.lab, self.routers = lab, dict[str, Router]()
        self.text = section(page)
        if link := re.search(r"\[the network of [^]]*\]\((\S+)#(\S+)\)", self.text):
            self.text = section(f"docs/{link[1]}", link[2]) + self.text

    def follow(self, text: str = "") -> dict[str, Router]:
        for kind, body in blocks(text or self.text):
            if kind == "frr":
                self.configure(body)
            elif kind == "console":
                for name, prompt, command, printed in re.findall(
                        rf"{PROMPT}(.*)\n((?:(?!\w+[$#(]\S* ).*\n)*)", body, re.M):
                    self.run(self.routers[name], prompt, command, printed)
            elif file := re.fullmatch(r"\w+ (\w+):/etc/frr/(\S+)", kind):
                (self.routers[file[1]].directory / file[2]).write_text(body)
        return self.routers

    def configure(self, body: str) -> None:
        first, _, lines = body.partition("\n")
        assert first.startswith("! "), f"no router is named for: {body}"
        for part in first[2:].split("; "):
            name, _, rest = part.partition(", ")
            if name not in self.routers:
                address, _, asn = rest.partition(", AS ")
                self.routers[name] = self.lab.router(
                    name, address, lines.replace("ASN", asn), quick=False, vrfs=self.vrfs(name),
                    daemons=["mgmtd", *["staticd"] * ("\nip route " in body)],
                    bgpd_options=["-M", "bmp"] * ("bmp targets" in self.text))
            else:
                assert "%" not in self.routers[name].configure(lines)

    def vrfs(self, name: str) -> dict[str, str]:
        """The router's VRFs, each with the address that a block's first line gives it, if any."""
        found: dict[str, str] = {}
        for kind, body in blocks(self.text):
            if kind == "frr" and re.search(rf"^(!|.*;) {name}\b", body.partition("\n")[0]):
                found |= dict.fromkeys(re.findall(r"^router bgp \d+ vrf (\w+)", body, re.M), "")
                found |= {vrf: address for address, vrf
                          in re.findall(r"the address (\S+) in the VRF (\w+)", body)}
        return found

    def run(self, router: Router, prompt: str, command: str, printed: str) -> None:
        """A command that only looks is repeated, since a session may still be coming up."""
        command = command.removeprefix("do ")
        looks = command.startswith(("show ", "rpd wait ", "bridge fdb show "))
        for _ in attempts():
            self.lab.settle()
            if prompt == "$":
                output = router.run("sh", "-c", command, check=False)
            elif prompt == "#" or looks:
                output = router.vtysh(command, check=False)
            else:
                output = router.configure("router bgp", "address-family rpd", command)
            if not looks or shows(output, printed):
                break
        assert shows(output, printed) and (printed or not output), f"{router}: {command}\n{output}"
