"""Builds the command, and the engine as a library, into the wheel."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

MODULE = Path(__file__).resolve().parents[2]
SOURCE_FOLDERS = ("cmd", "experiments", "mac", "radio", "sim", "stats")


def source_digest() -> str:
    """Return what tells the command that a library is of its own source."""
    digest = hashlib.sha256((MODULE / "go.mod").read_bytes())
    for folder in SOURCE_FOLDERS:
        for path in sorted((MODULE / folder).rglob("*.go")):
            digest.update(path.read_bytes())
    for path in sorted(Path(__file__).with_name("handoffsim").glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:24]


def go_build(package: str, output: Path, *, as_library: bool) -> None:
    stamp = f"-s -w -X handoffsim/cmd/internal/build.sourceDigest={source_digest()}"
    command = ["go", "build", "-trimpath", f"-ldflags={stamp}", "-o", str(output)]
    if as_library:
        command.append("-buildmode=c-shared")
    # Go fails if it finds a repository that git refuses to read.
    if shutil.which("git") is None or subprocess.run(["git", "status"], cwd=MODULE, capture_output=True).returncode:
        command.append("-buildvcs=false")
    environment = {**os.environ, "CGO_ENABLED": str(int(as_library)), "GOWORK": "off"}
    environment.pop("GOROOT", None)  # which would be that of another Go
    subprocess.run([*command, package], cwd=MODULE, env=environment, check=True)


class GoBuild(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not (MODULE / "go.mod").exists():
            raise RuntimeError("the wheel needs the whole repository: use pip install or pip wheel on cmd/python in it")
        self._folder = tempfile.TemporaryDirectory()
        command = Path(self._folder.name, "handoffsim" + (sysconfig.get_config_var("EXE") or ""))
        go_build("./cmd/handoffsim", command, as_library=False)
        build_data["shared_scripts"][str(command)] = command.name

        library = Path(self._folder.name, "engine.library")
        try:
            go_build("./cmd/python/engine", library, as_library=True)
        except subprocess.CalledProcessError:
            self.app.display_warning("The library needs a C compiler. All works without it, but Python runs slower.")
        else:
            build_data["force_include"][str(library)] = "handoffsim/" + library.name
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
