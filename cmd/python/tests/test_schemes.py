"""Scheme files that use NumPy. The command's own tests cover those that need only Python."""

import json

import pytest

DRAWS = """
import random
{at_top}

class Scheme:
    def __init__(self, setup):
        {late}
        self.shift = np.random.randint(5) + random.randrange(5)

    def select(self, view, requests):
        {late}
        return np.roll(np.random.choice(view.available, len(requests)), self.shift)
"""


@pytest.mark.parametrize("late", [False, True])
def test_global_generators_give_the_same_bytes_however_the_work_is_split(command, tmp_path, late):
    numpy = "import numpy as np"
    (tmp_path / "draws.py").write_text(DRAWS.format(at_top="" if late else numpy, late=numpy if late else "pass"))
    job = ["compare", "--schemes", "random,draws.py", "--pairs", 3, "--slots", 1500, "--runs", 7]
    alone = command(*job, "--workers", 1)
    assert command(*job, "--workers", 3) == alone
    assert command(*job, "--seed", 2) != alone
    for shard in "1/2", "2/2":
        command(*job, "--shard", shard, "--out", "out")
    assert command("merge", "out") == alone


@pytest.mark.parametrize(
    "picks", ["np.full(n, first)", "[np.int32(first)] * n", "(np.array(first),) * n", "(first for _ in requests)"]
)
def test_numpy_answers_are_picks_like_any_other(command, tmp_path, picks):
    for name, answer in {"plain.py": "[first] * n", "other.py": picks}.items():
        (tmp_path / name).write_text(
            "import numpy as np\nclass Scheme:\n  def select(self, view, requests):\n"
            f"    first, n = view.available[0], len(requests)\n    return {answer}\n"
        )
    plain, other = json.loads(command("compare", "--schemes", "plain.py,other.py", "--slots", 2000))["points"]
    assert plain["metrics"] == other["metrics"]
