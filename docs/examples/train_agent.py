"""Trains an agent on channels of which the one that is free moves in a fixed order, and saves it as agent.zip."""

from pathlib import Path

import gymnasium
from stable_baselines3 import PPO

import handoffsim  # noqa: F401 (it registers the environment)

if __name__ == "__main__":
    hopping = Path(__file__).with_name("hopping.py")
    env = gymnasium.make(
        "handoffsim/Spectrum-v1", trace=hopping, sensing="picked", rendezvous="none", frame_slots=1, slots=1000
    )
    PPO("MlpPolicy", env, gamma=0.9, seed=1, device="cpu").learn(100_000).save("agent.zip")
