"""Besson's two problems in which three channels change four times: the recording, and the best policy."""

import random

# For each fifth of a run, each channel's chance to be free.
PROBLEMS = {
    1: [(0.3, 0.5, 0.9), (0.3, 0.2, 0.9), (0.3, 0.2, 0.1), (0.7, 0.2, 0.1), (0.7, 0.5, 0.1)],
    2: [(0.4, 0.5, 0.9), (0.5, 0.4, 0.7), (0.6, 0.3, 0.5), (0.7, 0.2, 0.3), (0.8, 0.1, 0.1)],
}


def record(seed, slots, problem=1):
    generator = random.Random(seed)
    return [[generator.random() >= free for free in PROBLEMS[problem][5 * slot // slots]] for slot in range(slots)]


class Scheme:
    """Picks the best channel of each fifth, which no radio could know."""

    def __init__(self, setup, problem=1):
        self.slots = setup.warmup + setup.slots
        self.best = [fifth.index(max(fifth)) for fifth in PROBLEMS[problem]]

    def select(self, view, requests):
        return [self.best[5 * view.slot // self.slots]]
