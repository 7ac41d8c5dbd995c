# SPDX-License-Identifier: GPL-2.0-or-later
"""`./run patches` turns the series into commits and back, here on two small made-up releases."""
import subprocess
import sys

import pytest

from lab.paths import TOP

RELEASES = {"old": "int first;\n", "new": "long first;\n"}
REST = "".join(f"int line{n};\n" for n in range(20))
MESSAGE = "bgpd: rename two lines\n\nTo see it: look.\n\nTest: a.py::test_b"


class Project:
    def __init__(self, top):
        self.top = top
        (top / "common").mkdir()
        for release, first in RELEASES.items():
            (top / f"source-{release}").mkdir()
            (top / f"source-{release}/file.c").write_text(first + REST)
            (top / release).mkdir()
            (top / release / "series").write_text("")
            (top / release / "common").symlink_to("../common")

    def run(self, action):
        words = [word for each in RELEASES for word in (
            each, self.top / f"source-{each}", self.top / each, self.top / f"git-{each}")]
        return subprocess.run([sys.executable, TOP / "scripts/series.py", action,
                               self.top / "common", *words], capture_output=True, text=True)

    def commit(self, release, message=MESSAGE):
        file = self.top / f"git-{release}/file.c"
        file.write_text(file.read_text().replace("first", "one").replace("line15", "other"))
        subprocess.run(["git", "-c", "user.name=a", "-c", "user.email=a@example.org", "commit",
                        "-qam", message], cwd=file.parent, check=True)

    def patches(self):
        return {each.parent.name: each.read_text() for each in self.top.glob("*/*.patch")}


@pytest.fixture
def project(tmp_path):
    made = Project(tmp_path)
    assert made.run("import").returncode == 0
    return made


def test_a_shared_hunk_is_stored_once_and_the_series_apply_as_they_were_committed(project):
    for release in RELEASES:
        project.commit(release)
    assert project.run("export").returncode == 0
    exported = project.patches()
    assert {folder: ("other" in text, " one;" in text) for folder, text in exported.items()} == {
        "common": (True, False), "old": (False, True), "new": (False, True)}

    assert project.run("import").returncode == project.run("export").returncode == 0
    assert project.patches() == exported
    for release in RELEASES:
        source = project.top / f"source-{release}"
        subprocess.run(["quilt", "--quiltrc=-", "push", "-a", "--fuzz=0"], cwd=source, check=True,
                       env={"PATH": "/usr/bin:/bin", "QUILT_PATCHES": project.top / release})
        assert (source / "file.c").read_text() == (
            project.top / f"git-{release}/file.c").read_text()


def test_an_import_keeps_commits_that_were_not_exported(project):
    project.commit("old")
    assert "has changes" in project.run("import").stderr
    assert "other" in (project.top / "git-old/file.c").read_text()


def test_an_export_refuses_two_messages_for_one_change_and_writes_nothing(project):
    project.commit("old")
    project.commit("new", MESSAGE.replace("look", "listen"))
    assert "differs between the releases" in project.run("export").stderr
    assert project.patches() == {}


def test_an_export_waits_for_the_end_of_a_rebase(project):
    project.commit("old")
    subprocess.run(["git", "checkout", "-q", "HEAD~"], cwd=project.top / "git-old", check=True)
    assert "finish any rebase" in project.run("export").stderr


def test_an_export_keeps_patches_that_changed_after_the_import(project):
    project.commit("old")
    assert project.run("export").returncode == 0
    [patch] = project.top.glob("old/*.patch")
    patch.write_text(patch.read_text().replace("look", "listen"))
    assert "has changed since the import" in project.run("export").stderr
    assert "listen" in patch.read_text()
