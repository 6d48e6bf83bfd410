"""The keywords of an environment, as they were when it was made."""

from __future__ import annotations

import base64
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .arguments import Files
from .link import Message

TRACE_FLAG = "--trace="


class Order:
    """An environment's keywords as flags and files. A later change to the caller's objects cannot affect a copy."""

    def __init__(self, parameters: Mapping[str, Any]) -> None:
        keywords = dict(parameters)
        scenario = keywords.pop("scenario", None)
        self._allows_programs = bool(keywords.pop("allow_programs", False))
        self._scenario = None if scenario is None else read_scenario(Path(scenario))
        self.folder = os.getcwd()
        files = Files()
        self._flags = files.flags(keywords)
        if scenario is not None:
            files.allow_for(Path(scenario).read_text("utf-8", "replace"))
        self._saved = files.save()
        self.warnings = files.warnings
        files.close()
        is_program = re.compile(TRACE_FLAG + r".*\.py(:|$)", re.IGNORECASE).match
        self.starts_programs = self._allows_programs or any(map(is_program, self._flags))

    def write_files(self) -> Files:
        return Files.from_saved(self._saved)

    def request(self, files: Files) -> Message:
        """Return what the engine needs to know, with the paths of those files."""
        flags = [self._located(flag, files) if flag.startswith(TRACE_FLAG) else flag for flag in self._flags]
        return {"flags": flags, "scenario": self._scenario, "allow_programs": self._allows_programs}

    def _located(self, flag: str, files: Files) -> str:
        return TRACE_FLAG + os.path.join(self.folder, files.moved(flag.removeprefix(TRACE_FLAG), self._saved))


def read_scenario(path: Path) -> Message:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"scenario: {error}") from None
    return {"content": base64.b64encode(content).decode(), "folder": str(path.absolute().parent)}
