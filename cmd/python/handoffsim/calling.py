"""Runs the command for a study, and takes its events."""

from __future__ import annotations

import codecs
import contextlib
import json
import math
import os
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import BinaryIO, cast

from .arguments import Files
from .command import environment, find_command
from .debugging import Debugger
from .link import Message
from .loading import CANNOT_BE_SENT
from .result import Result

LONGEST_COMMAND_LINE = 30_000  # Windows takes 32,767 characters
LONG_WORK = 1.0  # seconds, after which progress shows
TIME_TO_ANNOUNCE = 5.0  # seconds, after which a study says what it has carried without waiting for its end
TIME_TO_STOP = 0.85  # seconds, which is a little more than the command takes to stop its workers


class Progress:
    """A line on a terminal or in a notebook, once the work has turned out to be long."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._width = 0

    def show(self, share: float) -> None:
        elapsed = time.monotonic() - self._start
        if self._is_watched and elapsed >= LONG_WORK:
            left = f", {elapsed * (1 - share) / share:.0f} s left" if share > 0 else ""
            self._write(f"{share:4.0%} in {elapsed:.0f} s{left}", "")

    def finish(self) -> None:
        if self._width:
            self._write(f"Simulated for {time.monotonic() - self._start:.1f} s", "\n")

    def _write(self, line: str, end: str) -> None:
        print("\r" + line.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._width = len(line)


def forward(errors: BinaryIO) -> None:
    """Copy what the command and its schemes print, since a notebook shows only sys.stderr."""
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    with errors:
        while block := os.read(errors.fileno(), 1 << 16):
            print(decoder.decode(block), end="", file=sys.stderr, flush=True)


def stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    for pipe in filter(None, [process.stdin, process.stdout]):
        with contextlib.suppress(OSError):
            pipe.close()
    try:
        process.wait(TIME_TO_STOP)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


@contextlib.contextmanager
def command_line(arguments: list[str]) -> Iterator[list[str]]:
    """Put the arguments into a file if a system might not take so many characters."""
    if sum(len(argument) + 3 for argument in arguments) <= LONGEST_COMMAND_LINE:
        yield [find_command(), *arguments]
        return
    with tempfile.TemporaryDirectory(prefix="handoffsim-") as folder:
        file = Path(folder, "arguments.json")
        file.write_text(json.dumps(arguments))
        yield [find_command(), f"@{file}"]


def call(arguments: list[str], files: Files, debug: bool = False) -> Result:
    """Run a command to its end. With debug, this process runs its Python files."""
    for text in files.warnings:
        warnings.warn(text, stacklevel=4)
    for_cluster = files.has_modules() and any(argument.startswith("--slurm=") for argument in arguments)
    if for_cluster:
        rehearse(arguments, files)
    variables = {**environment(), **files.environment(for_cluster), "HANDOFFSIM_CALLER": "debug" if debug else "call"}
    try:
        with command_line(arguments) as line:
            bundle, cautions = run_to_end(line, variables, files)
        files.keep_snapshots()
    except (KeyboardInterrupt, RuntimeError):  # unlike after bad input, some runs may have been stored
        files.keep_snapshots()
        raise
    finally:
        files.announce()
    if bundle is not None:  # which Slurm gives only after wait=True
        files.drop_unseen_modules()
    return Result(bundle, files.warnings + cautions)


def rehearse(arguments: list[str], files: Files) -> None:
    """Have workers on this machine compare the modules, before a job is submitted. The real call shows any error."""
    others = [argument for argument in arguments[1:] if not argument.startswith("--dry-run=")]
    variables = {**environment(), **files.environment(), "HANDOFFSIM_CALLER": "call"}
    with command_line([arguments[0], "--dry-run", *others]) as line:
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(line, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, env=variables)
        try:
            process.wait()
        finally:
            stop(process)


def run_to_end(line: list[str], variables: Mapping[str, str], files: Files) -> tuple[Message | None, list[str]]:
    process = subprocess.Popen(
        line,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=variables,
        start_new_session=True,  # so a Ctrl-C reaches the command only through the function stop
    )
    forwarding = threading.Thread(target=forward, args=[process.stderr], daemon=True)
    try:
        forwarding.start()
        bundle, cautions = listen(process, files)
        status = process.wait()
    finally:
        stop(process)
        forwarding.join(TIME_TO_STOP)
    if status != 0:
        raise RuntimeError(f"handoffsim ended with status {status}")
    return bundle, cautions


def listen(process: subprocess.Popen[bytes], files: Files) -> tuple[Message | None, list[str]]:
    events = cast(BinaryIO, process.stdout)
    bundle = None
    cautions = []
    time_to_announce = time.monotonic() + TIME_TO_ANNOUNCE
    with contextlib.ExitStack() as cleanup:
        progress = Progress()
        cleanup.callback(progress.finish)
        debugger = Debugger(files.in_caller, events, cast(BinaryIO, process.stdin), cleanup)
        for line in events:
            event: Message = json.loads(line) if line.startswith(b'{"') else {"type": "text"}
            if "host" in event:
                debugger.serve(event)
            elif event["type"] == "progress":
                if time.monotonic() > time_to_announce:
                    time_to_announce = math.inf
                    files.keep_snapshots()
                    files.announce()
                progress.show(event["share"])
            elif event["type"] == "warning":
                cautions.append(event["text"])
                warnings.warn(event["text"], stacklevel=6)
            elif event["type"] == "result":
                bundle = event["result"]
            elif event["type"] == "error":
                is_bad_input = event["bad_input"] or CANNOT_BE_SENT in event["text"]
                raise (ValueError if is_bad_input else RuntimeError)(event["text"])
            else:
                print(line.decode(errors="replace"), end="")
    return bundle, cautions
