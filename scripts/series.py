# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns the patch series into one git repository for each FRR release, and back.

One commit is one change to FRR. On export, what the commits of one subject have in common goes
into frr/common/NAME.patch, with the message. What is left goes into NAME.patch in the release's
own folder, which its series names directly after the common part. A commit that shares nothing is
one file there.
"""
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Optional

from common_hunks import common_hunks

BASE, BRANCH, IN_STEP = "unpatched", "patched", "refs/in-step-with-series"
HEADINGS = {True: "# Repairs of FRR. None needs the hooks, and each names its test.",
            False: "# Hooks for modules."}

# The hunks of a diff, by the two lines that name their file.
Diff = dict[str, list[str]]


@dataclass(frozen=True)
class Release:
    name: str
    source: Path
    folder: Path
    repository: Path

    def git(self, *arguments: str, stdin: Optional[str] = None, **environment: str) -> str:
        """The user's own settings would change the form of a diff, so git reads none."""
        return subprocess.run(
            ["git", "-C", self.repository, *arguments], input=stdin, stdout=subprocess.PIPE,
            check=True, encoding="utf-8", errors="surrogateescape",
            env={**os.environ, "GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1",
                 **environment}).stdout

    def commit(self, message: str) -> None:
        self.git("-c", "user.name=bgpd_ext", "-c", "user.email=bgpd-ext@example.org", "commit",
                 "--quiet", "--cleanup=whitespace", "--file=-", stdin=message)

    def series_digest(self) -> str:
        return hashlib.sha256(b"".join(map(Path.read_bytes, series_of(self.folder)))).hexdigest()

    def mark_in_step(self) -> None:
        """Records that the commits and the patch files are equal now.

        An import then refuses to replace newer commits, and an export newer patch files.
        """
        self.git("update-ref", IN_STEP, "HEAD")
        self.git("config", "series.digest", self.series_digest())

    def diff(self, before: str, after: str) -> Diff:
        text = self.git("diff", "--patience", "--no-renames", before, after)
        files = (re.split(r"(?m)^(?=@@ )", each)
                 for each in re.split(r"(?m)^diff --git ", text)[1:])
        return {head[head.index("\n--- ") + 1:]: hunks for head, *hunks in files}


@dataclass(frozen=True)
class Commit:
    release: Release
    id: str
    message: str

    @property
    def subject(self) -> str:
        return self.message.partition("\n")[0]

    @property
    def file_name(self) -> str:
        return "-".join(re.findall(r"[a-z0-9]+", self.subject.lower().replace("'", ""))) + ".patch"

    @property
    def tests(self) -> list[str]:
        return re.findall(r"(?m)^Test: .*\n", self.message)

    def diff(self) -> Diff:
        return self.release.diff(f"{self.id}~", self.id)

    def text_before(self, head: str) -> str:
        path = head.split()[1]
        return "" if path == "/dev/null" else self.release.git("show", f"{self.id}~:{path[2:]}")

    def left_after(self, common: Diff) -> Diff:
        with tempfile.TemporaryDirectory() as folder:
            index = f"{folder}/index"
            self.release.git("read-tree", f"{self.id}~", GIT_INDEX_FILE=index)
            self.release.git("apply", "--cached", "--whitespace=nowarn", stdin=text_of(common),
                             GIT_INDEX_FILE=index)
            tree = self.release.git("write-tree", GIT_INDEX_FILE=index).strip()
        return self.release.diff(tree, self.id)


def text_of(diff: Diff) -> str:
    return "".join(head + "".join(hunks) for head, hunks in diff.items())


def series_of(folder: Path) -> list[Path]:
    return [folder / line for line in (folder / "series").read_text().splitlines()
            if line and not line.startswith("#")]


