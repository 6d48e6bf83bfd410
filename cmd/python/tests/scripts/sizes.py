"""Large arguments work, and empty ones are refused."""

import numpy as np

import handoffsim

rng, short = np.random.default_rng(0), dict(slots=100, warmup=0, runs=2)
assert len(handoffsim.run(links=rng.random((160, 160)), **short).table) > 0
assert len(handoffsim.run(pu_arrival=rng.random(7000) / 10, **short).table) > 0
try:
    handoffsim.compare([], **short)
except ValueError as error:
    assert "empty" in str(error)
else:
    raise AssertionError("an empty list ran the default schemes")
