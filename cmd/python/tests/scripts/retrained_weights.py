"""A helper read its weights before they were retrained. Either may be meant, so the study says which it uses."""

import contextlib
import importlib
import io
import pathlib
import sys

import handoffsim

pathlib.Path("weights.txt").write_text("0")
pathlib.Path("model.py").write_text("WEIGHT = int(open('weights.txt').read())\n")
pathlib.Path("mine.py").write_text(
    "import model\n"
    "class Scheme:\n    def select(self, view, requests):\n        return [view.available[model.WEIGHT]]\n"
)
sys.path.insert(0, ".")
importlib.import_module("model")
pathlib.Path("weights.txt").write_text("-1")

with contextlib.redirect_stderr(io.StringIO()) as said:
    handoffsim.run("mine.py", pu_arrival=[0.01, 0.3], slots=3000, runs=2)
assert "model.WEIGHT" in said.getvalue()
