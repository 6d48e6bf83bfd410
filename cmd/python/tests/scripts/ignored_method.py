"""A `keep` that is never called gets a warning."""

import handoffsim


class Base:
    def select(self, view, requests):
        return [view.available[0]]


class Mistaken(Base):
    def keep(self, view, pair, channel):
        return False


class Assigned(Base):
    def __init__(self, setup):
        self.keep = lambda view, request: False


mistaken = handoffsim.run(Mistaken, frames=3, slots=2000, runs=2)
assert "keep" in " ".join(mistaken.warnings)
assigned = handoffsim.run(Assigned, frames=3, slots=2000, runs=2)
assert assigned.json["points"][0]["metrics"]["early_handoffs"]["mean"] > 0 or "keep" in " ".join(assigned.warnings)
