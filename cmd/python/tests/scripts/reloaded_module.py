"""A function is renamed, and its module reloaded. Python keeps the old name too, which the file no longer has."""

import importlib
import pathlib
import sys

import handoffsim

sys.dont_write_bytecode = True
sys.path.insert(0, ".")
pathlib.Path("rules.py").write_text("def first(channels):\n    return channels[0]\n")
rules = importlib.import_module("rules")
pathlib.Path("rules.py").write_text("def lowest(channels):\n    return min(channels)\n")
importlib.reload(rules)


class Lowest:
    def select(self, view, requests):
        return [rules.lowest(view.available)]


handoffsim.run(Lowest, slots=1000, runs=2)
