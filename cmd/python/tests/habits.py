"""What researchers' Python does to its modules. test_habits.py runs each habit as a class and as a file."""

from typing import NamedTuple


class Habit(NamedTuple):
    files: dict  # the source of each module, by its path without ".py"
    script: str  # what the script does before the study
    imports: str  # the top of the scheme's file, or what the script runs before it defines the class
    value: str  # an expression that the scheme evaluates in every pick
    expected: float
    carried: str = ""  # the names that the study must announce, and no others
    start: str = "pass"  # what the scheme does when a run starts
    arguments: tuple = ()  # of the script


def config(source, script, value, expected, carried="", imports="import config", start="pass", **others):
    """Return a habit in which the script has imported the module config."""
    return Habit({"config": source, **others}, "import config\n" + script, imports, value, expected, carried, start)


UNTOUCHED = """
import abc, argparse, collections, contextlib, dataclasses, datetime, decimal, enum, fractions, functools, itertools
import logging, operator, pathlib, queue, random, re, sys, threading, types, typing
from os import access, environ
from os.path import exists, isfile
from random import choice
import numpy as np
from numpy.random import randint

MISSING, OTHER = object(), object()
NAMES = {"alpha", "beta", "gamma", "delta", ("a", None)}
MARKS = {MISSING, OTHER}
NAN, PATH, PATTERN, DAY = float("nan"), pathlib.Path("a/b"), re.compile("a+"), datetime.date(2020, 1, 2)
EXACT = decimal.Decimal("0.1"), fractions.Fraction(1, 3), 1j, range(4), operator.itemgetter(1)
TABLE, RNG, OWN = np.arange(12.0).reshape(3, 4), np.random.default_rng(1), random.Random(2)
ROW, SCALARS, ADD = TABLE[1], list(np.linspace(0, 1, 5)), np.add
LOCK, JOBS, EVENT, LAZY = threading.Lock(), queue.Queue(), threading.Event(), (n for n in range(3))
LOG, HANDLER, OUT = logging.getLogger(__name__), logging.StreamHandler(), sys.stdout
Q = collections.defaultdict(lambda: np.zeros(2), a=np.ones(2))
RECENT, FROZEN = collections.deque([1], 4), types.MappingProxyType({"a": 1})
PARSER = argparse.ArgumentParser("study")
ARGS = PARSER.parse_args([])
Pair, T, Maybe = collections.namedtuple("Pairs", "a b"), typing.TypeVar("T"), typing.Optional[typing.List[int]]
ORIGIN = Pair(0, 0)
CYCLE = [[]]
CYCLE[0].append(CYCLE)
with open(__file__) as closed:
    pass

class Mode(enum.Enum):
    A, B = 1, 2

class Bits(enum.Flag):
    X, Y = 1, 2

MODES = {Mode.A, Mode.B}

class Base(abc.ABC, typing.Generic[T]):
    @abc.abstractmethod
    def f(self): ...

class Slots(Base):
    __slots__ = ("x",)
    def f(self): return super().f()
    size = property(lambda self: 1)
    @functools.cached_property
    def big(self): return 1

@dataclasses.dataclass(frozen=True)
class Options:
    mode: Mode = Mode.A
    items: list = dataclasses.field(default_factory=list)

OPTIONS, SLOTS, PART = Options(), Slots(), functools.partial(max, 1)

@functools.singledispatch
def size(x): return 1

@functools.lru_cache(None)
def cached(x): return x in {"a", "b", "c"}

NAMELESS, EXP = functools.lru_cache(None)(PART), functools.lru_cache(None)(np.exp)

@contextlib.contextmanager
def locked():
    with LOCK:
        yield

def get(x=MISSING, file=sys.stderr):
    with locked():
        return 3 if x is MISSING else 0
"""
SCORES = """
ARRIVAL = 0
MISSING = object()
SCORES = {"quiet": lambda: ARRIVAL, "weight": 1, "default": MISSING}
def configure(setup):
    global ARRIVAL
    ARRIVAL = setup.channels
def scaled(factor):
    return lambda: factor * ARRIVAL
def is_missing(value=MISSING):
    return value is MISSING
"""
CONFIGURE = "config.configure(setup)"
MODES = "FAST, SLOW = object(), object()\nMODE = FAST\ndef is_slow(mode, slow=SLOW): return mode is slow"
REGISTRY = """
RULES, NAMES = {}, []
def register(rule):
    assert rule.__name__ not in RULES
    RULES[rule.__name__] = rule
    return rule
"""
PLUGIN = "import config\n@config.register\ndef two(): return 2"
POLICY = """
import dataclasses, enum, threading
class Mode(enum.Enum):
    LOW, HIGH = 1, 2
@dataclasses.dataclass
class Policy:
    eps: int = 1
    mode: Mode = Mode.LOW
    limit = 1
    def get(self): return self.eps
    @classmethod
    def top(cls): return cls.limit
POLICY = Policy()
GUARDED = Policy()
GUARDED.lock = threading.Lock()
def guarded():
    with GUARDED.lock:
        return GUARDED.eps
"""
RESOURCES = """
import atexit, concurrent.futures, ctypes, gzip, logging, queue, threading
POOL, LIBRARY = concurrent.futures.ThreadPoolExecutor(1), ctypes.CDLL(None)
HANDLER, PACKED = logging.FileHandler("log", delay=True), gzip.open("log.gz", "wb")
atexit.register(PACKED.close)
JOBS = queue.Queue(1)
THREAD = threading.Thread(target=list, args=[iter(JOBS.get, None)], daemon=True)
THREAD.start()
def work():
    JOBS.put(1, timeout=20)
    HANDLER.emit(logging.makeLogRecord({}))
    return POOL.submit(LIBRARY.abs, -1).result() * THREAD.is_alive() + PACKED.write(b"a")
"""
TIMED = """
import functools
def doubled(f):
    @functools.wraps(f)
    def wrapper(): return 2 * f()
    return wrapper
"""
LATE = "__import__('con' + 'fig').X if view.slot > 100 else 0"
LOAD = """
import importlib.util
def load(name, file):
    spec = importlib.util.spec_from_file_location(name, file)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
"""
# The script's folder has a decoy of each name. The scheme's file lies beside neither.
NAMESAKES = {
    "config": "X = 1",
    "helper": "Y = 1",
    "second/config": "from helper import Y\nX = 2",
    "second/helper": "Y = 3",
}
PARSING = """
import argparse
parser = argparse.ArgumentParser("study")
parser.add_argument("--x", type=int, required={})
ARGS = parser.parse_args({})
"""
TABLES = """
import collections
import numpy as np
UNSET = float("nan")
Q = {(state, "s"): [0.0, 1.0] for state in range(4000)}
ARRAYS = collections.defaultdict(lambda: np.ones(2), {state: np.zeros(2) for state in range(5001)})
NESTED = [{"a": [0], "b": (1, 2)} for _ in range(4000)]
FLAT = [0] * 10000
"""
ROW = "config.Q[7, 's']"

