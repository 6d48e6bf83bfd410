"""Workers see the caller's modules as it does, however a scheme reaches them, or are refused."""

import functools
import importlib
import pathlib
import sys

import pytest

import handoffsim

pathlib.Path("config.py").write_text("""
import dataclasses, enum, functools, threading, typing

PLACE = 0
TABLE = {"place": 0}
LOCK = threading.Lock()
SOURCE = None
MIXED = {"lock": threading.Lock(), "place": 0}

class Kind(enum.Enum):
    LOW = 0

class Point(typing.NamedTuple):
    x: int = 0

@dataclasses.dataclass
class Defaults:
    size: int = 1
    place = 0

    @classmethod
    def get(cls):
        return cls.place

def place():
    with LOCK:
        return PLACE

@functools.cache
def cached():
    return PLACE

def hook():
    return 0
""")
pathlib.Path("indirect.py").write_text("import config\ndef place():\n    return config.PLACE\n")
pathlib.Path("mine.py").write_text("""
from config import PLACE
class Scheme:
    def select(self, view, requests):
        return [PLACE]
""")
sys.path.insert(0, ".")
config = importlib.import_module("config")
indirect = importlib.import_module("indirect")
config.PLACE = 1
config.TABLE["place"] = 1
config.Defaults.place = 1
config.hook = lambda: 1


def imported_late():
    from config import PLACE

    return PLACE


@functools.lru_cache(maxsize=4)
def recursive(n=3):
    return config.PLACE if n == 0 else recursive(n - 1)


def picking(place):
    class Fixed:
        @functools.cached_property
        def channel(self):
            return place()

        def select(self, view, requests):
            return [self.channel]

    return Fixed


def goodput(scheme):
    result = handoffsim.run(scheme, pu_arrival=[0.01, 0.5], sensing="picked", slots=1000, runs=2)
    return result.json["points"][0]["metrics"]["goodput"]["mean"]


want = goodput(picking(lambda: 1))
assert want != goodput(picking(lambda: 0))
for place in [
    *(config.place, config.cached, config.Defaults.get, indirect.place, imported_late, recursive),
    *(lambda: config.TABLE["place"], lambda: config.hook()),
]:
    assert goodput(picking(place)) == want, place
assert goodput("mine.py") == want

# The caller goes on with the code that it has imported.
pathlib.Path("indirect.py").write_text("def place():\n    return 0\n")
assert goodput(picking(indirect.place)) == want

config.SOURCE = (place for place in [1])
with pytest.raises(ValueError, match=r"config\.SOURCE cannot be"):
    goodput(picking(lambda: next(config.SOURCE)))
config.MIXED["place"] = 1
assert goodput(picking(lambda: config.MIXED["place"])) == want
