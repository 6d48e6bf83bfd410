import copy
import gc
import os
import pickle
import re
import resource
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence
from pettingzoo.test import parallel_api_test, parallel_seed_test

import handoffsim

ID = "handoffsim/Spectrum-v1"
BANDIT = {"channels": 4, "sensing": "picked", "rendezvous": "none", "frame_slots": 1, "slots": 60}
SETTINGS = [
    BANDIT,
    {**BANDIT, "pairs": 3, "clash_feedback": "always", "frame_success": [1, 0.5, 0.9, 1]},
    {
        "pairs": 3,
        "channels": 4,
        "frames": 3,
        "frame_slots": 2,
        "switch_slots": 1,
        "occupancy": "exclusive",
        "slots": 301,
    },
    {"pairs": 2, "channels": 70, "su_arrival": 0.1, "buffer": 3, "rts_prob": 0.7, "slots": 400},
]


def steps(env, count, start=0):
    """Return what an environment gives for actions that depend only on their number."""
    seen = []
    for number in range(start, start + count):
        env.action_space.seed(number)
        seen.append(env.step(env.action_space.sample()))
    return seen


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("setting", SETTINGS)
def test_gymnasium_and_pettingzoo_accept_it(setting, carrier):
    check_env(gymnasium.make(ID, **setting).unwrapped)
    parallel_api_test(handoffsim.parallel_env(**setting), num_cycles=400)
    parallel_seed_test(lambda: handoffsim.parallel_env(**setting))


def test_one_pair_has_the_episodes_of_v0_and_draws_its_own_seed():
    old, new = (gymnasium.make(name, **BANDIT) for name in ("handoffsim/Spectrum-v0", ID))
    for env in old, new:
        env.reset(seed=9)
    assert data_equivalence(steps(old, 50), steps(new, 50))
    unseeded = [gymnasium.make(ID, **BANDIT) for _ in range(2)]
    for env in unseeded:
        env.reset()
    assert not data_equivalence(*(steps(env, 50) for env in unseeded))
    new.reset(seed=2**80)