def import_series(release: Release) -> None:
    if release.repository.exists():
        if release.git("status", "--porcelain") or release.git(
                "rev-list", "--branches", "HEAD", "--glob=refs/stash*", f"^{IN_STEP}"):
            sys.exit(f"error: {release.repository} has changes: export them, or remove it")
        shutil.rmtree(release.repository)
    shutil.copytree(release.source, release.repository, symlinks=True,
                    ignore=shutil.ignore_patterns(".pc", ".git"))
    release.git("init", "--quiet", f"--initial-branch={BRANCH}")
    release.git("add", "--all", "--force")
    release.commit(f"FRR {release.name}")
    release.git("tag", BASE)
    release.mark_in_step()
    for _, files in groupby(series_of(release.folder), key=lambda file: file.name):
        parts = [file.read_text() for file in files]
        for part in parts:
            release.git("apply", "--index", "--whitespace=nowarn", stdin=part)
        release.commit(parts[0].partition("\n--- ")[0].removeprefix("Subject: "))
    release.mark_in_step()
    print(f"FRR {release.name} is in {release.repository}, with its tag {BASE}.")


def commits_of(release: Release) -> dict[str, Commit]:
    """By file name, oldest first."""
    if not release.repository.exists():
        sys.exit(f"error: {release.repository} does not exist: import first")
    if release.git("status", "--porcelain", "--untracked-files=no"):
        sys.exit(f"error: {release.repository} has changes that are not committed")
    if release.git("branch", "--show-current").strip() != BRANCH:
        sys.exit(f"error: {release.repository} is not on the branch {BRANCH}: finish any rebase")
    if release.git("config", "series.digest").strip() != release.series_digest():
        sys.exit(f"error: {release.folder} has changed since the import, and would be overwritten")
    commits: dict[str, Commit] = {}
    for entry in release.git("log", "--reverse", "-z", "--format=%H%B",
                             f"{BASE}..HEAD").split("\0")[:-1]:
        commit = Commit(release, entry[:40], entry[40:].strip() + "\n")
        if commits.setdefault(commit.file_name, commit) is not commit:
            sys.exit(f'error: FRR {release.name} has two commits "{commit.subject}"')
    return commits


def common_part(older: Commit, newer: Commit) -> Diff:
    if older.message != newer.message:
        sys.exit(f'error: the message of "{older.subject}" differs between the releases')
    theirs = older.diff()
    found = {head: common_hunks(theirs[head], hunks,
                                [older.text_before(head), newer.text_before(head)])
             for head, hunks in newer.diff().items() if head in theirs}
    return {head: hunks for head, hunks in found.items() if hunks}


def export_series(releases: list[Release], common_folder: Path) -> None:
    commits = [commits_of(release) for release in releases]
    older, newer = commits
    common = {name: common_part(older[name], newer[name]) for name in newer if name in older}
    files: dict[Path, str] = {}

    for release, its_commits in zip(releases, commits):
        series: list[str] = []
        for name, commit in its_commits.items():
            if HEADINGS[bool(commit.tests)] not in series:
                series += [""] * bool(series) + [HEADINGS[bool(commit.tests)]]
            message, own = f"Subject: {commit.message}\n", commit.diff()
            if common.get(name):
                files[common_folder / name] = message + text_of(common[name])
                series.append(f"{common_folder.name}/{name}")
                own = commit.left_after(common[name])
                message = (f"Subject: {commit.subject}\n\nThe part that is particular to FRR "
                           f"{release.name}. The message is in the common part.\n"
                           + "".join(commit.tests) + "\n")
            if own:
                files[release.folder / name] = message + text_of(own)
                series.append(name)
        files[release.folder / "series"] = "\n".join(series) + "\n"

    for folder in common_folder, *(release.folder for release in releases):
        for old in folder.glob("*.patch"):
            old.unlink()
    for path, text in files.items():
        path.write_text(text)
    for release in releases:
        release.mark_in_step()


def main(action: str, common_folder: str, *words: str) -> None:
    """`words` are each of two releases' name, source, series folder and repository."""
    releases = [Release(words[at], *map(Path, words[at + 1:at + 4]))
                for at in range(0, len(words), 4)]
    if action == "export":
        export_series(releases, Path(common_folder))
        return
    for release in releases:
        import_series(release)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: git {error.cmd[3]} failed in {error.cmd[2]}")
