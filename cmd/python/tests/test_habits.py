"""Workers give the digits of debug=True, whatever a script has done to its modules."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from habits import HABITS, POLICY

from handoffsim.command import find_command

SCHEME = """
{imports}
import random as _random

class Scheme:
    def __init__(self, setup):
        {start}

    def select(self, view, requests):
        self.value = float({value})
        self.sum = getattr(self, "sum", 0) + self.value + _random.random()
        return [view.available[int(self.sum) % len(view.available)]]

    def report(self):
        return {{"value": self.value, "sum": self.sum}}
"""
PRELUDE = """
import sys
import handoffsim

def study(scheme, **keywords):
    setting = {"channels": 4, "slots": 300, "frame_slots": 2, "warmup": 0, "runs": 2, "workers": 1, **keywords}
    return handoffsim.run(scheme, **setting).json["points"][0]["metrics"]

def value(scheme, **keywords):
    return study(scheme, **keywords)["own.value"]["mean"]
"""


def write(files):
    for name, source in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name + ".py").write_text(source)


def scheme(value, imports="import config", start="pass"):
    return SCHEME.format(imports=imports, start=start, value=value)


def script(source, before="", **variables):
    """Run a script in a fresh process, and return what it says on standard error."""
    Path("script.py").write_text(before + PRELUDE + source)
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1", **variables}
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return done.stderr


def announced(said):
    return {name for line in re.findall("this process's (.*), which", said) for name in re.split(", | and ", line)}


@pytest.fixture(params=["class", "file"])
def given(request):
    """Returns the lines of a script that make `mine` the scheme of some source, as a class or as a file."""

    def lines(source):
        write({"mine": source})
        return f"\n{source}\nmine = Scheme\n" if request.param == "class" else "\nmine = 'mine.py'\n"

    return lines


@pytest.mark.parametrize("habit", HABITS.values(), ids=HABITS)
def test_workers_give_the_digits_of_debug(habit, given):
    write(habit.files)
    check = f"""
in_workers, here = study(mine), study(mine, debug=True)
assert in_workers == here, (in_workers["own.value"], here["own.value"])
assert here["own.value"]["mean"] == {habit.expected}
"""
    said = script(habit.script + given(scheme(habit.value, habit.imports, habit.start)) + check)
    assert announced(said) == set(habit.carried.split())
    assert len(said.splitlines()) == bool(announced(said)), said


def size_of(folder):
    return sum(path.stat().st_size for path in Path(folder).rglob("*"))


BIG = "import numpy as np\nBIG = np.arange(10.0**6)\n"
# Only the second point of this sweep imports config, so doing one stored run again would not notice a change.
AT_ONE_POINT = scheme("self.x", "", "self.x = __import__('config').X if setup.frames == 2 else 0")


def test_stored_runs_are_reused_only_with_the_same_values_and_say_so(given):
    write({"config": "X = 1", "other": "Y = 1"})
    source = (
        given(AT_ONE_POINT)
        + """
