"""A value that a script sets in a module of its own reaches the workers."""

import importlib
import pathlib
import sys

import handoffsim

pathlib.Path("config.py").write_text("CHANNEL = 0\n")
sys.path.insert(0, ".")
config = importlib.import_module("config")


class Fixed:
    def select(self, view, requests):
        return [config.CHANNEL]


config.CHANNEL = 1
setting = dict(pu_arrival=[0.01, 0.5], sensing="picked", slots=3000, runs=2)
in_workers, here = (
    handoffsim.run(Fixed, debug=debug, **setting).json["points"][0]["metrics"] for debug in (False, True)
)
assert in_workers == here
