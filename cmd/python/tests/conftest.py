import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="session", autouse=True)
def built_command(tmp_path_factory):
    path = tmp_path_factory.mktemp("bin") / "handoffsim"
    subprocess.run(["go", "build", "-o", path, "./cmd/handoffsim"], cwd=ROOT, check=True)
    os.environ["HANDOFFSIM"] = str(path)
    os.environ["HANDOFFSIM_PYTHON"] = sys.executable


@pytest.fixture
def command(tmp_path):
    """Runs handoffsim in the test's folder, and returns its JSON as text."""

    def run(*args):
        line = [os.environ["HANDOFFSIM"], *map(str, args), "--format", "json"]
        return subprocess.run(line, cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True).stdout

    return run


@pytest.fixture
def goodput(command):
    return lambda *args: json.loads(command("run", *args))["points"][0]["metrics"]["goodput"]["mean"]