import config, os, other
config.X, other.Y = int(os.environ["X"]), os.getpid()
result = handoffsim.sweep(mine, vary={"frames": [1, 2]}, slots=3000, runs=2, out="out")
assert result.json["points"][1]["metrics"]["own.value"]["mean"] == config.X
"""
    )
    for x, is_reused in ("2", False), ("2", True), ("3", False), ("1", False), ("2", True):
        said = script(source, X=x)
        assert ("simulated: 0," in said) == is_reused
        assert announced(said) == (set() if x == "1" else {"config.X"})


def test_a_results_directory_keeps_only_what_differs_and_its_scenario_repeats_a_class(command):
    write({"config": BIG + "TABLE = {'big': BIG, 'x': 1}", "other": BIG + "BIG += 1\nSECRET = 'pass' + 'word'"})
    changes = "import config, other\nconfig.TABLE['x'] = 2"
    script(changes + scheme("config.TABLE['x'] + config.TABLE['big'][1]") + "study(Scheme, out='out')")
    assert size_of("out") < 500_000
    assert not any(b"password" in path.read_bytes() for path in Path("out").rglob("*") if path.is_file())
    again = json.loads(command("run", "out/scenario.toml", "--allow-programs"))
    assert again["points"][0]["metrics"]["own.value"]["mean"] == 3


def test_the_command_and_python_share_the_runs_of_an_unchanged_helper(command):
    write({"config": "X = 1", "mine": "import handoffsim" + scheme("config.X")})
    script("import config, mine\nhandoffsim.run('mine.py', slots=2000, runs=2, out='out')")
    Path("unrelated.txt").touch()
    flags = ["run", "--scheme=mine.py", "--slots=2000", "--runs=2", "--out=out"]
    assert "simulated: 0," in subprocess.run([find_command(), *flags], capture_output=True, text=True).stderr


def test_values_that_release_1_3_stored_beside_a_class_still_count(goodput):
    entries = [(("config", "Rule", "place"), -1, False), (("config", "LOCK"), "lock", True)]
    picks = "import config\nclass Scheme:\n    def select(self, view, requests): return [view.available[{}]]\n"
    write({"config": "class Rule:\n    place = 0", "last": picks.format(-1)})
    write({"Old.pickled": picks.format("config.Rule.place") + f"_handoffsim_modules = {entries}"})
    flags = "--band", "pu-arrival=0.01/0.3", "--slots", 2000, "--runs", 2
    assert goodput("--scheme", "Old.pickled.py", *flags) == goodput("--scheme", "last.py", *flags)


@pytest.mark.parametrize("use", ["config.LOG.write('a')", "config.quietly()", "LOG.write('a')"])
def test_a_value_that_cannot_be_sent_is_named_when_it_is_used(given, use):
    write({"config": "LOG = None\ndef quietly():\n    try: return LOG.write('a')\n    except: return 0"})
    change = "import config\nconfig.LOG = open('log', 'w')\n"
    check = "try: study(mine)\nexcept ValueError as error: print(error, file=sys.stderr)"
    [line] = script(change + given(scheme(use, "import config\nfrom config import LOG")) + check).splitlines()
    assert "config.LOG cannot be sent" in line
    assert len(line) < 250


@pytest.mark.parametrize("is_seen", [True, False], ids=["imported after handoffsim", "imported before"])
def test_a_file_gets_an_edited_helper_whole_and_a_class_gets_it_as_imported(is_seen):
    write({"config": "X = 1\nY = 0\ndef f(): return X + Y", "utils": "from config import f"})
    write({"mine": scheme("utils.f()", "import utils")})
    edit = "import config, utils\nconfig.Y = 5\n"
    edit += "open('config.py', 'w').write('X = 2\\nY = 0\\ndef f(): return 10 * X + Y')\n"
    checks = "from mine import Scheme\nassert value('mine.py') == 20\nassert value(Scheme) == 6"
    said = script(edit + checks) if is_seen else script(checks, before=edit, PYTHONDONTWRITEBYTECODE="")
    assert "config.py has changed since it was imported: mine.py gets the new file" in said
    assert announced(said) == {"config.X", "config.Y", "config.f"}


def test_the_module_of_a_class_is_imported_only_if_another_module_needs_it():
    home = "import os\nos.write(2, b'run ')\nX = 1\n" + scheme("config.f() + X", "import config", "global X; X = 2")
    write({"config": "def f(): return 1", "home": home})
    assert script("import home\nassert value(home.Scheme) == 3").count("run") == 1
    write({"config": "def f():\n    import home\n    return home.X"})
    assert "home is also imported" in script("import home\nstudy(home.Scheme)")
    write({"config": "import home\ndef f(): return home.X"})
    script("import home\nassert value(home.Scheme) == value(home.Scheme, debug=True) == 4")


def test_a_module_that_starts_the_study_is_not_run_again():
    write({"config": "HOOK = None", "mine": scheme("config.HOOK()")})
    study = "import config, __main__\nX = 2\nconfig.HOOK = lambda: X\nassert __main__.value('mine.py') == 2"
    write({"experiment": study})
    script("import experiment")


def test_a_class_and_a_module_share_the_globals_of_the_script():
    write({"config": "HOOK = None"})
    hook = "import config\nN = 0\nconfig.HOOK = lambda: N"
    script(hook + scheme("config.HOOK()", start="global N; N = setup.channels") + "assert value(Scheme) == 4")


def test_a_sentinel_stays_itself_as_an_option():
    write({"config": "FAST = object()"})
    source = scheme("self.mode is config.FAST", start="self.mode = mode").replace("setup)", "setup, mode)")
    source += "mine = handoffsim.scheme(Scheme, mode=config.FAST)\n"
    script(source + "assert value(mine) == value(mine, debug=True) == 1")


def test_an_option_draws_from_the_generators_that_each_run_seeds():
    source = scheme("self.draw()", "import random, numpy", "self.draw = draw").replace("setup)", "setup, draw)")
    check = """