def policy(observation, slot, pair):
    return int(sum((i + 2) * value for i, value in enumerate(observation)) + slot // 2 + pair) % (len(observation) + 1)


class Policy:
    def select(self, view, requests):
        picks = [policy(view.observation(request), view.slot, request.pair) for request in requests]
        return [pick if pick in view.available else None for pick in picks]

    def learn(self, pair, channel, outcome):
        pass


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("setting", SETTINGS)
def test_rewards_sum_to_the_goodput_and_are_never_early(setting, carrier):
    env = handoffsim.parallel_env(**setting)
    observations, infos = env.reset(seed=7)
    totals = dict.fromkeys(env.agents, 0)
    while env.agents:
        asked = [(pair, agent) for pair, agent in enumerate(env.agents) if infos[agent]["asks"]]
        actions = {agent: policy(observations[agent], infos[agent]["slot"], pair) for pair, agent in asked}
        observations, rewards, _, _, infos = env.step(actions)
        for agent, reward in rewards.items():
            totals[agent] += reward
            assert totals[agent] <= infos[agent]["slot"]
    result = handoffsim.run(Policy, **setting, seed=7, runs=1, warmup=0, debug=True)
    assert sum(totals.values()) == pytest.approx(result.runs.goodput[0] * setting["slots"] * len(totals))
    assert sum(totals.values()) > 0


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_vector_form_gives_what_separate_environments_do(setting, carrier):
    seen = {}
    for mode in "sync", "vector_entry_point":
        envs = gymnasium.make_vec(ID, num_envs=3, vectorization_mode=mode, **setting)
        seen[mode] = [envs.reset(seed=5), *steps(envs, 200), envs.reset(), *steps(envs, 3)]
        envs.reset(seed=[1, None, 3], options={"reset_mask": np.array([True, True, False])})
        seen[mode] += steps(envs, 5)
    for ours, theirs in zip(seen["vector_entry_point"], seen["sync"]):
        assert data_equivalence(ours[:-1], theirs[:-1])
        assert ours[-1].keys() == theirs[-1].keys()
        assert all(np.array_equal(ours[-1][name], theirs[-1][name]) for name in theirs[-1])


@pytest.mark.parametrize("way", ["deepcopy", "pickle", "thread", "fork"])
@pytest.mark.filterwarnings("ignore:.*fork")
def test_an_episode_goes_on_elsewhere(way, carrier):
    env, twin = (gymnasium.make(ID, **SETTINGS[1]) for _ in range(2))
    for each in env, twin:
        each.reset(seed=3)
        steps(each, 20)
    expected = steps(twin, 20, 20)
    if way == "fork":
        child = os.fork()
        if child == 0:
            try:
                os._exit(not data_equivalence(steps(env, 20, 20), expected))
            finally:
                os._exit(2)
        assert os.waitpid(child, 0)[1] == 0
    elif way != "thread":
        other = copy.deepcopy(env) if way == "deepcopy" else pickle.loads(pickle.dumps(env))
        assert data_equivalence(steps(other, 20, 20), expected)
    with ThreadPoolExecutor() as threads:
        assert data_equivalence(threads.submit(steps, env, 20, 20).result(), expected)


@pytest.mark.parametrize("context", ["fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork")
def test_it_works_in_subprocesses(context):
    keywords = {"num_envs": 2, **BANDIT}
    apart = gymnasium.make_vec(ID, vectorization_mode="async", vector_kwargs={"context": context}, **keywords)
    together = gymnasium.make_vec(ID, **keywords)
    for envs in apart, together:
        envs.reset(seed=1)
    assert data_equivalence(*([step[:4] for step in steps(envs, 100)] for envs in (apart, together)))
    apart.close()


@pytest.mark.parametrize("action", [[0, 1, 5], [0, -1, 0], [0, 1], [0.5, 1, 1], [2**70, 0, 0], None, "abc", 1])
def test_a_bad_action_is_refused_and_changes_nothing(action, carrier):
    env, twin = (gymnasium.make(ID, **SETTINGS[1]).unwrapped for _ in range(2))
    for each in env, twin:
        each.reset(seed=1)
    with pytest.raises(ValueError, match="no action"):
        env.step(action)
    assert data_equivalence(steps(copy.deepcopy(env), 9), steps(twin, 9))


def test_recordings_can_be_arrays_and_functions(carrier):
    for trace in np.array([[1, 0, 1]] * 40), lambda seed, slots: [[1, 0, 1]] * slots:
        env = gymnasium.make(ID, trace=trace, slots=40)
        assert copy.deepcopy(env).reset()[0].tolist() == [-1, 1, -1]


def test_dropped_environments_leak_no_memory():
    def peak_after(count):
        for seed in range(count):
            gymnasium.make(ID, **BANDIT).reset(seed=seed)
        gc.collect()
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    before = peak_after(1000)
    assert peak_after(10_000) < 1.1 * before


def test_an_agent_is_told_that_its_packet_was_given_up():
    env = gymnasium.make(
        "handoffsim/Spectrum-v1", pu_arrival=[0, 1], sensing="picked", rendezvous="none", max_wait=2, slots=100
    )
    env.reset(seed=1)
    outcomes = [env.step(action)[4]["outcome"] for action in (1, 1, 1, 0)]
    assert outcomes == ["blocked", "given_up", "blocked", "delivered"]


@pytest.mark.parametrize(
    ("make", "seed", "are_alike"),
    [
        (lambda **setting: gymnasium.make(ID, **setting), None, False),
        (lambda **setting: gymnasium.make(ID, **setting), 3, True),
        (lambda **setting: gymnasium.make(ID, seed=3, **setting), None, True),
        (lambda **setting: gymnasium.make("handoffsim/Spectrum-v0", **setting), None, True),
        (lambda **setting: gymnasium.make_vec(ID, 2, **setting), None, False),
        (lambda **setting: gymnasium.make_vec(ID, 2, **setting), 3, True),
    ],
)
def test_copies_finish_the_episode_alike_and_share_only_a_seed_that_was_given(make, seed, are_alike):
    env = make(channels=100, pu_arrival=0.1, slots=60)
    env.reset(seed=seed)
    copies = [env, copy.deepcopy(env), pickle.loads(pickle.dumps(env))]
    action = env.action_space.sample()
    assert len({each.step(action)[0].tobytes() for each in copies}) == 1
    assert len({each.reset()[0].tobytes() for each in copies}) == (1 if are_alike else 3)


def test_a_copy_of_a_vector_starts_other_episodes_by_itself():
    vector = gymnasium.make_vec(ID, 1, channels=100, pu_arrival=0.1, slots=30)
    vector.reset()
    firsts = set()
    for each in vector, copy.deepcopy(vector), copy.deepcopy(vector):
        while not each.step([0])[3].item():
            pass
        firsts.add(each.step([0])[0].tobytes())
    assert len(firsts) == 3


@pytest.mark.filterwarnings("ignore:some channels change little")
def test_episodes_go_through_the_parts_of_a_split_recording():
    setting = {"trace": np.kron(np.eye(3), np.ones((400, 1))), "trace_split": 3}
    assert len(handoffsim.run(frame_slots=1, **setting).runs) == 3
    env = gymnasium.make(ID, **setting)
    assert [env.reset()[0].argmin() for _ in range(5)] == [0, 1, 2, 0, 1]
    with pytest.warns(UserWarning, match="same parts"):
        gymnasium.make_vec(ID, 2, **setting)


def test_a_vector_with_several_pairs_samples_with_masks_as_the_manual_shows():
    manual = (Path(__file__).parents[3] / "docs" / "how-to-train-an-agent.md").read_text("utf-8")
    [example] = [block for block in re.findall(r"(?s)```python\n(.*?)```", manual) if "single_action_space" in block]
    names = {}
    exec(example, names)
    assert np.take_along_axis(names["masks"], names["actions"][..., None], 2).all()
    assert not names["masks"].all()
