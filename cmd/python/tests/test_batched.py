"""A scheme with act plays a batch of a study's runs at once."""

import json
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

import gymnasium
import numpy as np
import pytest

import handoffsim
from handoffsim.command import find_command

# The two pick alike, from each run's own generator. They also stay silent, and pick channels that are not available.
ONE_BY_ONE = """
import random

class Scheme:
    coordinated = proactive = {agrees}

    def __init__(self, setup, silence=0.1):
        self.setup, self.silence, self.random, self.seen = setup, silence, random.Random(setup.seed), 0

    def select(self, view, requests):
        picks = {{}}
        for request in sorted(requests, key=lambda request: request.pair):
            self.seen += view.slot + sum(view.observation(request))
            pick = self.random.randrange(self.setup.channels)
            picks[request] = pick if self.random.random() > self.silence and pick in view.available else None
        return [picks[request] for request in requests]

    def report(self):
        s = self.setup
        return {{"seen": self.seen, "run": s.run, "told": s.arrival[0] + 2 * s.release[-1] + 4 * s.success[-1][0],
                "pairs": 100 * s.pairs + 10 * s.network_pairs + len(s.group[0])}}
"""
BATCHED = """
import random
import numpy as np

class Scheme:
    batch = 3
    coordinated = proactive = {agrees}

    def __init__(self, setup, silence=0.1):
        self.setup, self.silence, self.seen = setup, silence, np.zeros(len(setup.runs))
        self.randoms = [random.Random(seed) for seed in setup.seeds]

    def act(self, observations, rewards, info):
        actions = np.zeros(info["asks"].shape, int)
        for place in zip(*np.nonzero(info["asks"])):
            run = place[0]
            self.seen[run] += info["slot"][run] + observations[place].sum()
            pick = self.randoms[run].randrange(self.setup.channels)
            actions[place] = pick if self.randoms[run].random() > self.silence else self.setup.channels
        return actions

    def report(self):
        s = self.setup
        told = s.arrival[:, 0] + 2 * s.release[:, -1] + 4 * s.success[:, -1, 0]
        return {{"seen": self.seen, "run": s.runs, "told": told,
                "pairs": [100 * s.pairs + 10 * s.network_pairs + len(s.group[0])] * len(s.runs)}}
"""
RECORD = """
import random

def record(seed, slots):
    return [[random.random() < 0.2 for _ in range(4)] for _ in range(slots)]
"""


@pytest.fixture
def twins():
    def write(agrees=False):
        Path("single.py").write_text(ONE_BY_ONE.format(agrees=agrees))
        Path("batched.py").write_text(BATCHED.format(agrees=agrees))

    write()
    return write


def metrics_of(text):
    return [point["metrics"] for point in json.loads(text)["points"]]


def handoffsim_command(*args):
    return subprocess.run([find_command(), *map(str, args)], capture_output=True, text=True)


@pytest.mark.parametrize(
    "agrees, flags",
    [
        (False, ""),
        (True, "--pairs 4 --channels 3 --frames 3 --frame-slots 2 --over-time 4"),
        (False, "--pairs 2 --su-arrival 0.05 --buffer 4 --rendezvous hop --max-wait 3 --switch-slots 1"),
        (False, "--links 1/.5/.9;.3/1/.8 --shuffle-channels --sensing picked --rendezvous none --frame-slots 1"),
        (False, "--band pu-arrival=.1/.2,pu-release=.3/1 --shuffle-channels --vary scheme.silence=0,0.5"),
        (False, "--trace band.npy --trace-layout slots --trace-split 5 --frame-slots 2 --false-alarm 0.1"),
        (False, "--trace record.py --pairs 2 --frame-slots 2"),
        (False, "--pairs 3 --frames 2 --group name=old,scheme=predictive --vary old.pairs=0:3:1"),
        (True, "--links 1/.5;.3/1;.9/.8;.7/.6 --group name=a,pairs=1,frames=2 --group name=b,pairs=2,scheme=random"),
    ],
)
def test_it_gives_the_counts_of_a_scheme_that_selects_alike(command, carrier, twins, agrees, flags):
    twins(agrees)
    if "--su-arrival" in flags:  # idle pairs wake in another order if their scheme hears of outcomes, as act does
        Path("single.py").write_text(ONE_BY_ONE.format(agrees=agrees) + "    def learn(self, *outcome): pass")
    Path("record.py").write_text(RECORD)
    np.save("band.npy", np.random.default_rng(1).random((2000, 5)) < 0.2)
    job = ["sweep" if "--vary" in flags else "run", "--slots", 300, "--warmup", 50, "--runs", 4, *flags.split()]
    batched = metrics_of(command(*job, "--scheme", "batched.py"))
    assert batched == metrics_of(command(*job, "--scheme", "single.py"))
    assert batched[0]["goodput"]["mean"] > 0
    assert batched[0]["own.run"]["mean"] == 1.5


