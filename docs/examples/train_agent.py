"""Trains an agent on a recording in which the one free channel moves in a fixed order.

It writes training.csv, hopping.csv and agent.zip into the working folder.
"""

import gymnasium
import numpy as np
from stable_baselines3 import PPO

import handoffsim  # noqa: F401 (it registers the environment)

ORDER = [0, 5, 2, 7, 4, 1, 6, 3]
MOVE = 0.9  # the chance, in each slot, that the free channel moves on


def write_recording(path: str, slots: int, seed: int) -> None:
    moves = np.random.default_rng(seed).random(slots) < MOVE
    free = np.array(ORDER)[np.cumsum(moves) % len(ORDER)]
    busy = free[:, None] != np.arange(len(ORDER))
    np.savetxt(path, busy, fmt="%d", delimiter=",")


if __name__ == "__main__":
    # The agent is judged on slots that it has not seen.
    write_recording("training.csv", slots=100_000, seed=1)
    write_recording("hopping.csv", slots=100_000, seed=2)
    env = gymnasium.make(
        "handoffsim/Spectrum-v0", trace="training.csv", sensing="picked", rendezvous="none", frame_slots=1, slots=1000
    )
    PPO("MlpPolicy", env, gamma=0.9, seed=1, device="cpu").learn(100_000).save("agent.zip")
