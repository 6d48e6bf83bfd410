import gc
import os
import signal
import subprocess
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from handoffsim.arguments import flags

ID = "handoffsim:handoffsim/Spectrum-v0"
BANDIT = {"channels": 8, "sensing": "picked", "rendezvous": "none", "frame_slots": 1, "slots": 300}
SETTINGS = [
    BANDIT,
    {"channels": 4, "slots": 2000},
    {"channels": 3, "frames": 5, "frame_slots": 3, "su_arrival": 0.2, "rts_prob": 0.6, "slots": 1001},
    {"band": [{"channels": 2, "pu_arrival": 0.3}, "channels=70"], "sensing": "picked", "frames": 2, "slots": 1500},
]

# It also picks channels that are not available, and its picks depend on all that it sees.
POLICY = """
def policy(observation, slot):
    return int(sum((i + 2) * value for i, value in enumerate(observation)) + slot // 3) % len(observation)

class Scheme:
    def select(self, view, requests):
        pick = policy(view.observation(requests[0]), view.slot)
        return [pick if pick in view.available else None]
"""


def play(env, **reset):
    namespace = {}
    exec(POLICY, namespace)
    observation, info = env.reset(**reset)
    total, truncated = 0, False
    while not truncated:
        observation, reward, terminated, truncated, info = env.step(namespace["policy"](observation, info["slot"]))
        assert not terminated
        total += reward
    return total


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("setting", SETTINGS)
def test_gymnasium_accepts_it(setting, carrier):
    with gymnasium.make(ID, **setting) as env:
        check_env(env.unwrapped)


@pytest.mark.parametrize("setting", SETTINGS)
def test_rewards_sum_to_the_goodput_of_the_same_policy_as_a_scheme(setting, goodput, tmp_path, carrier):
    (tmp_path / "policy.py").write_text(POLICY)
    with gymnasium.make(ID, **setting) as env:
        env.reset(seed=1)
        env.step(0)  # an episode that is left unfinished changes nothing
        totals = [play(env, seed=7), play(env), play(env)]
    assert min(totals) > 0
    for runs in 1, 3:
        mean = goodput(*flags(setting), "--scheme", "policy.py", "--warmup", 0, "--seed", 7, "--runs", runs)
        assert sum(totals[:runs]) == pytest.approx(mean * setting["slots"] * runs, rel=1e-12)


def test_what_an_agent_sees_of_a_recording(tmp_path):
    (tmp_path / "band.csv").write_text("a,b,c\n" + "1,0,1\n" * 40)
    setting = {"trace": tmp_path / "band.csv", "rendezvous": "none", "frame_slots": 2}
    with gymnasium.make(ID, **setting) as env:
        observation, info = env.reset()
        assert (observation.tolist(), info["slot"], info["action_mask"].tolist()) == ([-1, 1, -1], 1, [0, 1, 0])
        _, reward, _, _, info = env.step(0)
        assert (reward, info["slot"], info["outcome"]) == (0, 2, "blocked")
        _, reward, _, _, info = env.step(1)
        assert (reward, info["slot"], info["outcome"]) == (2, 4, "delivered")
    with gymnasium.make(ID, sensing="picked", **setting) as env:
        assert env.reset()[0].tolist() == [0, 0, 0]
        assert env.step(2)[0].tolist() == [0, 0, -1]
        assert env.step(1)[0].tolist() == [0, 1, 0]
        assert env.unwrapped.action_masks().all()


def test_a_run_without_a_pick_is_an_episode_of_one_step():
    with gymnasium.make(ID, su_arrival=0, slots=50) as env:
        env.reset()
        assert env.step(0)[1:4] == (0, False, True)
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(0)


def test_vector_environments_agree():
    rewards = {}
    for mode in "sync", "async":
        envs = gymnasium.make_vec(ID, num_envs=3, vectorization_mode=mode, **BANDIT)
        envs.reset(seed=5)
        rewards[mode] = np.array([envs.step(np.full(3, step % 8))[1] for step in range(700)])
        envs.close()
    assert (rewards["sync"] == rewards["async"]).all()
    assert (rewards["sync"][:, 0] != rewards["sync"][:, 1]).any()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"pairs": 2}, "Python scheme"),
        ({"chanels": 2}, "the nearest is --channels"),
        ({"pu_arrival": 2}, "from 0 to 1"),
        ({"warmup": 10}, "no warm-up"),
        ({"scheme": "greedy"}, "the agent is the scheme"),
    ],
)
def test_bad_keywords_are_named(setting, message, carrier):
    with pytest.raises(ValueError, match=message):
        gymnasium.make(ID, **setting)


def test_a_missing_command_is_explained(monkeypatch):
    monkeypatch.setenv("HANDOFFSIM", "no-such-command")
    with pytest.raises(FileNotFoundError, match="set HANDOFFSIM"):
        gymnasium.make(ID)


def test_the_command_ends_when_its_environment_is_dropped(ends, monkeypatch):
    monkeypatch.setenv("HANDOFFSIM_ENGINE", "pipe")
    env = gymnasium.make(ID)
    env.reset()
    pid = env.unwrapped._server._process.pid
    del env
    gc.collect()
    assert ends(pid)


def test_the_command_ends_when_python_is_killed(ends, monkeypatch):
    monkeypatch.setenv("HANDOFFSIM_ENGINE", "pipe")
    script = (
        f"import gymnasium; e = gymnasium.make({ID!r}); e.reset(); print(e.unwrapped._server._process.pid); input()"
    )
    with subprocess.Popen([sys.executable, "-uc", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
        pid = int(python.stdout.readline())
        os.kill(python.pid, signal.SIGKILL)
    assert ends(pid)
