"""These tests are of the installed package, with its command and its library."""

import json
import subprocess
import time

import pytest

from handoffsim.command import find_command
from handoffsim.library import find_library


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "HANDOFFSIM", "HANDOFFSIM_ENGINE", "HANDOFFSIM_PYTHON":
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(params=["library", "pipe"])
def carrier(request, monkeypatch):
    if request.param == "pipe":
        monkeypatch.setenv("HANDOFFSIM_ENGINE", "pipe")
    assert (find_library() is None) == (request.param == "pipe"), "install the package where there is a C compiler"
    return request.param


@pytest.fixture
def command():
    """Runs handoffsim in the test's folder, and returns its JSON as text."""

    def run(*args):
        line = [find_command(), *map(str, args), "--format", "json"]
        return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout

    return run


@pytest.fixture
def goodput(command):
    return lambda *args: json.loads(command("run", *args))["points"][0]["metrics"]["goodput"]["mean"]


@pytest.fixture
def ends():
    """Reports whether a process ends soon."""

    def wait(pid):
        for _ in range(200):
            state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], stdout=subprocess.PIPE, text=True).stdout
            if state.strip()[:1] in ("", "Z"):
                return True
            time.sleep(0.05)
        return False

    return wait
