# SPDX-License-Identifier: GPL-2.0-or-later
"""The demo tells a true story, and refuses a file that it cannot use."""
import re
import subprocess
import sys

import pytest

from lab.paths import DATA


def demo(*arguments):
    return subprocess.run([sys.executable, "-m", "demo", *map(str, arguments)],
                          capture_output=True, text=True)


def rows(title, output):
    return [" ".join(each.split()) for each in re.findall(rf"^  {title} (.*)", output, re.M)]


def test_the_demo_moves_prefix_a_and_then_the_routes_of_a_file(tmp_path):
    routes = DATA / "routeviews-ipv4.txt.gz"
    if not routes.exists():
        routes = tmp_path / "routes.txt"
        routes.write_text("".join(f"TABLE_DUMP2|0|B|192.0.2.99|100|20.0.{index}.0/24|"
                                  f"100 {200 + index % 3}|IGP|192.0.2.99|0|0||NAG||\n"
                                  for index in range(200)))
    result = demo("--routes", routes)
    assert result.returncode == 0, result.stdout + result.stderr
    assert rows("MEDs at X", result.stdout) == [
        f"from A: {med} from B: 100 from C: 150" for med in (50, 160, 50)]
    packets = [f"X--A: {a} X--B: {100 - a} X--C: 0 (100 of 100 arrived)" for a in (100, 0, 100)]
    assert rows("Packets to PrefixA", result.stdout) == packets * 2
    assert rows("Packets to PrefixX", result.stdout) == packets
    assert rows("The trial foresees", result.stdout) == ["1 moved, 0 unreachable"]
    assert rows("Prefixes sent again", result.stdout)[:2] == ["by A: 1 by B: 0 by C: 0"] * 2
    assert rows("UPDATEs seen by Y", result.stdout) == ["0"] * 3
    assert rows("The trial counted", result.stdout)[0] == "1, and A changed 1"
    assert "Exactly those routes moved" in result.stdout


@pytest.mark.parametrize("content, message", [
    (b"", "holds no routes"), (b"\nhello\n", "line 2"), (b"\x1f\x8b\x08", "cut short")], ids=repr)
def test_a_bad_file_is_refused_in_one_line(tmp_path, content, message):
    (tmp_path / "routes").write_bytes(content)
    result = demo("--routes", tmp_path / "routes")
    assert result.returncode == 1 and result.stdout == ""
    assert message in result.stderr and len(result.stderr.strip().splitlines()) == 1
