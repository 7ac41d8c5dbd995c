# SPDX-License-Identifier: GPL-2.0-or-later
"""pack.py LAYER NAME ARCHIVE: wraps a root file system as `docker save` would."""
import hashlib
import io
import json
import subprocess
import sys
import tarfile
from datetime import datetime, timezone
from typing import Any

# Where Go's names for architectures differ from Debian's.
ARCHITECTURES = {"i386": "386", "armhf": "arm", "ppc64el": "ppc64le"}


def configuration(layer_digest: str) -> dict[str, Any]:
    debian = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    created = datetime.now(timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")
    return {
        "architecture": ARCHITECTURES.get(debian, debian), "os": "linux", "created": created,
        "config": {"Env": ["PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"],
                   "Entrypoint": ["/usr/bin/tini", "--"], "Cmd": ["/usr/lib/frr/docker-start"]},
        "rootfs": {"type": "layers", "diff_ids": [f"sha256:{layer_digest}"]},
        "history": [{"created": created, "created_by": "./run image"}],
    }


def add(archive: tarfile.TarFile, name: str, content: bytes) -> None:
    member = tarfile.TarInfo(name)
    member.size = len(content)
    archive.addfile(member, io.BytesIO(content))


def pack(layer: str, name: str, target: str) -> None:
    with open(layer, "rb") as content:
        digest = hashlib.file_digest(content, "sha256").hexdigest()
    config = json.dumps(configuration(digest)).encode()
    config_name, layer_name = f"{hashlib.sha256(config).hexdigest()}.json", f"{digest}.tar"
    with tarfile.open(target, "w") as archive:
        add(archive, "manifest.json", json.dumps(
            [{"Config": config_name, "RepoTags": [name], "Layers": [layer_name]}]).encode())
        add(archive, config_name, config)
        archive.add(layer, layer_name)


if __name__ == "__main__":
    pack(*sys.argv[1:])