def test_a_timeline_shows_the_run_of_its_batch(command, twins):
    job = ["timeline", "--pairs", 4, "--run", 4, "--warmup", 20, "--slots", 200, "--su-arrival", 0.2]
    job += ["--group", "name=old,pairs=1,scheme=random", "--occupancy", "exclusive"]
    batched = command(*job, "--scheme", "batched.py")
    assert batched.replace("batched.py", "single.py") == command(*job, "--scheme", "single.py")
    assert '"delivered"' in batched


def test_a_timeline_keeps_its_run_in_its_row(command):
    Path("row.py").write_text("class Scheme:\n    def act(self, *seen): return [row % 10 for row in range(20)]")
    shown = command("timeline", "--scheme", "row.py", "--run", 23, "--pu-arrival", 0)
    assert {event["channel"] for event in json.loads(shown)["events"] if event["event"] == "data"} == {3}


@pytest.mark.parametrize("pairs, sensing", [(1, "all"), (1, "picked"), (3, "all"), (3, "picked")])
def test_act_gets_what_the_vector_returns(carrier, pairs, sensing):
    calls = []

    class Scheme:
        batch = 2

        def __init__(self, setup):
            pass

        def act(self, observations, rewards, info):
            actions = np.random.randint(4, size=info["asks"].shape)
            calls.append((observations, rewards, info, actions))
            return actions

    setting = {"pairs": pairs, "sensing": sensing, "channels": 4, "frames": 3, "frame_slots": 2, "slots": 200}
    handoffsim.run(Scheme, debug=True, runs=2, warmup=0, seed=7, **setting)
    for run in range(2):
        vector = gymnasium.make_vec("handoffsim/Spectrum-v1", num_envs=2, **setting)
        wanted, wanted_info = vector.reset(seed=[7, 7])
        if run == 1:
            wanted, wanted_info = vector.reset()
        wanted_rewards = np.zeros(2)
        has_ended = False
        for observations, rewards, info, actions in calls:
            assert info.keys() == wanted_info.keys() | {"asks"}
            if has_ended:
                assert rewards[run] == 0
                assert not info["asks"][run].any()
                continue
            compared = [(observations, wanted), (rewards, wanted_rewards)]
            for got, want in compared + [(info[name], wanted_info[name]) for name in wanted_info]:
                assert (got.shape, got.dtype) == (want.shape, want.dtype)
                np.testing.assert_array_equal(got[run], want[run])
            has_ended = info["slot"][run] == 200
            wanted, wanted_rewards, _, _, wanted_info = vector.step(actions)
        assert has_ended


class Earner:
    def __init__(self, setup):
        self.earned = np.zeros(len(setup.runs))
        self.least = np.zeros(len(setup.runs))

    def act(self, observations, rewards, info):
        self.earned += rewards
        self.least = np.minimum(self.least, rewards)
        return observations.argmax(-1)

    def report(self):
        return {"earned": self.earned, "least": self.least}


def test_rewards_count_the_warm_up_and_the_last_frames(carrier):
    group = [{"name": "first", "pairs": 1, "scheme": "random"}]
    setting = {"pairs": 2, "group": group, "frames": 5, "frame_slots": 3, "pu_arrival": 0.02, "debug": True}
    whole = handoffsim.run(Earner, warmup=0, slots=500, **setting).json["points"][0]["metrics"]
    assert whole["own.earned"]["mean"] == pytest.approx(whole["rest.goodput"]["mean"] * 500)
    after_warm_up = handoffsim.run(Earner, warmup=200, slots=300, **setting).json["points"][0]["metrics"]
    assert after_warm_up["own.earned"] == whole["own.earned"]
    assert after_warm_up["own.least"]["mean"] == 0


