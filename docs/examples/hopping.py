"""One free channel that moves in a fixed order (Wang and others, arXiv:1802.06958), and the best policy for it."""

import random

ORDER = [0, 5, 2, 7, 4, 1, 6, 3]


def record(seed, slots, move=0.9):
    """In each slot the free channel moves on with probability move."""
    generator = random.Random(seed)
    place = generator.randrange(len(ORDER))
    for _ in range(slots):
        yield [channel != ORDER[place] for channel in range(len(ORDER))]
        if generator.random() < move:
            place = (place + 1) % len(ORDER)


class Scheme:
    """Goes on to the next channel after a success, and else waits there. That is best if move is at least a half."""

    place = 0

    def select(self, view, requests):
        if requests[0].last_outcome == "delivered":
            self.place = (self.place + 1) % len(ORDER)
        return [ORDER[self.place]]
