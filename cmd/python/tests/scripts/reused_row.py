"""A generator may update one row in place."""

import numpy as np

import handoffsim


def record(seed, slots):
    rng, busy = np.random.default_rng(seed), np.zeros(8, bool)
    for _ in range(slots):
        busy ^= rng.random(8) < 0.05
        yield busy


def copied(seed, slots):
    return [row.copy() for row in record(seed, slots)]


first, second = (handoffsim.run(trace=f, slots=5000, runs=3).json["points"][0]["metrics"] for f in (record, copied))
assert first == second
