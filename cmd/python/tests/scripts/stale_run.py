"""Stored runs are redone after a change that no list of files shows."""

import os
import pathlib

import handoffsim

pathlib.Path("mine.py").write_text("""
import os
class Scheme:
    def select(self, view, requests):
        return [view.available[int(os.environ["PLACE"])]]
""")


def goodput(**more):
    return handoffsim.run("mine.py", pu_arrival=[0.01, 0.3], slots=2000, runs=4, **more).json["points"][0]["metrics"][
        "goodput"
    ]["mean"]


os.environ["PLACE"] = "0"
before = goodput(out="kept")
os.environ["PLACE"] = "-1"
assert before != goodput(out="kept") == goodput()