def test_a_class_gives_the_same_digits_in_workers_and_in_the_caller(carrier):
    in_workers = handoffsim.run(Earner, slots=1000, runs=25)
    assert in_workers.json["points"] == handoffsim.run(Earner, slots=1000, runs=25, debug=True).json["points"]
    assert in_workers.json["points"][0]["warnings"] == []
    assert str(in_workers).count("must keep its runs independent") == 1


def test_the_note_on_independent_runs_goes_beside_csv():
    Path("mine.py").write_text(BATCHED.format(agrees=False))
    line = [find_command(), "run", "--scheme", "mine.py", "--slots", "1000", "--format", "csv"]
    assert "must keep its runs independent" in subprocess.run(line, capture_output=True, text=True, check=True).stderr


# A row's picks depend on its place and on the size of the batch. The scheme logs each batch that it finishes.
LOGGER = """
import os, sys
import numpy as np

class Scheme:
    batch = int(os.environ.get("BATCH", 4))

    def __init__(self, setup):
        self.setup = setup

    def act(self, observations, rewards, info):
        actions = np.random.randint(self.setup.channels, size=len(rewards))
        actions[np.array(self.setup.runs) == int(os.environ.get("SILENT", -1))] = self.setup.channels
        return actions

    def report(self):
        sys.stderr.write(f"played {self.setup.runs[0]}-{self.setup.runs[-1]}\\n")
"""
JOB = ["compare", "--schemes", "random,log.py", "--slots", 300, "--warmup", 20, "--format", "json", "--per-run"]


def study(*flags, job=JOB):
    """Return what a command prints, and the batches that it plays."""
    Path("log.py").write_text(LOGGER)
    done = handoffsim_command(*job, *flags)
    assert done.returncode == 0, done.stderr
    return done, sorted(line.split()[1] for line in done.stderr.splitlines() if line.startswith("played"))


def test_digits_do_not_depend_on_workers_shards_or_resuming(carrier):
    whole, played = study("--runs", 10, "--workers", 1)
    assert played == ["0-3", "4-7", "8-11"]
    assert json.loads(whole.stdout)["points"][1]["runs"] == 10
    assert study("--runs", 10, "--workers", 3)[0].stdout == whole.stdout

    study("--runs", 6, "--out", "resumed")
    resumed, played = study("--runs", 10, "--out", "resumed")
    assert resumed.stdout == whole.stdout
    assert played == ["0-3", "4-7", "8-11"]  # the first is the check before reuse
    assert study("--runs", 10, "--out", "resumed")[1] == ["0-3"]

    shares = [study("--runs", 10, "--shard", f"{i}/3", "--out", f"shard{i}")[1] for i in (1, 2, 3)]
    assert shares == [["0-3"], ["4-7"], ["8-11"]]
    Path("log.py").unlink()
    merged = handoffsim_command("merge", "shard1", "shard2", "shard3", "--format", "json", "--per-run")
    assert merged.stdout == whole.stdout


def test_merge_names_the_shard_of_a_missing_batch():
    job = ["run", "--scheme", "log.py", "--slots", 100, "--runs", 8, "--out", "out"]
    study("--shard", "1/4", job=job)
    assert "runs missing: 4; missing or unfinished shards: 2/4;" in handoffsim_command("merge", "out").stderr


def test_slurm_warns_of_shards_that_have_no_batch():
    for shards in 2, 3:
        done, _ = study("--runs", 5, "--out", "out", "--slurm", shards, "--dry-run")
        assert ("only 2 of the" in done.stderr) == (shards == 3)


def test_no_batch_is_played_twice():
    _, played = study("--runs", 2, "--precision", "0.01%", "--max-runs", 15)
    assert played == ["0-3", "12-15", "4-7", "8-11"]
    job = ["compare", "--schemes", "predictive:margin=0,log.py", "--vary", "scheme.margin=0,0.1,0.2", "--slots", 300]
    assert study("--runs", 8, job=job)[1] == ["0-3", "4-7"]


def test_the_last_batch_ends_with_the_last_part():
    np.save("band.npy", np.random.default_rng(1).random((3000, 5)) < 0.2)
    assert study("--trace", "band.npy", "--trace-split", 6, "--runs", 5)[1] == ["0-3", "4-5"]


