"""A scheme file imports a helper, which imports the module that the script has changed."""

import importlib
import pathlib
import sys

import handoffsim

pathlib.Path("config.py").write_text("PLACE = 0\n")
pathlib.Path("utils.py").write_text("import config\ndef choose(channels):\n    return channels[config.PLACE]\n")
pathlib.Path("mine.py").write_text(
    "import utils\n"
    "class Scheme:\n    def select(self, view, requests):\n        return [utils.choose(view.available)]\n"
)
sys.path.insert(0, ".")
importlib.import_module("config").PLACE = -1

setting = dict(pu_arrival=[0.01, 0.3], slots=3000, runs=2)
in_workers, here = (
    handoffsim.run("mine.py", debug=debug, **setting).json["points"][0]["metrics"] for debug in (False, True)
)
assert in_workers == here
