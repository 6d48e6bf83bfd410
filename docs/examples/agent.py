from functools import cache

from stable_baselines3 import PPO

load = cache(PPO.load)  # once for each process, not for each batch


class Scheme:
    def __init__(self, setup, model="agent.zip"):
        self.policy = load(model, device="cpu")

    def act(self, observations, rewards, info):
        return self.policy.predict(observations, deterministic=True)[0]