def test_a_split_recording_cuts_a_huge_batch_short(monkeypatch):
    monkeypatch.setenv("BATCH", str(2**60))
    monkeypatch.setenv("GOMAXPROCS", "2")
    np.save("band.npy", np.random.default_rng(1).random((3000, 5)) < 0.2)
    Path("log.py").write_text(LOGGER)
    # The limit keeps a failure of this test from taking all the machine's memory.
    script = 'ulimit -v 2500000; "$0" run --scheme log.py --trace band.npy --trace-split 6'
    done = subprocess.run(["sh", "-c", script, find_command()], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "played 0-5" in done.stderr


def test_a_masked_number_of_a_report_is_missing():
    class Ratio:
        batch = 3

        def act(self, observations, rewards, info):
            return np.ma.zeros(3, int)

        def report(self):
            return {"ratio": np.ma.divide([6, 7, 8], [2, 0, 4])}

    ratios = handoffsim.run(Ratio, runs=3, slots=2000, debug=True).runs["own.ratio"]
    np.testing.assert_array_equal(ratios, [3, np.nan, 2])


def test_a_class_that_drops_its_select_is_batched():
    class Dropped:
        select = None

        def act(self, observations, rewards, info):
            return np.zeros(20, object)

    assert handoffsim.run(Dropped, runs=2, slots=2000, debug=True).runs["goodput"].min() > 0


def test_stored_runs_are_redone_after_a_change(monkeypatch):
    job = ["sweep", "--scheme", "log.py", "--slots", 200, "--runs", 4, "--out", "out", "--pairs", 1]
    job += ["--group", "name=old,scheme=random", "--vary", "channels=3,4,5", "--vary", "old.pairs=0,1"]
    study(job=job)
    assert study(job=job)[1] == ["0-3"]
    monkeypatch.setenv("SILENT", "2")
    done, played = study(job=job)
    assert "Run 2 of the scheme log.py now differs" in done.stderr
    assert played == ["0-3"] * 5
    monkeypatch.setenv("BATCH", "5")
    assert study(job=job)[1] == ["0-4"] * 3


@pytest.mark.skipif("HANDOFFSIM_TEST_SLURM" not in os.environ, reason="it needs the cluster of .ci/slurm")
def test_slurm_gives_the_same_bytes():
    assert study("--runs", 10, "--out", "out", "--slurm", 2, "--wait")[0].stdout == study("--runs", 10)[0].stdout


def with_act(body, *flags):
    Path("bad.py").write_text(
        "import numpy as np\nclass Scheme:\n    def __init__(self, setup): self.setup = setup\n"
        f"    def act(self, observations, rewards, info):\n        {body}\n"
    )
    return handoffsim_command("run", "--scheme", "bad.py", "--slots", 50, "--warmup", 0, *flags)


@pytest.mark.parametrize(
    "body, pairs, status, words",
    [
        ("return 0", 1, 1, "act returned 0; expected whole numbers in the shape (20,)"),
        ("return None", 1, 1, "act returned None; expected"),
        ("return [0] * 20", 2, 1, "values in the shape (20,); expected whole numbers in the shape (20, 2)"),
        ("return [[0]] + [[0, 0]] * 19", 2, 1, "expected whole numbers in the shape (20, 2)"),
        ("return np.full(20, 0.5)", 1, 1, "the action 0.5; expected whole numbers in the shape (20,)"),
        ("return [0] * 19 + [None]", 1, 1, "None; expected whole numbers in the shape (20,), with setup.channels"),
        ("return [0] * 19 + [2**70]", 1, 1, f"the action {2**70}; expected"),
        ("return np.ma.array([0] * 20, mask=np.arange(20) == 7)", 1, 1, "the action nan; expected"),
        ("return info['asks']", 1, 1, "the action True; expected"),
        ("return [11] * 20", 1, 1, "11; expected whole numbers in the shape (20,), each a channel from 0 to 9, or 10"),
        ("return -np.ones((20, 2))", 2, 1, "action -1; expected whole numbers in the shape (20, 2)"),
        ("return [self.setup.run] * 20", 1, 1, "has setup.runs and no setup.run"),
        ("return [0] * 20\n    def report(self): return {'a': 1}", 1, 1, "expected an array in the shape (20,)"),
        ("return [0] * 20\n    def report(self): return {'a': ['b'] * 20}", 1, 1, "expected a finite number"),
        ("return [0] * 20\n    def report(self): return [1]", 1, 1, "expected a dictionary"),
        ("pass\n    batch = 0", 1, 2, "its batch is 0; expected"),
        ("pass\n    batch = 2.5", 1, 2, "its batch is 2.5; expected"),
        ("pass\n    batch = 10**9", 1, 2, "a batch of 1000000000 runs of 1 pairs and 10 channels would take"),
    ],
)  # fmt: skip
def test_both_carriers_give_the_same_errors(monkeypatch, body, pairs, status, words):
    done = with_act(body, "--pairs", pairs)
    assert done.returncode == status
    assert words in done.stderr
    monkeypatch.setenv("HANDOFFSIM_ENGINE", "pipe")
    assert with_act(body, "--pairs", pairs).stderr == done.stderr


def test_a_wrong_action_is_an_error_in_the_caller_too(carrier):
    class Scheme:
        def act(self, observations, rewards, info):
            return [99] * 20

    with pytest.raises(RuntimeError, match=r"runs 0 to 19: .* in slot 1 or later: act returned the action 99"):
        handoffsim.run(Scheme, debug=True, pu_arrival=0)


def test_a_scheme_that_does_not_repeat_gets_a_warning():
    assert "does not repeat" in with_act("return np.random.default_rng().integers(10, size=20)").stderr
    assert "does not repeat" not in with_act("return np.random.randint(10, size=20)").stderr


def test_what_a_batched_scheme_cannot_have_gets_a_warning():
    class Scheme:
        def __init__(self, setup):
            self.batch = 64

        def act(self, observations, rewards, info):
            return observations.argmax(-1)

        def learn(self, pair, channel, outcome):
            raise AssertionError

        def keep(self, view, request):
            raise AssertionError

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        handoffsim.run(Scheme, slots=300, frames=3)
    text = " ".join(str(warning.message) for warning in caught)
    for words in "learn is never called", "keep is never called", "batch has no effect":
        assert words in text


def test_the_batch_has_a_seed_of_its_own():
    setups = []

    class Scheme:
        batch = 2

        def __init__(self, setup):
            setups.append(setup)

        def act(self, observations, rewards, info):
            return [0, 0]

    handoffsim.run(Scheme, debug=True, runs=4, slots=100, frame_slots=1)
    seeds = {seed for setup in setups for seed in (setup.seed, *setup.seeds)}
    assert len(seeds) == 6


def test_a_run_in_which_no_pair_asks_ends(carrier):
    result = handoffsim.run(Earner, su_arrival=0, slots=20_000, debug=True)
    assert result.json["points"][0]["metrics"]["idle"]["mean"] == 1


def test_the_timeout_is_for_one_call_and_not_for_a_batch():
    body = "__import__('time').sleep(0.1); return [10] * 20"
    assert with_act(body, "--scheme-timeout", 2, "--slots", 35).returncode == 0


def test_batches_that_fit_alone_can_be_too_large_together(monkeypatch):
    monkeypatch.setenv("HANDOFFSIM_MEMORY", "0.001")
    assert with_act("return [0] * 20", "--runs", 21, "--workers", 1).returncode == 0
    assert with_act("return [0] * 20", "--runs", 20, "--workers", 2).returncode == 0
    assert "2 batches at once would take" in with_act("return [0] * 20", "--runs", 21, "--workers", 2).stderr


def test_without_numpy_the_message_says_so(monkeypatch):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", "bare"], check=True)
    monkeypatch.setenv("HANDOFFSIM_PYTHON", str(Path("bare", "bin", "python").absolute()))
    Path("plain.py").write_text("class Scheme:\n    def act(self, observations, rewards, info): pass")
    assert "a scheme with act needs NumPy" in handoffsim_command("run", "--scheme", "plain.py").stderr


def test_the_learner_of_the_manual_finds_each_runs_own_best_channel(goodput):
    manual = (Path(__file__).parents[3] / "docs" / "how-to-train-an-agent.md").read_text("utf-8")
    Path("learner.py").write_text(re.search(r'(?s)title="learner.py"\n(.*?)```', manual)[1])
    band = ["--band", "channels=1,pu-arrival=0", "--band", "channels=3,pu-arrival=1", "--shuffle-channels"]
    rules = ["--sensing", "picked", "--rendezvous", "none", "--frame-slots", 1, "--slots", 2000]
    expected = 1 - 0.05 * 3 / 4
    standard_error = (expected * (1 - expected) / (20 * 2000)) ** 0.5
    assert goodput("--scheme", "learner.py", *band, *rules) == pytest.approx(expected, abs=4 * standard_error)
