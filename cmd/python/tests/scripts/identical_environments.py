"""The members of a vector, and copies of an environment, play different episodes."""

import pickle

import gymnasium
import numpy as np

import handoffsim

vector = gymnasium.make_vec("handoffsim/Spectrum-v1", num_envs=6, channels=40, pu_arrival=0.1, seed=3)
assert len({row.tobytes() for row in vector.reset()[0]}) == 6
assert (vector.reset(seed=np.arange(6))[0] == vector.reset(seed=list(range(6)))[0]).all()

# As PettingZoo's tutorial for Stable-Baselines3 does, through SuperSuit.
env = handoffsim.parallel_env(pairs=2, channels=40, pu_arrival=0.1)
env.reset(seed=0)
copies = [pickle.loads(pickle.dumps(env)) for _ in range(6)]
assert len({next(iter(copy.reset()[0].values())).tobytes() for copy in copies}) == 6
