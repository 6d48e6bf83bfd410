"""Starts the Python side of a scheme file from the sources that the command sends."""

import sys

sys.path[:] = filter(None, sys.path)  # in the working folder, a user's random.py would hide Python's own
if sys.version_info < (3, 9):  # noqa: UP036 (this is the one file that an older Python gets to run)
    sys.exit("a scheme needs Python 3.9 or later; set HANDOFFSIM_PYTHON")

import importlib.util
import json
import os

# The protocol moves to descriptors of its own, so that nothing that the scheme prints or reads can touch it.
incoming = os.fdopen(os.dup(0), "rb")
outgoing = os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")  # as the command writes, and not in a code page
sys.stdout = sys.stderr
sources = json.loads(incoming.readline())


class Importer:
    def find_spec(self, name, path=None, target=None):
        if name.partition(".")[0] == "_handoffsim":
            return importlib.util.spec_from_loader(name, self, is_package="." not in name)
        return None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        file = module.__name__.partition(".")[2] + ".py"
        exec(compile(sources.get(file, ""), "<handoffsim>/" + file, "exec"), module.__dict__)


sys.meta_path.insert(0, Importer())
importlib.import_module("_handoffsim.host").main(sys.argv[1], incoming, outgoing)
