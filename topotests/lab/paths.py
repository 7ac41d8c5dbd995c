# SPDX-License-Identifier: GPL-2.0-or-later
"""Where things are. scripts/sandbox.sh sets the variables."""
import os
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
# The FRR under test, with its folder; and the installation, which may be a sanitized one.
RELEASE = os.environ.get("FRR_RELEASE", "10.3")
BUILD = Path(os.environ.get("LAB_BUILD", TOP / "build"))
ROOT = Path(os.environ.get("LAB_ROOT", BUILD / "root"))
SANITIZED = ROOT == BUILD / "sanitize/root"
# The same FRR without our patches.
UNPATCHED = BUILD / "unpatched/root"
# The last release, which scripts/released.sh builds.
RELEASED = Path(os.environ.get("LAB_RELEASED", BUILD / "released/root"))
DATA = Path(os.environ.get("LAB_DATA", TOP.parent / "shared/data"))
# The run's log folder, mounted at a path short enough for the daemons' sockets.
LOGS = Path("/run/lab")
