"""Slotted Aloha: each pair sends on a random channel, with the probability that is best for their number."""

import random


class Scheme:
    def __init__(self, setup):
        self.chance = min(1, setup.channels / setup.network_pairs)

    def select(self, view, requests):
        return [random.choice(view.available) if random.random() < self.chance else None for _ in requests]
