"""The library and the pipe must not differ in anything but speed."""

import json
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from handoffsim.command import find_command

EVERYTHING = """
import random
import numpy as np

class Scheme:
    def __init__(self, setup, eps=0.1):
        self.setup, self.eps, self.sum, self.left = setup, eps, setup.run + setup.slots + setup.success[-1][-1], 0

    def select(self, view, requests):
        random.shuffle(requests)
        for request in requests:
            self.sum += sum(view.observation(request)) + view.slot - (request.last_slot or 0)
            self.sum += (request.tuned_to or 0) + 3 * request.is_handoff + 5 * request.frames_left
        if self.setup.sensing == "all":
            channel = view.available[-1]
            self.sum += view.stays_free(channel, 3) + view.free_for(channel) + view.busy_slots(0)
        return [None if random.random() < self.eps else np.random.choice(view.available) for _ in requests]

    def learn(self, pair, channel, outcome):
        self.sum += (pair + 1) * channel * len(outcome)

    def keep(self, view, request):
        self.sum += len(view.available) + request.last_channel
        leaves = random.random() < 0.3
        self.left += leaves
        return not leaves

    def report(self):
        return {"sum": self.sum, "left": np.int64(self.left), "none": float("nan")}
"""

RECORD = """
import random

def record(seed, slots, busy=0.3):
    return [[random.random() < busy for _ in range(4)] for _ in range(slots)]
"""


@pytest.mark.parametrize(
    "flags",
    [
        "--pairs 3 --frames 3 --frame-slots 2 --pu-law uniform --occupancy exclusive --over-time 4",
        "--pairs 2 --channels 70 --frames 2 --switch-slots 1 --su-arrival 0.05 --buffer 4 --rendezvous hop",
        "--links 1/.5/.9;.3/1/.8 --sensing picked --rendezvous none --frame-slots 1 --clash-feedback always",
        "--band pu-arrival=.1/.2,pu-release=.3/1 --band channels=2,frame-success=.5 --shuffle-channels --frames 2",
        "--trace band.npy --trace-layout slots --frames 2 --frame-slots 2 --false-alarm 0.1",
        "--trace record.py:busy=0.1 --frames 2 --frame-slots 2 --vary scheme.eps=0,0.5",
        "--pu-arrival 0 --frames 1500 --frame-slots 1 --su-arrival 0",
    ],
)
def test_both_give_the_same_bytes(command, monkeypatch, flags):
    Path("all.py").write_text(EVERYTHING)
    Path("record.py").write_text(RECORD)
    np.save("band.npy", np.random.default_rng(1).random((500, 5)) < 0.2)
    job = ["compare", "--schemes", "random,all.py:eps=0.2", "--slots", 700, "--warmup", 50, "--runs", 3, *flags.split()]
    with_library = command(*job)
    for shard in "1/2", "2/2":
        command(*job, "--shard", shard, "--out", "out")
    assert command("merge", "out") == with_library
    monkeypatch.setenv("HANDOFFSIM_ENGINE", "pipe")
    assert command(*job) == with_library
    assert ("own.sum" in with_library) != flags.endswith("--su-arrival 0")


@pytest.mark.skipif("HANDOFFSIM_TEST_SLURM" not in os.environ, reason="it needs the cluster of .ci/slurm")
def test_slurm_gives_the_same_bytes(command, carrier):
    Path("all.py").write_text(EVERYTHING)
    Path("record.py").write_text(RECORD)
    job = ["compare", "--schemes=random,all.py", "--trace=record.py", "--frames=2", "--frame-slots=2", "--slots=700"]
    assert command(*job, "--out", "out", "--slurm", 2, "--wait") == command(*job)


def test_only_the_library_puts_the_engine_into_the_worker(command, carrier):
    Path("look.py").write_text(
        "class Scheme:\n"
        "    frames = 0\n"
        "    def select(self, view, requests):\n"
        "        self.is_hosted = type(view._carrier).__name__ == 'Hosted'\n"
        "        return [0]\n"
        "    def learn(self, pair, channel, outcome): self.frames += 1\n"
        "    def report(self): return {'hosted': self.is_hosted, 'frames': self.frames}\n"
    )
    flags = "--pu-arrival 0 --frames 3000 --frame-slots 1 --slots 3001 --warmup 0 --rendezvous none"
    metrics = json.loads(command("run", "--scheme", "look.py", "--runs", 1, *flags.split()))["points"][0]["metrics"]
    assert metrics["own.hosted"]["mean"] == (carrier == "library")
    assert metrics["own.frames"]["mean"] == 3000  # more than the library tells of at once


def failure(*flags):
    done = subprocess.run([find_command(), "run", "--scheme", "bad.py", *flags], capture_output=True, text=True)
    assert done.returncode == 1
    return done.stderr


@pytest.mark.parametrize(
    "body",
    [
        "return [99]",
        "return [-1]",
        "return [True]",
        "return [1.0]",
        "return [float('nan')]",
        "return [2**70]",
        "return []",
        "return None",
        "return [view.available[0] // (30 - min(view.slot, 30))]",
        "return [view.stays_free(0, 1) and None]",
        "return [0]\n    def keep(self, view, request): pass",
        "return [0]\n    def report(self): return {'a': 'b'}",
        "return [0]\n    def report(self): return [1]",
    ],
)
def test_both_give_the_same_errors(monkeypatch, body):
    Path("bad.py").write_text(f"class Scheme:\n    def select(self, view, requests):\n        {body}\n")
    flags = ["--runs", "1", "--slots", "200", "--sensing", "picked", "--frames", "2", "--frame-slots", "1"]
    with_library = failure(*flags)
    monkeypatch.setenv("HANDOFFSIM_ENGINE", "pipe")
    assert failure(*flags) == with_library


STALLS = """
import os, sys, time

class Scheme:
    def __init__(self, setup): self.run = setup.run
    def select(self, view, requests):
        if self.run == 1:
            print(os.getpid(), flush=True)
            time.sleep({pause})
        return [None]
"""


def test_the_timeout_is_for_one_answer_and_not_for_a_run(carrier, command):
    Path("bad.py").write_text(STALLS.format(pause=0.3))
    command("run", "--scheme", "bad.py", "--scheme-timeout", 2, "--runs", 2, "--slots", 12, "--warmup", 0)
    Path("bad.py").write_text(STALLS.format(pause=100))
    assert "gave no answer for 1s" in failure("--scheme-timeout", "1", "--slots", "12")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_the_command(carrier, how, ends):
    Path("slow.py").write_text(STALLS.format(pause=100))
    line = [find_command(), "run", "--scheme", "slow.py", "--slots", "12"]
    with subprocess.Popen(line, stderr=subprocess.PIPE) as process:
        worker = int(process.stderr.readline())
        os.kill(process.pid, how)
    assert ends(worker)
