"""Ordinary Python gives the number that it means, or says why not."""

import importlib
import os
import pickle
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from pettingzoo.test import state_test
from pettingzoo.utils import parallel_to_aec

import handoffsim

V1 = "handoffsim/Spectrum-v1"
SMALL = {"slots": 1000, "runs": 2}


def metrics(result):
    return result.json["points"][0]["metrics"]


@pytest.mark.parametrize("script", sorted(Path(__file__).with_name("scripts").glob("*.py")), ids=lambda path: path.stem)
def test_script(script):
    subprocess.run([sys.executable, script], check=True)


def test_the_licence_is_that_of_the_repository():
    package = Path(__file__).parents[1]
    assert (package / "LICENSE").read_text() == (package.parents[1] / "LICENSE").read_text()


FROM_THE_ENVIRONMENT = """
import os, time
def record(seed, slots):
    return [[(seed + slot) % int(os.environ["PERIOD"]) == 0, 0] for slot in range(slots)]
class Scheme:
    def select(self, view, requests):
        return [view.available[int(os.environ["PLACE"])]]
    def report(self):
        print("one run")
        return {"time": time.time()}
"""


def test_each_program_is_checked_and_only_the_changed_one_is_redone(monkeypatch, capsys, carrier):
    Path("mine.py").write_text(FROM_THE_ENVIRONMENT.replace("time.time()", "1"))

    def study(place, period, **keywords):
        monkeypatch.setenv("PLACE", place)
        monkeypatch.setenv("PERIOD", period)
        setting = {"trace": "mine.py", "trace_fit": 100, "vary": {"frames": [1, 2, 3]}, **SMALL}
        return handoffsim.compare(["greedy", "mine.py"], **setting, **keywords).json, capsys.readouterr().err

    study("0", "50", out="kept")
    _, said = study("0", "50", out="kept")
    assert "simulated: 0," in said
    assert said.count("one run") == 3  # one at each point
    for change, program, redone in [(("-1", "50"), "scheme", "simulated: 6,"), (("-1", "30"), "recording", "")]:
        result, said = study(*change, out="kept")
        assert f"the {program} mine.py now differs" in said
        assert result == study(*change)[0] == handoffsim.merge("kept").json
        assert "simulated: 0, reused from kept: 12" in study(*change, out="kept")[1]
        assert redone in said


def test_a_time_in_the_report_redoes_nothing(monkeypatch, capsys):
    Path("mine.py").write_text(FROM_THE_ENVIRONMENT)
    monkeypatch.setenv("PLACE", "0")
    for _ in range(2):
        handoffsim.run("mine.py", out="kept", **SMALL)
    assert "simulated: 0," in capsys.readouterr().err


def test_a_scheme_that_stops_repeating_late_keeps_its_runs_and_gets_the_warning(capsys):
    class Late:
        def select(self, view, requests):
            return [view.available[-(view.slot > 30000 and os.urandom(1)[0] % 2)]]

    handoffsim.run(Late, out="kept", slots=60000, runs=2)
    with pytest.warns(UserWarning, match="does not repeat"):
        handoffsim.run(Late, out="kept", slots=60000, runs=2)
    assert "simulated: 0," in capsys.readouterr().err


class Weighted:
    def __init__(self, setup, weights):
        self.weights = weights
        setup.arrival.reverse()
        self.first = setup.arrival[0]

    def select(self, view, requests):
        assert self.first == 0.3
        return [max(view.available, key=self.weights.__getitem__)]


def test_a_value_is_taken_when_it_is_given():
    weights = np.array([1.0, 0.0])
    given = handoffsim.scheme(Weighted, weights=weights)
    before = metrics(handoffsim.run(given, pu_arrival=[0.01, 0.3], **SMALL))
    weights[1] = 2
    assert metrics(handoffsim.run(given, pu_arrival=[0.01, 0.3], **SMALL)) == before

    table = np.tile([0, 1], (50, 1))
    env = gymnasium.make(V1, trace=table).unwrapped
    table[:] = [1, 0]
    assert pickle.loads(pickle.dumps(env)).reset()[0].tolist() == [1, -1]


@pytest.mark.parametrize("keywords", [{"metric": []}, {"pu_arrival": np.array([])}, {"vary": {"pairs": []}}])
def test_an_empty_list_is_refused(keywords):
    with pytest.raises(ValueError, match="empty"):
        handoffsim.compare(**keywords)


class OwnLearn:
    def select(self, view, requests):
        return view.available[:1]

    def learn(self, reward):
        raise AssertionError


