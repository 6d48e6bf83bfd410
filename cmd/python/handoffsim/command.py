"""Finds the handoffsim command."""

from __future__ import annotations

import os
import shutil
import sys
import sysconfig
from pathlib import Path


def find_command() -> str:
    """Return the command that HANDOFFSIM names, or that was installed with this package, or that is on PATH."""
    chosen = os.environ.get("HANDOFFSIM")
    # pip puts it above site-packages, at a depth that depends on the kind of install.
    beside = [str(folder / name) for folder in list(Path(__file__).parents)[1:5] for name in ("bin", "Scripts")]
    beside.append(sysconfig.get_path("scripts"))  # where an editable install has it
    command = shutil.which(
        chosen or "handoffsim", path=None if chosen else os.pathsep.join(beside + os.get_exec_path())
    )
    if command is None:
        raise FileNotFoundError(
            f"cannot find the command {chosen or 'handoffsim'!r}: install it with 'pip install ./cmd/python', "
            "or set HANDOFFSIM to its path"
        )
    return os.path.abspath(command)


def environment() -> dict[str, str]:
    """Return the command's environment, in which it runs Python files with this interpreter unless told otherwise."""
    return {"HANDOFFSIM_PYTHON": sys.executable, **os.environ}
