"""Musical Chairs, after Rosenski, Shamir and Szlak (arXiv:1512.02866)."""

import math
import random


class Player:
    """Explores at random, estimates the number of players from its clashes, and then looks for a seat."""

    def __init__(self, channels):
        self.lone_picks = [0] * channels
        self.successes = [0] * channels
        self.clashes = 0
        self.best = None  # once it has explored
        self.seat = None

    def pick(self):
        if self.seat is not None:
            return self.seat
        return random.choice(self.best or range(len(self.successes)))

    def learn(self, channel, outcome):
        if outcome in ("clashed", "crowded"):
            self.clashes += 1
        elif self.best is not None:
            self.seat = channel
        else:
            self.lone_picks[channel] += 1
            self.successes[channel] += outcome == "delivered"

    def stop_exploring(self):
        channels = len(self.successes)
        lone = sum(self.lone_picks)
        players = channels
        if lone > 0 and channels > 1:
            players = 1 + round(math.log(lone / (lone + self.clashes)) / math.log(1 - 1 / channels))
        means = [successes / max(picks, 1) for successes, picks in zip(self.successes, self.lone_picks)]
        self.best = sorted(range(channels), key=means.__getitem__, reverse=True)[:players]


class Scheme:
    def __init__(self, setup, explore=3000):
        self.explore = explore
        self.players = [Player(setup.channels) for _ in range(setup.pairs)]

    def select(self, view, requests):
        players = [self.players[request.pair] for request in requests]
        for player in players:
            if player.best is None and view.slot >= self.explore:
                player.stop_exploring()
        return [player.pick() for player in players]

    def learn(self, pair, channel, outcome):
        self.players[pair].learn(channel, outcome)

    def report(self):
        return {"seated": sum(player.seat is not None for player in self.players)}
