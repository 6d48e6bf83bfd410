"""Builds the command, and the engine as a library, into the wheel. The sdist gets their Go source."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import struct
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

HERE = Path(__file__).resolve().parent
IN_SDIST = "go"  # the folder of the Go module
MODULE = HERE / IN_SDIST if (HERE / IN_SDIST / "go.mod").exists() else HERE.parents[1]
PROGRAMS = ("./cmd/handoffsim", "./cmd/python/engine")
# These files of a Go module hold the licences of its code, of its fonts, and of the code that it has from others.
LICENCE_FILES = (
    *("[Ll][Ii][Cc][Ee][Nn][CcSs][Ee]*", "COPYING*", "NOTICE*", "PATENTS*"),
    *("licenses/ftl.txt", "THIRD_PARTY_LICENSES/*", "font/gofont/ttfs/README", "font/testdata/fixed/README"),
)
FREETYPE_CREDIT = "This software is based in part on the work of the FreeType Team (www.freetype.org)."
LC_BUILD_VERSION = 0x32  # the command of a Mach-O file that names the lowest release of macOS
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
    command = ["build", "-trimpath", f"-ldflags={stamp}", "-o", str(output)]
    if as_library:
        command.append("-buildmode=c-shared")
    # Go fails if it finds a repository that git refuses to read.
    if shutil.which("git") is None or subprocess.run(["git", "status"], cwd=MODULE, capture_output=True).returncode:
        command.append("-buildvcs=false")
    # The C compiler would otherwise build for the release of this very machine.
    target = {"MACOSX_DEPLOYMENT_TARGET": f"{lowest_macos()}.0"} if as_library and is_macos() else {}
    go(*command, package, CGO_ENABLED=str(int(as_library)), **target)


def go(*arguments: str, **variables: str) -> str:
    environment = {**os.environ, "CGO_ENABLED": "1", "GOWORK": "off", **variables}
    # With a heap at a random address, one start in five runs out of memory under a limit of 800 MB on addresses.
    environment["GOEXPERIMENT"] = "norandomizedheapbase64"
    environment.pop("GOROOT", None)  # it would name another installation of Go
    return subprocess.check_output(["go", *arguments], cwd=MODULE, env=environment, encoding="utf-8")


def notices() -> str:
    """Return the licences of Go and of each module that is linked."""
    template = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}"
    linked = sorted(set(go("list", "-buildvcs=false", "-deps", "-f", template, *PROGRAMS).splitlines()) - {""})
    # The compiler from PyPI comes without Go's licence. The Go project's modules have the same one.
    of_go = next(line for line in linked if line.startswith("golang.org/x/sys "))
    parts = [FREETYPE_CREDIT]
    for line in ["Go\t" + of_go.split("\t")[1], *linked]:
        name, folder = line.split("\t")
        for file in sorted(
            {file for pattern in LICENCE_FILES for file in Path(folder).glob(pattern) if file.is_file()}
        ):
            title = f"{name}: {file.relative_to(folder).as_posix()}"
            parts.append(f"==== {title} ====\n\n{file.read_text('utf-8', 'replace')}")
    return "\n\n".join(parts)


def is_macos() -> bool:
    return sysconfig.get_platform().startswith("macosx")


def lowest_macos() -> int:
    """Return the lowest release of macOS that Go builds for, which it writes into every program."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "main.go")
        source.write_text("package main\n\nfunc main() {}\n")
        go("build", "-trimpath", "-o", str(source.with_suffix("")), str(source), GOOS="darwin", CGO_ENABLED="0")
        program = source.with_suffix("").read_bytes()
    at = 32  # the commands follow the header
    while True:
        command, size, _, release = struct.unpack_from("<4I", program, at)
        if command == LC_BUILD_VERSION:
            return int(release >> 16)
        at += size


def platform_tag(library: Path) -> str:
    """Return the platforms on which the wheel runs. Go's output decides that, and not the Python that builds it."""
    if is_macos():
        architecture = go("env", "GOARCH").strip().replace("amd64", "x86_64")
        return f"macosx_{lowest_macos()}_0_{architecture}"
    # The command is static, so on Linux only the library decides which glibc the wheel needs.
    tag = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    content = library.read_bytes() if library.exists() else b"GLIBC_2.17"
    minors = [int(minor) for minor in re.findall(rb"GLIBC_2\.(\d+)", content)]
    if not tag.startswith("linux_") or not minors:
        return tag
    return tag.replace("linux", f"manylinux_2_{max(17, *minors)}", 1)


def go_sources() -> list[Path]:
    files = [MODULE / "go.mod", MODULE / "go.sum"]
    template = '{{if and .Module .Module.Main}}{{.Dir}}{{range .EmbedFiles}}{{"\\t"}}{{.}}{{end}}{{end}}'
    for line in filter(None, go("list", "-buildvcs=false", "-deps", "-f", template, *PROGRAMS).splitlines()):
        folder, *embedded = line.split("\t")
        files += [path for path in Path(folder).glob("*.go") if not path.name.endswith("_test.go")]
        files += [Path(folder, name) for name in embedded]
    return files


class GoBuild(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not (MODULE / "go.mod").exists():
            raise RuntimeError("the package needs its Go source: build it from the repository, or from the sdist")
        self._folder = tempfile.TemporaryDirectory()
        if self.target_name == "sdist":
            self._add_go_sources(build_data)
        else:
            self._add_programs(build_data, is_editable=version == "editable")

    def _add_go_sources(self, build_data: dict[str, Any]) -> None:
        # They are copied first, since some are the package's own files, and a file can have only one place.
        for file in go_sources():
            copy = Path(self._folder.name, file.relative_to(MODULE))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        build_data["force_include"][self._folder.name] = IN_SDIST

    def _add_programs(self, build_data: dict[str, Any], *, is_editable: bool) -> None:
        command = Path(self._folder.name, "handoffsim" + (sysconfig.get_config_var("EXE") or ""))
        go_build("./cmd/handoffsim", command, as_library=False)
        build_data["shared_scripts"][str(command)] = command.name
        build_data["shared_scripts"][str(HERE / "handoffsim-python")] = "handoffsim-python"

        library = Path(self._folder.name, "engine.library")
        try:
            go_build("./cmd/python/engine", library, as_library=True)
        except subprocess.CalledProcessError:
            self.app.display_warning("The library needs a C compiler. All works without it, but Python runs slower.")
        else:
            build_data["force_include"][str(library)] = ("handoffsim." if is_editable else "handoffsim/") + library.name

        licences = Path(self._folder.name, "NOTICES")
        licences.write_text(notices(), "utf-8")
        build_data["force_include"][str(licences)] = f"handoffsim-{self.metadata.version}.dist-info/licenses/NOTICES"
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + platform_tag(library)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
