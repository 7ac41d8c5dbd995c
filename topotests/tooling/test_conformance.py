# SPDX-License-Identifier: GPL-2.0-or-later
"""Every test that docs/developers/conformance.md names exists."""
import re

from lab.paths import TOP

TEXT = (TOP / "docs/developers/conformance.md").read_text()
# `FILE::TEST` or `FILE::TEST[CASE]`. A row's later tests may leave out the file.
REFERENCE = re.compile(r"`([\w/]+\.(?:py|c))?::(\w+)(?:\[([^\]]+)\])?`")


def test_each_named_test_exists():
    missing, file = [], None
    references = REFERENCE.findall(TEXT)
    for named_file, test, case in references:
        file = named_file or file
        source = (TOP / ("tests" if file.endswith(".c") else "topotests") / file).read_text()
        if not re.search(rf"^(def|static void) {test}\(", source, re.M) or (
                case and f'"{case}"' not in source):
            missing.append((file, test, case))
    assert missing == []
    assert len(references) == len(re.findall(r"`[^`\s]*::\w[^`]*`", TEXT)) > 0


def test_each_requirement_has_a_test_or_a_reason():
    rows = [line for line in TEXT.splitlines() if re.match(r"\| [\d., ]+ \| (MUST|SHOULD)", line)]
    assert rows
    assert [row for row in rows if not REFERENCE.search(row) and "Not tested: " not in row] == []