HABITS = {
    "untouched": config(
        UNTOUCHED, "config.size(1), config.cached('a'), config.Bits.X | config.Bits.Y", "config.get()", 3
    ),
    "untouched table of lambdas": config(SCORES, "", "config.SCORES['quiet']()", 4, start=CONFIGURE),
    "changed beside a lambda": config(
        SCORES,
        "config.SCORES['weight'] = 2",
        "config.SCORES['quiet']() * config.SCORES['weight'] * config.is_missing(config.SCORES['default'])",
        8,
        "config.SCORES",
        start=CONFIGURE,
    ),
    "table and sentinel imported by name": config(
        SCORES,
        "",
        "SCORES['quiet']() + is_missing(MISSING)",
        5,
        imports="from config import MISSING, SCORES, configure, is_missing",
        start="configure(setup)",
    ),
    "closure of a module": config(
        SCORES, "", "triple()", 12, imports="import config\ntriple = config.scaled(3)", start=CONFIGURE
    ),
    "number": config("X = 1", "config.X = 2", "X * config.X", 4, "config.X", "import config\nfrom config import X"),
    "new name": config("", "config.X = 2", "config.X", 2, "config.X"),
    "deleted name": config("X = 1", "del config.X", "getattr(config, 'X', 2)", 2, "config.X"),
    "behind a helper": config(
        "X = 1", "config.X = 2", "utils.Y", 4, "config.X", "import utils", utils="from config import X\nY = 2 * X"
    ),
    "derived before the change": config(
        "X = 1",
        "import utils\nconfig.X = 2",
        "utils.Y",
        2,
        "config.X utils.X utils.Y",
        "import utils",
        utils="from config import X\nY = 2 * X",
    ),
    "set by an import, and then by the script": config(
        "X = 1\nSEEN = []",
        "import utils\nconfig.X = 3",
        "config.X + len(config.SEEN)",
        4,
        "config.X config.SEEN",
        "import config, utils",
        utils="import config\nconfig.X = 2\nconfig.SEEN.append(1)",
    ),
    "object changed by an import, and then by the script": config(
        POLICY,
        "import utils\nconfig.POLICY.eps = 3",
        "config.POLICY.eps",
        3,
        "config.POLICY",
        "import config, utils",
        utils="from sys import modules\nimport config\nconfig.POLICY.eps = 2",
    ),
    "temporary file": config(
        "import os, tempfile\nFILE = tempfile.NamedTemporaryFile()",
        "",
        "config.os.path.exists(config.FILE.name)",
        1,
        "config.FILE",
    ),
    "imported late by a computed name": config("X = 1", "config.X = 2", LATE, 2, "config.X", ""),
    "imported late, and seeding": config("import random\nrandom.seed(1)\nX = 2", "", LATE, 2, imports=""),
    "never imported": config("X = 1", "config.X = 2\nopen('config.py', 'a').write('/0')", "1", 1, imports=""),
    "taken from a module that is never imported": config(
        "X = None",
        "import driver\nconfig.X = driver.BEST",
        "config.X[0] + ('driver' in sys.modules and 'handoffsim' not in sys.modules)",
        2,
        "config.X",
        "import config, sys",
        driver="BEST = [2]",
    ),
    "another sentinel": config(MODES, "config.MODE = config.SLOW", "config.is_slow(config.MODE)", 1, "config.MODE"),
    "texts and tuples as sentinels": config(
        "SLOW, NONE = 'very slow', (-1, -1)\nMODES = {}",
        "config.MODES.update(a=config.SLOW, b=config.NONE)",
        "config.MODES['a'] is config.SLOW is SLOW and config.MODES['b'] is config.NONE is NONE",
        1,
        "config.MODES",
        "import config\nfrom config import NONE, SLOW",
    ),
    "singleton": config(
        "class One:\n    def __new__(cls): return ONE\nONE = object.__new__(One)",
        "config.One().x = 2",
        "config.One().x",
        2,
        "config.ONE",
    ),
    "thread's variable": config(
        "import threading\nLOCAL = threading.local()", "config.LOCAL.x = 2", "config.LOCAL.x", 2, "config.LOCAL"
    ),
    "sentinel of a later module": config(
        "MODE = None",
        "import modes\nconfig.MODE = modes.SLOW",
        "modes.is_slow(config.MODE)",
        1,
        "config.MODE",
        "import config, modes",
        modes=MODES,
    ),
    "one list under two names": config(
        "A, B = [], []",
        "config.B = config.A",
        "len(config.B)",
        1,
        "config.B",
        start="config.A[:] = [1]",
    ),
    "cycle": config(
        "A, B = [], []",
        "config.A.append(config.B)\nconfig.B.append(config.A)",
        "config.A[0][0] is config.A",
        1,
        "config.A config.B",
    ),
    "registry": config(
        REGISTRY, "import plugin", "config.RULES['two']()", 2, imports="import config, plugin", plugin=PLUGIN
    ),
    "registry behind its plugin": config(
        REGISTRY, "import plugin", "config.RULES['two']()", 2, imports="import plugin, config", plugin=PLUGIN
    ),
    "registry filled by the script": config(
        REGISTRY, "K = 5\n@config.register\ndef five(): return K", "config.RULES['five']()", 5, "config.RULES"
    ),
    "class attribute": config(POLICY, "config.Policy.limit = 2", "config.Policy.top()", 2, "config.Policy.limit"),
    "dataclass": config(
        POLICY,
        "config.POLICY.mode = config.Mode.HIGH",
        "config.POLICY.mode is config.Mode.HIGH and config.POLICY == config.Policy(1, config.Mode.HIGH)",
        1,
        "config.POLICY",
    ),
    "attribute of an enum's member": config(
        POLICY, "config.Mode.LOW.weight = 2", "config.Mode(1).weight", 2, "config.Mode.LOW.weight"
    ),
    "object with a lock": config(POLICY, "config.GUARDED.eps = 2", "config.guarded()", 2, "config.GUARDED"),
    "patched method": config(
        POLICY, "config.Policy.get = lambda self: self.eps + 1", "config.POLICY.get()", 2, "config.Policy.get"
    ),
    "subclass of the script": config(
        POLICY,
        "import enum\nclass Kind(enum.Enum):\n    A = 1\n"
        "class Mine(config.Policy):\n    def get(self): return super().get() + Kind.A.value\n"
        "config.POLICY = Mine(3)",
        "config.POLICY.get() * isinstance(config.POLICY, config.Policy)",
        4,
        "config.POLICY",
    ),
    "default argument": config(
        "def f(x=1): return x\nRULES = [f]",
        "config.f.__defaults__ = (2,)",
        "config.RULES[0]()",
        2,
        "config.f config.RULES",
    ),
    "decorated by the script": config(
        "X = 1\ndef f(): return X\ndef g(): return f()",
        "import functools, timed\nconfig.f = functools.cache(timed.doubled(config.f))",
        "config.g()",
        2,
        "config.f",
        timed=TIMED,
    ),
    "closure's variable": config(
        "def pair():\n    x = 1\n    def put(new):\n        nonlocal x\n        x = new\n    return put, lambda: x\n"
        "put, get = pair()",
        "config.put(2)",
        "config.get() + (config.put(3) or config.get()) + (config.put(2) or 0)",
        5,
        "config.put config.get",
    ),
    "cache in a dictionary": config(
        "X = 1\nSEEN = {}\ndef f(): return SEEN.setdefault(0, X)",
        "config.f()\nconfig.X = 2",
        "config.f()",
        1,
        "config.X config.SEEN",
    ),
    "arrays": config(
        "import numpy as np\nA, B, C = np.zeros(10**5), np.ones(3), np.ones(2, np.float32)\nRANDOM = np.random.rand(2)",
        "config.A[50_000] = 2\nconfig.C = config.C.view('i4')",
        "config.A.sum() + config.B[0] + (config.C[0] > 1)",
        4,
        "config.A config.C config.RANDOM",
    ),
    "sets": config(
        "A, B = set('abcdefgh'), set('abcdefgh')", "config.B.add('z')", "len(config.A | config.B)", 9, "config.B"
    ),
    "attribute dictionary": config(
        "class Box(dict):\n    __getattr__ = dict.__getitem__\nBOX = Box(x=1)",
        "config.BOX['x'] = 2",
        "config.BOX.x",
        2,
        "config.BOX",
    ),
    "log that is not used": config(
        "LOG = None\nX = 1  # under the global lock", "config.LOG = open('log', 'w')", "config.X", 1
    ),
    "pool, log and library that the script has used": config(RESOURCES, "config.work()", "config.work()", 2),
    "namespace with a lock": config(
        "import argparse, threading\nARGS = argparse.Namespace(x=1, lock=threading.Lock())",
        "config.ARGS.x = 2",
        "config.ARGS.x + config.ARGS.lock.locked()",
        2,
        "config.ARGS",
    ),
    "lock that the scheme imports by name": config(
        "import threading\nLOCK = threading.Lock()", "", "LOCK.locked()", 0, imports="from config import LOCK"
    ),
    "another archive of arrays": Habit(
        {"config": "import numpy as np\nDATA = np.load('a.npz')\nSAME = np.load('a.npz')"},
        "import numpy as np\nnp.savez('a', x=1)\nnp.savez('b', x=2)\nimport config\nconfig.DATA = np.load('b.npz')",
        "import config",
        "self.x",
        3,
        "config.DATA",
        "self.x = config.DATA['x'] + config.SAME['x']",
    ),
    "NaN as a sentinel": config(
        "UNSET = float('nan')\nROW = [UNSET, 1]",
        "config.ROW[1] = 2",
        "config.ROW[config.ROW[0] is config.UNSET]",
        2,
        "config.ROW",
    ),
    "name with double underscores": config(
        "__version__ = 1", "config.__version__ = 2", "config.__version__", 2, "config.__version__"
    ),
    "generators' methods": config(
        "from random import randrange\nfrom numpy.random import randint\nDRAWS = []",
        "config.DRAWS += [config.randrange, config.randint]",
        "(view.slot < 100) * (choice([1, 2]) + random() + randint(9) + sum(f(9) for f in config.DRAWS))",
        0,
        "config.DRAWS",
        "import config\nfrom random import choice, random\nfrom numpy.random import randint",
    ),
    "reloaded": config(
        "def old(): return 1\nclass Gone: x = 1\nclass Kept:\n    def get(self): return X\nX = 1",
        "import importlib\nkept = config.Kept()\n"
        "open('config.py', 'w').write('class Kept: pass\\nX = 2')\nimportlib.reload(config)\nconfig.KEPT = kept",
        "config.KEPT.get()",
        2,
        "config.KEPT",
    ),
    "saved without a change": config(
        "X = 1", "config.X = 2\nopen('config.py', 'w').write('X = 1')", "config.X", 2, "config.X"
    ),
    "package": Habit(
        {
            "lab/__init__": "from .config import X\nfrom . import rules",
            "lab/config": "X = 1",
            "lab/rules": "from . import config\ndef f(): return config.X",
            "lab/extra": "Y = 1",
            "lab/plots": "import sys\nassert 'handoffsim' in sys.modules",
        },
        "import lab.extra, lab.plots\nlab.config.X = 2\nlab.extra.Y = 4",
        "import lab",
        "lab.rules.f() + lab.X + lab.extra.Y",
        7,
        "lab.config.X lab.X lab.extra.Y",
    ),
    "circular imports": config(
        "import utils\nX = 1\ndef f(): return X",
        "config.X = 2\nconfig.utils.HOOK = config.f",
        "config.utils.HOOK()",
        2,
        "config.X utils.HOOK",
        utils="import config\nHOOK = None",
    ),
    "folder that has left the path": Habit(
        NAMESAKES,
        "sys.path.insert(0, 'second')\nimport config\ndel sys.path[0]",
        "import config",
        "config.X + config.Y",
        5,
    ),
    "imported in another directory": Habit(
        NAMESAKES,
        "import os\nsys.path.insert(0, '')\nos.chdir('second')\nimport config\nos.chdir('..')",
        "",
        LATE,
        2,
    ),
    "loaded from its file": Habit(
        NAMESAKES, LOAD + "sys.modules['config'] = load('config', 'second/config.py')", "import config", "config.X", 2
    ),
    "loaded from its file, and held by a module": Habit(
        NAMESAKES,
        LOAD + "import config, helper\nhelper.CHOSEN = load('config', 'second/config.py')",
        "import helper\nfrom helper import CHOSEN",
        "CHOSEN.X + helper.CHOSEN.X",
        4,
        "helper.CHOSEN",
    ),
    "loaded from its file by a module": Habit(
        {
            **NAMESAKES,
            "utils": LOAD + "import sys\nconfig = sys.modules['config'] = load('config', 'second/config.py')",
        },
        "import utils, config\nconfig.X = 4",
        "import utils",
        "utils.config.X",
        4,
        "config.X",
    ),
    "copied module that a run changes": Habit(
        {"config": "X = 1", "second/config": "X = 2\ndef f(): return X", "utils": ""},
        LOAD + "import utils\nutils.CHOSEN = load('config', 'second/config.py')",
        "import utils",
        "utils.CHOSEN.f()",
        4,
        "utils.CHOSEN",
        "utils.CHOSEN.X = setup.channels",
    ),
    "package that has left the path": Habit(
        {"lab/__init__": "", "lab/config": "X = 1", "b/lab/__init__": "", "b/lab/config": "X = 2", "b/bare/x": "Y = 3"},
        "sys.path.insert(0, 'b')\nimport lab.config, bare.x\ndel sys.path[0]",
        "import lab.config\nfrom bare import x",
        "lab.config.X + x.Y",
        5,
    ),
    "required argument": config(
        PARSING.format(True, ""),
        "import utils",
        "utils.X",
        2,
        "",
        "import utils",
        utils="import config\nX = config.ARGS.x",
    )._replace(arguments=("--x=2",)),
    "argument by its place": config("import sys\nX = int(sys.argv[1])", "", LATE, 2, imports="")._replace(
        arguments=("2",)
    ),
    "argument that is meant for the script": config(
        PARSING.format(False, ""), "sys.argv.append('--other')", "config.ARGS.x", 2, "config.ARGS"
    )._replace(arguments=("--x=2",)),
    "large tables": config(TABLES + "BEST = Q[3, 's']", f"held = {ROW}, config.NESTED[5]['a']", ROW + "[1]", 1),
    "large tables that differ": config(
        TABLES,
        f"{ROW}[0] = config.ARRAYS[9][1] = config.NESTED[5]['a'][0] = config.FLAT[-1] = 2",
        f"{ROW}[0] + config.ARRAYS[9][1] + config.ARRAYS[-1][0] + config.NESTED[5]['a'][0] + config.FLAT[-1]",
        9,
        "config.Q config.ARRAYS config.NESTED config.FLAT",
    ),
    "large table of default dictionaries": config(
        "import collections\nQ = collections.defaultdict(lambda: collections.defaultdict(float))",
        "for state in range(4000): config.Q[state, 's']['a'] = 1.0\nimport utils",
        f"{ROW}['a'] + {ROW}['b'] + config.Q[None]['a']",
        2,
        "config.Q",
        "import config, utils",
        utils=f"import config\n{ROW}['a'] += 1",
    ),
    "rows of large tables under two names": config(
        TABLES,
        "config.BEST = config.Q[8, 's'] = config.Q[9, 's']\nconfig.INNER = config.NESTED[5]['a']",
        f"config.BEST is config.Q[8, 's'] is config.Q[9, 's'] and ROW is {ROW} "
        "and config.INNER is config.NESTED[5]['a']",
        1,
        "config.Q config.BEST config.INNER",
        f"import config\nROW = {ROW}",
    ),
    "row that a large table no longer shares": config(
        TABLES + "BEST = Q[7, 's']", f"{ROW} = list(config.BEST)", f"config.BEST is {ROW}", 0, "config.Q"
    ),
    "row in a shared tuple of a large table": config(
        TABLES + "PAIRS = [([], n) for n in range(6000)]",
        "config.BEST = config.PAIRS[5]",
        "config.BEST[0] is config.PAIRS[5][0]",
        1,
        "config.BEST",
    ),
    "sentinel in a large table": config(TABLES, f"{ROW}[0] = config.UNSET", f"{ROW}[0] is config.UNSET", 1, "config.Q"),
    "large tables changed by an import": config(
        TABLES,
        "import utils",
        f"{ROW}[0] + config.ARRAYS[9][1] + config.NESTED[5]['a'][0]",
        3,
        "config.Q config.ARRAYS config.NESTED",
        "import config, utils",
        utils=f"import config\n{ROW}[0] += 1\nconfig.ARRAYS[9][1] += 1\nconfig.NESTED[5]['a'][0] += 1",
    ),
    "folder added to the path": Habit(
        {"lib/config": "X = 2\nHERE = __file__"},
        "sys.path.append('./lib/../lib')\nimport config",
        "import config",
        "config.X",
        2,
    ),
}
