"""Starts ``handoffsim serve``, and makes sure that it ends."""

from __future__ import annotations

import contextlib
import os
import shutil
import subprocess
import tempfile
import warnings
import weakref
from collections.abc import Mapping, Sequence
from typing import IO, BinaryIO, cast

from .host import PROTOCOL, Link, LinkClosed, Message

BAD_INPUT = 2


def find_command() -> str:
    chosen = os.environ.get("HANDOFFSIM") or "handoffsim"
    command = shutil.which(chosen)
    if command is None:
        raise FileNotFoundError(
            f"cannot find the command {chosen!r}: build it with 'go install ./cmd/handoffsim' and put it on PATH, "
            "or set HANDOFFSIM to its path"
        )
    return command


def spell(value: object) -> str:
    """Spell a value as the command line does: a band may be a mapping, and a frequency range a pair."""
    if isinstance(value, Mapping):
        return ",".join(f"{name}={item}" for name, item in value.items())
    if isinstance(value, (list, tuple)):
        return ":".join(map(str, value))
    return str(value)


def flags(parameters: Mapping[str, object]) -> list[str]:
    arguments = []
    for name, value in parameters.items():
        repeats = name == "band" and isinstance(value, (list, tuple))
        for item in cast("Sequence[object]", value) if repeats else [value]:
            if item is not None:
                arguments.append(f"--{name.replace('_', '-')}={spell(item)}")
    return arguments


def end(process: subprocess.Popen[bytes], errors: IO[bytes], owner: int) -> None:
    if os.getpid() != owner:  # a forked copy must not end its parent's process
        return
    process.kill()
    process.wait()
    for file in (process.stdin, process.stdout, errors):
        with contextlib.suppress(OSError):
            cast("IO[bytes]", file).close()


class Server:
    """One running command. It ends when this is closed or dropped, or when Python ends in any way."""

    def __init__(self, parameters: Mapping[str, object]) -> None:
        command = [find_command(), "serve", *flags(parameters)]
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (end closes it)
        # In a session of its own, it outlives a Ctrl-C that only interrupts a training loop.
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors, start_new_session=True
        )
        self.close = weakref.finalize(self, end, self._process, self._errors, os.getpid())
        self._link = Link(cast(BinaryIO, self._process.stdout), cast(BinaryIO, self._process.stdin))
        try:
            self.ready = self._link.receive()
        except LinkClosed:
            raise self._failure() from None
        if self.ready["protocol"] != PROTOCOL:
            raise RuntimeError(f"the command speaks protocol {self.ready['protocol']}, and this package {PROTOCOL}")
        for line in self._error_text().splitlines():
            warnings.warn(line.removeprefix("warning: "), stacklevel=3)

    def exchange(self, answer: Message) -> Message:
        """Answer the last message, and return the next."""
        try:
            self._link.send(answer)
            return self._link.receive()
        except (LinkClosed, BrokenPipeError):
            raise self._failure() from None

    def _error_text(self) -> str:
        self._errors.seek(0)
        return self._errors.read().decode(errors="replace").strip()

    def _failure(self) -> Exception:
        status = self._process.wait()
        text = self._error_text() or f"handoffsim ended with status {status}"
        self.close()
        return ValueError(text) if status == BAD_INPUT else RuntimeError(text)
