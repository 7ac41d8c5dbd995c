# SPDX-License-Identifier: GPL-2.0-or-later
"""`./run --frr-source`, in a copy of the scripts. The sandbox has no mirror to download from."""
import os
import shutil
import subprocess

import pytest

from lab.paths import TOP


@pytest.fixture
def build(tmp_path):
    shutil.copytree(TOP / "scripts", tmp_path / "project/scripts")
    folder = tmp_path / "project/build/frr-10.7"
    (folder / "stamp").mkdir(parents=True)
    (folder / "stamp/libyang-source").write_text("trixie\n")
    return folder


def fetch(build, source=""):
    return subprocess.run(["bash", build.parents[1] / "scripts/sources.sh"], text=True, timeout=60,
                          env={**os.environ, "FRR_RELEASE": "10.7", "FRR_FROM": str(source)},
                          capture_output=True)


def tree(path, version="10.7.1", **files):
    path.mkdir()
    (path / "configure.ac").write_text(f"AC_INIT([frr], [{version}], [bugs])\n")
    for name, text in files.items():
        (path / name).write_text(text)
    return path


def tarball(path):
    return shutil.make_archive(path, "gztar", path.parent, path.name)


@pytest.mark.parametrize("pack", [tarball, str], ids=["tarball", "tree"])
def test_a_named_source_is_followed_and_stays_in_use(build, tmp_path, pack):
    source = tree(tmp_path / "mine", "10.7.2-dev")
    for text in "first", "and second":
        (source / "README").write_text(text)
        assert fetch(build, pack(source)).returncode == 0
        assert fetch(build).returncode == 0
        assert (build / "sources/frr/README").read_text() == text


@pytest.mark.parametrize("make, message", [
    (lambda path: tree(path, "10.3"), "holds 10.3, and not FRR 10.7"),
    (lambda path: tree(path, "10.70.0"), "holds 10.70.0, and not FRR 10.7"),
    (lambda path: tree(path, **{"config.status": ""}), "run make distclean there"),
    (lambda path: tree(path) / "configure.ac", "does not look like a tar archive"),
], ids=["another release", "a longer number", "configured", "no archive"])
def test_a_wrong_source_is_refused_and_the_last_stays_in_use(build, tmp_path, make, message):
    assert fetch(build, tree(tmp_path / "good", README="good")).returncode == 0
    result = fetch(build, make(tmp_path / "bad"))
    assert result.returncode == 1 and message in result.stderr
    assert fetch(build).returncode == 0
    assert (build / "sources/frr/README").read_text() == "good"


def test_a_failed_download_says_how_to_name_a_source(build, monkeypatch):
    (build / "apt-get").symlink_to("/bin/false")
    monkeypatch.setenv("PATH", str(build), prepend=":")
    result = fetch(build)
    assert result.returncode == 1
    assert "./run --frr 10.7 --frr-source TARBALL_OR_TREE build" in result.stderr