@pytest.mark.parametrize(
    ("keywords", "text"),
    [
        ({"scheme": OwnLearn}, "learn is never called"),
        ({"scheme": OwnLearn, "debug": True}, "learn is never called"),
        ({"scenario": "empty.toml"}, "scenario file is empty"),
        ({"format": "csv"}, "format has no effect"),
        ({"trace": np.eye(4, 300)}, "transposed"),
        ({"trace": lambda seed, slots: np.eye(4, slots)}, "transposed"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_nothing_is_ignored_in_silence(keywords, text):
    Path("empty.toml").write_text("# nothing\n")
    assert text in " ".join(handoffsim.run(**keywords, **SMALL).warnings)


def test_a_seed_as_a_keyword_is_that_of_reset_or_gets_a_warning():
    setting = {"num_envs": 3, "channels": 40}
    seeded = gymnasium.make_vec(V1, seed=3, **setting).reset()[0]
    assert (seeded == gymnasium.make_vec(V1, **setting).reset(seed=3)[0]).all()
    with pytest.warns(UserWarning, match="same episodes"):
        gymnasium.make_vec(V1, seed=3, vectorization_mode="sync", **setting)


def test_members_with_their_own_seeds_get_no_warning():
    def vector(*seeds):
        return gymnasium.vector.SyncVectorEnv([lambda seed=seed: gymnasium.make(V1, seed=seed) for seed in seeds])

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for _ in range(2):
            vector(0, 1, 2).reset()
    with pytest.warns(UserWarning, match="one seed"):
        vector(0, 1, 0)
    with pytest.warns(UserWarning, match="separate processes"):
        gymnasium.make_vec(V1, 2, "async", seed=3).close()


def test_a_limit_on_the_steps_cuts_episodes_as_gymnasium_does(carrier):
    vectors = [
        gymnasium.make_vec(V1, 2, mode, slots=60, max_episode_steps=5) for mode in ("sync", "vector_entry_point")
    ]
    for vector in vectors:
        vector.reset(seed=1)
    cuts = 0
    for step in range(60):
        theirs, ours = (vector.step(np.full(2, step % 10)) for vector in vectors)
        assert all((a == b).all() for a, b in zip(theirs[:4], ours[:4]))
        cuts += ours[3].sum()
    assert cuts > 10


def test_masks_are_those_that_sample_takes():
    env = gymnasium.make(V1, pairs=3, pu_arrival=0.2)
    observation, info = env.reset(seed=1)
    for _ in range(50):
        action = env.action_space.sample(mask=info["action_mask"])
        assert all(channel == 10 or observation[0, channel] == 1 for channel in action)


def test_the_package_reloads_and_v1_is_the_latest():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        importlib.reload(handoffsim)
        gymnasium.make("handoffsim/Spectrum-v0")
    with pytest.warns(UserWarning, match="latest"):
        assert gymnasium.make("handoffsim/Spectrum").spec.id == V1


@pytest.mark.filterwarnings("ignore")
def test_pettingzoo_has_a_state():
    env = handoffsim.parallel_env(pairs=2, slots=200)
    state_test(parallel_to_aec(handoffsim.parallel_env(pairs=2, slots=200)), env)
    env.reset(seed=4)
    assert env.np_random.random() == np.random.default_rng(4).random()


def test_an_environment_takes_a_scenario(carrier):
    Path("net.toml").write_text('channels = 7\npairs = 2\nschemes = ["random", "stay"]\n')
    assert gymnasium.make(V1, scenario="net.toml", pairs=3).reset()[0].shape == (3, 7)
    Path("net.toml").write_text('trace = "mine.py"\n')
    Path("mine.py").write_text("def record(seed, slots):\n    return [[0, 1, seed % 2]] * slots\n")
    with pytest.raises(ValueError, match="allow_programs"):
        gymnasium.make(V1, scenario="net.toml")
    assert gymnasium.make(V1, scenario="net.toml", allow_programs=True, slots=50).reset()[0].shape == (3,)


def test_timeline_and_merge_give_tables():
    events = handoffsim.timeline("greedy", window=30).table
    assert {"rts", "win", "data"} <= set(events.event)
    stored = handoffsim.run(out="kept", **SMALL)
    assert handoffsim.merge("kept").runs.equals(stored.runs)


def test_what_would_not_fit_is_refused_at_once():
    with pytest.raises(ValueError, match="GB of memory"):
        gymnasium.make_vec(V1, num_envs=100, channels=65536)
    with pytest.raises(ValueError, match="GB of memory"):
        handoffsim.run(over_time=1000, slots=1000, runs=10**6)
    with pytest.raises(ValueError, match="window of selfish"):
        handoffsim.run("selfish:window=1e9", sensing="picked", slots=10**9)
    handoffsim.run("selfish:window=1e9", sensing="picked", **SMALL)


def test_a_forked_child_leaves_its_parents_files_alone():
    env = gymnasium.make(V1, trace=lambda seed, slots: [[seed % 2, 0]] * slots, slots=50)
    env.reset(seed=1)
    child = os.fork()
    if child == 0:
        env.reset(seed=2)
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0
    env.reset(seed=3)


@pytest.mark.filterwarnings("ignore")
def test_threads_share_a_directory_and_an_array():
    table = np.random.default_rng(1).random((300000, 8)) < 0.1
    with ThreadPoolExecutor(6) as threads:
        results = list(threads.map(lambda _: handoffsim.run(trace=table, out="kept", **SMALL).json, range(6)))
    assert results == results[:1] * 6


def test_an_interrupt_stops_a_reset_in_which_nobody_picks(carrier):
    code = f"import gymnasium, handoffsim; e = gymnasium.make({V1!r}, su_arrival=0, slots=10**12); print(); e.reset()"
    with subprocess.Popen([sys.executable, "-uc", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            child.stdout.readline()
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=20)[1]
        finally:
            child.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_limit_on_the_address_space_means_the_pipe():
    Path("mine.py").write_text(
        "class Scheme:\n    def select(self, view, requests):\n        return view.available[:1]"
    )
    code = f"import gymnasium, handoffsim; gymnasium.make({V1!r}).reset(); handoffsim.run('mine.py', slots=1000)"
    code += "; assert handoffsim.library.find_library() is None"
    # The command itself needs about 800 MB of address space, so a limit near that would fail by chance.
    subprocess.run(["sh", "-c", 'ulimit -v 1500000; "$0" -c "$1"', sys.executable, code], check=True)
