# SPDX-License-Identifier: GPL-2.0-or-later
"""The rules of the patch series, which the compiler does not check."""
import re

import pytest

from lab.paths import TOP

HEADER = "lib/module_hooks.h"
FOLDERS = {TOP / "frr/patches": "10.3", TOP / "frr/patches-10.7": "10.7"}
each_series = pytest.mark.parametrize("folder", FOLDERS, ids=FOLDERS.values())


def patches(folder):
    """The repairs and the hook patches, each as the text of all its parts, by name."""
    sections = []
    for line in (folder / "series").read_text().splitlines():
        if line.startswith("#"):
            sections.append({})
        elif line:
            file = folder / line
            sections[-1][file.name] = sections[-1].get(file.name, "") + file.read_text()
    repairs, hooks = sections
    return repairs, hooks


def added(texts):
    """The lines that the patches add, by file."""
    files = {}
    for text in texts:
        for name, diff in re.findall(r"^\+\+\+ b/(\S+)\n(.*?)(?=^--- |^Subject: |\Z)", text,
                                     re.M | re.S):
            files[name] = files.get(name, "") + "".join(re.findall(r"^\+(.*\n)", diff, re.M))
    return files


@each_series
def test_one_header_declares_at_most_45_hooks(folder):
    files = added(patches(folder)[1].values())
    assert [name for name, text in files.items() if "DECLARE_HOOK" in text] == [HEADER]
    hooks = re.findall(r"^DECLARE_HOOK\(|^extern const struct \w+_ops ", files[HEADER], re.M)
    assert 0 < len(hooks) <= 45


@each_series
def test_the_hooks_ask_for_no_subscriber_and_take_none_of_bgpds_bits(folder):
    for name, text in added(patches(folder)[1].values()).items():
        assert "hook_have_hooks" not in text, name
        assert not re.search(r"#define \w+\s+\(1U?L* << \d+\)", text), name


@each_series
def test_each_repair_says_how_to_see_its_fault_and_names_a_test(folder):
    for name, text in patches(folder)[0].items():
        tests = re.findall(rf"^Test: (\S+)::(\w+)(?: \({FOLDERS[folder]}\))?$", text, re.M)
        assert tests and "\nTo see it: " in text, name
        for file, function in tests:
            assert f"\ndef {function}(" in (TOP / file).read_text(), name


@each_series
def test_no_repair_needs_a_hook(folder):
    repairs, _ = patches(folder)
    assert [name for name, text in repairs.items()
            if re.search(r"module_hooks|module_ask|module_tell|DEFINE_HOOK", text)] == []


def test_the_manual_lists_every_repair():
    listed = re.findall(r"\]\(\.\./(frr/\S+\.patch)\)", (TOP / "docs/patches.md").read_text())
    assert all((TOP / each).exists() for each in listed)
    assert sorted(each.rpartition("/")[2] for each in listed) == sorted(
        {name for folder in FOLDERS for name in patches(folder)[0]})


def test_every_patch_is_in_a_series():
    named = {(folder / line).parts[-2:] for folder in FOLDERS
             for line in (folder / "series").read_text().split()}
    assert {each.parts[-2:] for each in (TOP / "frr").glob("*/*.patch")} - named == set()
