"""The script changes nothing in its helper, so the workers leave the helper alone."""

import importlib
import pathlib
import sys

import handoffsim

pathlib.Path("scores.py").write_text("""
ARRIVAL = [0] * 4
SCORES = {"quiet": lambda channel: -ARRIVAL[channel]}

def configure(setup):
    global ARRIVAL
    ARRIVAL = list(setup.arrival)
""")
sys.path.insert(0, ".")
scores = importlib.import_module("scores")


class Quietest:
    def __init__(self, setup):
        scores.configure(setup)

    def select(self, view, requests):
        return [max(view.available, key=scores.SCORES["quiet"])]


setting = dict(pu_arrival=[0.3, 0.2, 0.1, 0.01], slots=5000, runs=3)
in_workers, here = (
    handoffsim.run(Quietest, debug=debug, **setting).json["points"][0]["metrics"] for debug in (False, True)
)
assert in_workers == here
