# SPDX-License-Identifier: GPL-2.0-or-later
"""Where things are. scripts/sandbox.sh sets the variables."""
import os
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
ROOT = Path(os.environ.get("LAB_ROOT", TOP / "build/root"))
DATA = Path(os.environ.get("LAB_DATA", TOP.parent / "shared/data"))
# The run's log folder, mounted at a path short enough for the daemons' sockets.
LOGS = Path("/run/lab")
