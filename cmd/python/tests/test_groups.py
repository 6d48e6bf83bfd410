"""Groups of pairs, in studies, in schemes and in the environments."""

import math
from pathlib import Path

import gymnasium
import numpy as np
import pytest

import handoffsim

NEIGHBOURS = {"name": "legacy", "pairs": 3, "scheme": "random"}
SPY = """
class Scheme:
    def __init__(self, setup):
        self.setup, self.asked = setup, set()

    def select(self, view, requests):
        self.asked.update(request.pair for request in requests)
        return [view.available[request.pair % len(view.available)] for request in requests]

    def report(self):
        s = self.setup
        assert s.group == ["voice"] * 2 + ["rest"] * (s.pairs - 2) and self.asked == set(range(s.pairs))
        return {"pairs": s.pairs, "network_pairs": s.network_pairs, "frames": s.frames}
"""
BY_NUMBER = """
class Scheme:
    def __init__(self, setup):
        assert setup.group == ["rest"] * setup.pairs

    def select(self, view, requests):
        return [request.pair if request.pair in view.available else None for request in requests]
"""
BY_NUMBER_BATCHED = """
import numpy as np

class Scheme:
    batch = 2

    def __init__(self, setup):
        assert setup.group == ["rest"] * setup.pairs and setup.network_pairs == 4
        self.actions = np.tile(np.arange(setup.pairs), (len(setup.runs), 1))

    def act(self, observations, rewards, info):
        return self.actions.reshape(info["asks"].shape)
"""


def means(result):
    return [{name: each["mean"] for name, each in point["metrics"].items()} for point in result.json["points"]]


def test_a_scheme_knows_its_own_pairs_and_their_groups(carrier):
    Path("spy.py").write_text(SPY)
    groups = [NEIGHBOURS, {"name": "voice", "pairs": 2, "frames": 3, "su_arrival": None}]
    few, many = means(handoffsim.sweep("spy.py", {"pairs": [5, 7]}, group=groups, slots=2000, runs=2))
    assert (few["own.pairs"], few["own.network_pairs"], few["own.frames"], few["rest.goodput"]) == (2, 5, 3, None)
    assert (many["own.pairs"], many["own.network_pairs"], many["own.frames"]) == (4, 7, 1)


def test_a_batched_scheme_plays_the_pairs_of_the_studied_scheme(carrier):
    Path("one.py").write_text(BY_NUMBER)
    Path("many.py").write_text(BY_NUMBER_BATCHED)
    study = {"pairs": 4, "slots": 1000, "runs": 3, "group": {"name": "legacy", "scheme": "learned"}}
    points = means(handoffsim.compare(["one.py", "many.py"], vary={"legacy.pairs": [4, 3, 1]}, **study))
    assert points[0::2] == points[1::2]
    assert points[0]["rest.goodput"] is None and points[2]["rest.goodput"] > 0


def test_a_varied_key_is_a_column():
    tuned = handoffsim.scheme("predictive", margin=0)
    vary = {"legacy.scheme": ["stay", tuned], "legacy.su_arrival": [0.1, 1]}
    table = handoffsim.sweep(vary=vary, pairs=4, group=[{**NEIGHBOURS, "scheme": tuned}], slots=2000, runs=2).table
    rows = table[table.metric == "legacy.idle"]
    assert list(rows["legacy.scheme"]) == ["stay"] * 2 + ["predictive:margin=0"] * 2
    assert list(rows["legacy.su-arrival"]) == [0.1, 1] * 2
    assert [mean > 0 for mean in rows["mean"]] == [True, False] * 2
    assert rows["group"].iloc[0] == "name=legacy,pairs=3,scheme=stay,su-arrival=0.1"


def test_a_class_cannot_be_the_scheme_of_a_group():
    class Mine:
        def select(self, view, requests): ...

    with pytest.raises(ValueError, match="your own scheme is the studied one"):
        handoffsim.run(group=[{"name": "a", "scheme": Mine}])


@pytest.mark.parametrize("name", ["handoffsim/Spectrum-v0", "handoffsim/Spectrum-v1"])
def test_one_agent_among_neighbours_has_the_spaces_of_one_pair(carrier, name):
    setting = {"channels": 3, "slots": 3000, "seed": 4}
    alone = gymnasium.make(name, **setting)
    env = gymnasium.make(name, pairs=4, group=[NEIGHBOURS], **setting)
    assert (env.observation_space, env.action_space) == (alone.observation_space, alone.action_space)

    env.reset()
    total, ended = 0, False
    while not ended:
        _, reward, _, ended, _ = env.step(0)
        total += reward
    Path("one.py").write_text(BY_NUMBER)
    (study,) = means(handoffsim.run("one.py", pairs=4, group=[NEIGHBOURS], warmup=0, runs=1, **setting))
    assert study["rest.su_collision"] > 0
    assert math.isclose(total, study["rest.goodput"] * 3000)


def test_the_agents_are_the_pairs_of_the_studied_scheme(carrier):
    env = handoffsim.parallel_env(group=[NEIGHBOURS, {"name": "agents", "pairs": 2}])
    assert env.possible_agents == ["pair_0", "pair_1"]
    vector = gymnasium.make_vec("handoffsim/Spectrum-v1", 3, pairs=5, group=[NEIGHBOURS])
    assert np.shape(vector.reset(seed=1)[0]) == (3, 2, 10)
    with pytest.raises(ValueError, match="there is no agent"):
        gymnasium.make("handoffsim/Spectrum-v1", group=[NEIGHBOURS])
