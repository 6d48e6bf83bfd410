"""Workers give the digits of debug=True, whatever a script has done to its modules."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from habits import HABITS, LOAD, NAMESAKES, PARSING, POLICY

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
    setting = {"channels": 4, "slots": 300, "frame_slots": 1, "warmup": 0, "runs": 2, "workers": 1, **keywords}
    return handoffsim.run(scheme, **setting).json["points"][0]["metrics"]

def value(scheme, **keywords):
    return study(scheme, **keywords)["own.value"]["mean"]
"""


def write(files):
    for name, source in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name + ".py").write_text(source)


def scheme(value, imports="import config", start="pass"):
    return SCHEME.format(imports=imports, start=start, value=value)


def script(source, before="", arguments=(), **variables):
    """Run a script in a fresh process, and return what it says on standard error."""
    Path("script.py").write_text(before + PRELUDE + source)
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1", **variables}
    done = subprocess.run([sys.executable, "script.py", *arguments], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return done.stderr


def announced(said):
    return {name for line in re.findall("this process's (.*), which", said) for name in re.split(", | and ", line)}


@pytest.fixture(params=["class", "file"])
def given(request):
    """Returns the lines of a script that make `mine` the scheme of some source, as a class or as a file."""

    def lines(source):
        write({"schemes/mine": source})
        return f"\n{source}\nmine = Scheme\n" if request.param == "class" else "\nmine = 'schemes/mine.py'\n"

    return lines


@pytest.mark.parametrize("habit", HABITS.values(), ids=HABITS)
def test_workers_give_the_digits_of_debug(habit, given):
    write(habit.files)
    check = f"""
in_workers, here = study(mine), study(mine, debug=True)
assert in_workers == here, (in_workers["own.value"], here["own.value"])
assert here["own.value"]["mean"] == {habit.expected}
"""
    said = script(habit.script + given(scheme(habit.value, habit.imports, habit.start)) + check, "", habit.arguments)
    assert announced(said) == set(habit.carried.split())
    assert len(said.splitlines()) == bool(announced(said)), said


def size_of(folder):
    return sum(path.stat().st_size for path in Path(folder).rglob("*"))


BIG = "import numpy as np\nBIG = np.arange(10.0**6)\n"
# In a sweep of nine points only the eighth imports config, and the check before reuse redoes no run there.
AT_ONE_POINT = scheme("self.x", "", "self.x = __import__('config').X if setup.frames == 8 else 0")
SWEEP = """
result = handoffsim.sweep(mine, vary={"frames": range(1, 10)}, frame_slots=2, slots=300, warmup=0, runs=2, out="out")
assert result.json["points"][7]["metrics"]["own.value"]["mean"] == sys.modules["config"].X
"""


def test_stored_runs_are_reused_only_with_the_same_values_and_say_so(given):
    write({"config": "X = 1", "other": "Y = 1"})
    changes = "import config, os, other\nconfig.X, other.Y = int(os.environ['X']), os.getpid()"
    source = given(AT_ONE_POINT) + changes + SWEEP
    for x, is_reused in ("2", False), ("2", True), ("3", False), ("1", False), ("2", True):
        said = script(source, X=x)
        assert ("simulated: 0," in said) == is_reused
        assert announced(said) == (set() if x == "1" else {"config.X"})


def test_stored_runs_are_reused_only_with_the_same_file_of_a_name(given):
    write({"config": "X = 1", "a/config": "X = 2", "b/config": "X = 3"})
    choice = LOAD + "import os\nconfig = sys.modules['config'] = load('config', os.path.abspath(sys.argv[1]))"
    source = choice + given(scheme("config.X * self.counts", start="self.counts = setup.frames == 8")) + SWEEP
    for file, is_reused in ("config.py", False), ("a/config.py", False), ("b/config.py", False), ("a/config.py", True):
        assert ("simulated: 0," in script(source, arguments=[file])) == is_reused


def test_a_class_keeps_a_module_that_is_not_the_imported_one_of_its_name():
    write(NAMESAKES)
    modules = LOAD + "import config as first\nconfig = load('config', 'second/config.py')"
    script(modules + scheme("10 * first.X + config.X", "") + "assert value(Scheme) == 12")


def test_the_functions_of_a_copied_module_see_what_a_class_sets_in_it():
    write({"second/config": "X = 2\ndef f(): return X"})
    modules = LOAD + "config = load('config', 'second/config.py')\nf = config.f"
    script(modules + scheme("f() + config.f()", "", "config.X = 3") + "assert value(Scheme) == 6")


@pytest.mark.parametrize(
    ("substitute", "expected"),
    [("load('other', 'second/config.py')", 2), ("types.ModuleType('config')", 1), ("types.SimpleNamespace(X=3)", 1)],
)
def test_a_substitute_for_a_module_gets_a_warning(substitute, expected):
    write({**NAMESAKES, "schemes/mine": scheme("config.X")})
    change = LOAD + f"import types\nsys.modules['config'] = {substitute}\n"
    assert "sys.modules['config'] was not" in script(change + f"assert value('schemes/mine.py') == {expected}")


@pytest.mark.parametrize("debug", [False, True])
def test_a_file_keeps_the_module_beside_it_with_a_warning(debug):
    write({"config": "X = 1", "second/config": "X = 2", "second/mine": scheme("config.X")})
    study = f"assert value('second/mine.py', debug={debug}) == 2\n"
    said = script("import config\n" + study + "assert sys.modules['config'] is config")
    assert re.search(r"imports config from \S*second.config.py, and not from", said)
    assert not script(study)


def test_a_scenario_names_the_values_that_its_file_no_longer_gets():
    write({"config": "EPS = 1\nOTHER = 1", "mine": scheme("config.EPS")})

    def repeat(*flags, folder="out"):
        line = [find_command(), "run", f"{folder}/scenario.toml", "--allow-programs", *flags]
        return subprocess.run(line, check=True, capture_output=True, text=True).stderr

    script("import config\nconfig.EPS = 2\nstudy('mine.py', out='out')")
    assert "had changed config.EPS;" in repeat()
    assert "had changed" in repeat("--shard=1/2", "--out=half")
    assert not repeat("--scheme=greedy")
    subprocess.run([find_command(), "merge", "out", "--out=merged"], check=True, capture_output=True)
    assert "had changed config.EPS;" in repeat(folder="merged")
    again = "import config\nconfig.EPS = {}\nstudy(None, scenario='out/scenario.toml', allow_programs=True)"
    assert "had changed" not in script(again.format(2))
    assert "had changed config.EPS;" in script(again.format(3))
    assert "had changed" in repeat("--out=out")
    assert not repeat()


def test_the_arguments_of_the_script_stay_out_of_a_results_directory(given):
    write({"config": PARSING.format(True, "").replace("parse_args()", "parse_known_args()[0]")})
    source = "import config" + given(scheme("config.ARGS.x")) + "assert value(mine, out='out') == 2"
    script(source, arguments=["--x=2", "--key=sesame"])
    assert not any(b"sesame" in path.read_bytes() for path in Path("out").rglob("*") if path.is_file())


def test_a_module_that_fails_with_the_arguments_too_shows_its_error_once(given):
    write({"config": "import sys\nassert 'handoffsim' in sys.modules, 'only ' + 'here'"})
    check = "try: study(mine)\nexcept ValueError as error: print(error, file=sys.stderr)"
    assert script("import config" + given(scheme("config.X")) + check).count("only here") == 1


@pytest.mark.parametrize(
    ("opening", "is_kept"),
    [
        ("logging.basicConfig(filename='train.log', filemode='w'); write = logging.error", True),
        (
            "logging.getLogger().addHandler(logging.FileHandler('train.log', 'w', delay=True)); write = logging.error",
            True,
        ),
        ("LOG = open('train.log', 'a', 1)\ndef write(text): print(text, file=LOG)", True),
        ("LOG = open('train.log', 'w', 1)\ndef write(text): print(text, file=LOG)", False),
    ],
)
def test_a_log_keeps_its_content_or_is_named(given, opening, is_kept):
    write({"config": "import logging\n" + opening})
    source = given(scheme("1", start="config.write('run')"))
    said = script("import config\nconfig.write('ten hours')" + source + "study(mine)")
    assert ("ten hours" in Path("train.log").read_text()) == is_kept
    assert bool(re.search(r"each worker empties \S*train.log", said)) != is_kept


def test_a_scheme_file_that_the_script_has_imported_keeps_its_log():
    write({"mine": scheme("1", "import logging\nlogging.basicConfig(filename='train.log', filemode='w')")})
    script("import logging, mine\nlogging.error('ten hours')\nstudy('mine.py')")
    assert "ten hours" in Path("train.log").read_text()


# As on Windows, these functions do not call os.stat.
WITHOUT_STAT = "import os\nos.path.exists = os.path.isfile = lambda path, look=os.access: look(path, os.F_OK)"


@pytest.mark.parametrize(
    "look",
    ["Path('a').exists()", "Path('a').is_file()", "os.path.exists('a')", "os.path.isfile('a')", "os.access('a', 0)"],
)
def test_a_file_that_is_looked_for_is_an_input(look):
    write({"site/sitecustomize": WITHOUT_STAT, "mine": scheme(look, "import os\nfrom pathlib import Path")})
    script("study('mine.py', out='out')", PYTHONPATH="site")
    Path("a").touch()
    assert "has changed since" in script("assert value('mine.py', out='out') == 1", PYTHONPATH="site")


def test_a_log_that_a_run_opens_is_emptied_as_it_asks():
    write({"config": "import logging\ndef start(): logging.FileHandler('run.log', 'w').close()"})
    Path("run.log").write_text("old")
    assert not script("import config" + scheme("1", start="config.start()") + "study(Scheme)")
    assert not Path("run.log").read_text()


@pytest.mark.parametrize("row", ["[0.0, 1.0]", "defaultdict(float, a=1.0)"])
def test_a_large_table_is_not_walked_in_python(row):
    table = f"Q = {{(state, 's'): {row} for state in range(10000)}}"
    write({"config": f"from collections import defaultdict\n{table}\nBEST = Q[3, 's']"})
    script("import config\nassert len(handoffsim.snapshots.Graph(frozenset()).parts) < 20")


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