for draw in random.triangular, numpy.random.rand:
    mine = handoffsim.scheme(Scheme, draw=draw)
    assert study(mine) == study(mine, debug=True)
    assert study(mine)["own.value"]["stderr"] > 0
"""
    script(source + check)


def test_a_file_that_a_scenario_names_gets_the_values():
    write({"config": "X = 1", "mine": scheme("config.X")})
    Path("net.toml").write_text('scheme = "mine.py"')
    said = script("import config\nconfig.X = 2\nassert value(None, scenario='net.toml', allow_programs=True) == 2")
    assert announced(said) == {"config.X"}


def test_a_record_function_of_an_environment_gets_the_values():
    write({"config": "ROW = [0, 0]"})
    said = script("""
import config, copy, gymnasium
config.ROW = [1, 0, 0]
env = gymnasium.make("handoffsim/Spectrum-v1", trace=lambda seed, slots: [config.ROW] * slots, slots=50)
config.ROW = None
assert copy.deepcopy(env).reset()[0].tolist() == [-1, 1, 1]
""")
    assert announced(said) == {"config.ROW"}


def test_a_file_gets_the_values_without_cloudpickle():
    write({"hidden/sitecustomize": "import sys\nsys.modules['cloudpickle'] = None"})
    write({"config": POLICY, "mine": scheme("config.POLICY.get() + config.Policy.top()")})
    changes = "import config\nconfig.POLICY.eps = 2\nconfig.Policy.top = classmethod(config.Policy.get)\n"
    said = script(changes + "assert value('mine.py') == 3", PYTHONPATH=os.path.abspath("hidden"))
    assert announced(said) == {"config.POLICY", "config.Policy.top"}


def test_a_package_that_pip_has_put_into_any_folder_is_not_the_users(given):
    write({"target/installed": "import os\nPID = os.getpid()", "target/config": "X = 1"})
    Path("target/installed-1.dist-info").mkdir()
    Path("target/installed-1.dist-info/RECORD").write_text("installed.py,,\n")
    source = given(scheme("config.X", "import config, installed; installed.PID"))
    said = script("import config, installed\nconfig.X = 2" + source + "assert value(mine) == 2", PYTHONPATH="target")
    assert announced(said) == {"config.X"}


@pytest.mark.skipif("HANDOFFSIM_TEST_SLURM" not in os.environ, reason="it needs the cluster of .ci/slurm")
def test_slurm_gets_the_values(given):
    write({"config": BIG + "import os\nX = 1\nJOB = os.environ.get('SLURM_JOB_ID')", "late": "Y = 1", "other": BIG})
    source = given(scheme("config.X + (__import__('late').Y if self.run else 0)", start="self.run = setup.run"))
    check = """
import config, late, other
config.X, late.Y, other.BIG = 2, 4, -other.BIG
assert study(mine, out="out", slurm=2, wait=True) == study(mine, debug=True)
assert value(mine, out="out") == 4
"""
    said = script(source + check)
    assert announced(said) == {"config.X", "late.Y"}
    assert "simulated: 0," in said
    assert size_of("out") < 500_000
