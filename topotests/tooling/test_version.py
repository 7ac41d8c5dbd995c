# SPDX-License-Identifier: GPL-2.0-or-later
"""The versions of the packages follow the source, in dpkg's order."""
import os
import re
import shutil
import subprocess

import pytest

from lab.paths import TOP

FRR = "10.7.1-0"

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


def git(tree, *arguments, year=2020):
    date = f"{year}-01-01T00:00:00Z"
    subprocess.run(["git", "-C", tree, "-c", "user.name=test", "-c", "user.email=test@example.org",
                    *arguments], check=True, capture_output=True,
                   env={"PATH": os.environ["PATH"], "GIT_AUTHOR_DATE": date,
                        "GIT_COMMITTER_DATE": date})


def commit(tree, year=2020):
    git(tree, "add", "--all")
    git(tree, "commit", "--allow-empty", "--message=A change", year=year)


def state_version(tree, number):
    (tree / "configure.ac").write_text(f"AC_INIT([bgpd_ext], [{number}], [], [frr-bgpd-ext])\n")


def version(tree, *arguments):
    return subprocess.check_output(["bash", tree / "scripts/version.sh", *arguments],
                                   text=True).strip()


def pair(tree, frr=FRR):
    """The versions of frr and of frr-bgpd-ext."""
    return version(tree, "rebuilt", frr), version(tree, "module", frr)


def assert_ascending(*pairs):
    for earlier, later in zip(pairs, pairs[1:]):
        for low, high in zip(earlier, later):
            status = subprocess.call(["dpkg", "--compare-versions", low, "lt", high])
            assert status == 0, f"{low} does not sort below {high}"


@pytest.fixture
def tree(tmp_path):
    """A repository with one commit."""
    tree = tmp_path / "project"
    (tree / "scripts").mkdir(parents=True)
    for name in "scripts/version.sh", "scripts/steps.sh", ".gitignore":
        shutil.copy(TOP / name, tree / name)
    state_version(tree, "0.3.0")
    git(tree, "init", "--initial-branch=main")
    commit(tree)
    return tree


def test_a_later_commit_sorts_higher_whatever_its_date(tree):
    pairs = [pair(tree)]
    for year in 2090, 2090, *range(2010, 2001, -1):
        commit(tree, year)
        pairs.append(pair(tree))
    assert pairs[-1] == ("10.7.1-0+ext.0.3.0+12", "0.3.0+12+frr10.7.1+0")
    state_version(tree, "0.10.0")
    commit(tree)
    assert_ascending(*pairs, pair(tree))


def test_a_merge_sorts_above_both_of_its_parents(tree):
    git(tree, "branch", "short")
    commit(tree)
    commit(tree)
    long = pair(tree)
    git(tree, "switch", "short")
    commit(tree, 2021)
    short = pair(tree)
    git(tree, "merge", "--no-edit", "main")
    assert_ascending(short, long, pair(tree))


@pytest.mark.parametrize("name", ["configure.ac", "new.c"])
def test_uncommitted_changes_sort_between_the_commit_and_the_next(tree, name):
    before = pair(tree)
    with open(tree / name, "a") as file:
        file.write("\n")
    changed = pair(tree)
    commit(tree)
    assert_ascending(before, changed, pair(tree))


def test_a_build_is_no_change(tree):
    (tree / "build").mkdir()
    (tree / "build/lock").touch()
    assert version(tree) == "0.3.0+1"


def test_an_update_of_frr_raises_both_packages(tree):
    assert_ascending(*(pair(tree, frr) for frr in (
        "10.3-3+deb13u1", "10.3-3+deb13u2", "10.3-3+deb13u10", "10.3.1-0", FRR)))


def test_a_shallow_clone_and_a_tarball_count_no_commits(tree, tmp_path):
    commit(tree)
    commit(tree)
    git(tmp_path, "clone", "--depth=2", tree.as_uri(), "shallow")
    assert version(tmp_path / "shallow") == "0.3.0+0"
    tarball = tree / "build/unpacked"
    shutil.copytree(tmp_path / "shallow", tarball, ignore=shutil.ignore_patterns(".git"))
    assert version(tarball) == "0.3.0+0"
    assert_ascending(pair(tarball), pair(tree))


@pytest.mark.parametrize("frr", ["10.3-3+deb13u1", FRR])
def test_even_a_tarball_sorts_above_the_packages_that_went_by_the_clock(tree, frr):
    shutil.rmtree(tree / ".git")
    assert_ascending((f"{frr}+ext99991231.235959", "0.1.0+99991231.235959"), pair(tree, frr))
    assert_ascending(["3.12.2-1~bpo12+ext1"], [version(tree, "rebuilt", "3.12.2-1~bpo12")],
                     ["3.12.2-1"])


def test_the_changelog_begins_with_the_projects_version(tree):
    shutil.copy(TOP / "configure.ac", tree)
    newest = re.match(r"frr-bgpd-ext \((.*?)\)", (TOP / "debian/changelog").read_text())[1]
    assert version(tree).split("+")[0] == newest
