from functools import cache

from stable_baselines3 import PPO

load = cache(PPO.load)  # once for each process, not for each run


class Scheme:
    def __init__(self, setup, model="agent.zip"):
        self.policy = load(model, device="cpu")

    def select(self, view, requests):
        picks = [self.policy.predict(view.observation(request), deterministic=True)[0] for request in requests]
        return [pick if pick in view.available else None for pick in picks]
