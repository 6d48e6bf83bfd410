import functools
import json
import pickle
import random
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import handoffsim

SMALL = {"slots": 1500, "warmup": 0, "runs": 4}
SMALL_FLAGS = ["--slots", 1500, "--warmup", 0, "--runs", 4]
SOURCE = """
import random

SHIFT = 1

class Scheme:
    def __init__(self, setup, eps=0.1):
        self.eps, self.explored = eps, 0

    def select(self, view, requests):
        explores = random.random() < self.eps
        self.explored += explores
        free = view.available
        return [random.choice(free) if explores else free[(r.pair + SHIFT) % len(free)] for r in requests]

    def report(self):
        return {"explored": self.explored}
"""


def from_a_cell(source, name="Scheme"):
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    return namespace[name]


def metrics(document):
    return [point["metrics"] for point in document["points"]]


def test_a_call_gives_what_the_command_does(command):
    result = handoffsim.compare(
        ["random", handoffsim.scheme("mctopm", index="kl")],
        pairs=2,
        sensing="picked",
        pu_arrival=np.array([0.1, 0.2, 0.3]),
        shuffle_channels=True,
        frame_slots=1,
        vary={"pu_length": range(1, 3)},
        **SMALL,
    )
    flags = "--pairs 2 --sensing picked --band pu-arrival=0.1:0.3:0.1 --shuffle-channels --vary pu-length=1,2"
    document = command(
        "compare", "--schemes", "random,mctopm:index=kl", "--frame-slots", 1, *flags.split(), *SMALL_FLAGS
    )
    assert result.json == json.loads(document)
    means = [point["goodput"]["mean"] for point in metrics(result.json)]
    assert result.table.query("metric == 'goodput'")["mean"].tolist() == means
    assert result.runs.groupby(["pu-length", "scheme"], sort=False).goodput.mean().tolist() == pytest.approx(means)
    assert "Best in goodput" in str(pickle.loads(pickle.dumps(result)))


def test_reproduce_writes_its_report():
    result = handoffsim.reproduce("one-pair", slots=2000, runs=2, pu_length=[5, 10], out="figures")
    assert set(result.table.figure) == {"one-pair"}
    assert Path("figures/index.html").exists()


def test_reproduce_takes_a_list_of_pairs():
    table = handoffsim.reproduce("collision", slots=2000, runs=2, pairs=[2, 4], out="figures").table
    assert set(table.pairs) == {2, 4}


def test_a_class_gives_the_digits_of_its_file(command, carrier):
    Path("mine.py").write_text(SOURCE)
    expected = metrics(json.loads(command("run", "--scheme", "mine.py:eps=0.3", "--pairs", 2, *SMALL_FLAGS)))
    state = random.getstate()
    for scheme in from_a_cell(SOURCE), Path("mine.py"):
        for how in {"workers": 1}, {"workers": 3}, {"debug": True}:
            assert metrics(handoffsim.run(handoffsim.scheme(scheme, eps=0.3), pairs=2, **SMALL, **how).json) == expected
    assert random.getstate() == state


def test_stored_runs_are_redone_after_an_edit_and_only_then(capsys):
    def simulated(source, **keywords):
        handoffsim.run(from_a_cell(source), out="out", **SMALL, **keywords)
        return "reused from out: 4" not in capsys.readouterr().err

    assert simulated(SOURCE)
    assert not simulated("\n\n" + SOURCE)
    assert simulated(SOURCE.replace("SHIFT = 1", "SHIFT = 2"))
    assert simulated(SOURCE.replace("eps=0.1", "eps=0.2"))
    assert simulated(SOURCE.replace("<", ">"))
    assert simulated(SOURCE, debug=True)
    assert simulated(SOURCE.replace("<", ">="), debug=True)
    assert not simulated(SOURCE)


def test_an_option_is_varied_and_may_be_any_object():
    class Fixed:
        def __init__(self, setup, order, waits=0):
            self.order, self.waits = order, waits

        def select(self, view, requests):
            self.order.reverse()
            return [None if random.random() < self.waits else self.order[0]]

    first, second = (handoffsim.scheme(Fixed, order=[channel] * 2) for channel in (0, 1))
    setting = {"pu_arrival": [0, 1], "pu_length": 1, "sensing": "picked", **SMALL}
    with pytest.warns(UserWarning, match="nothing gets through"):
        assert handoffsim.compare([second, first], **setting).best == ["Fixed-2"]
    goodput = handoffsim.sweep(first, vary={"scheme.waits": [0, 0.5]}, **setting).runs.groupby("scheme.waits").goodput
    assert goodput.mean()[0] > goodput.mean()[0.5] > 0


def test_what_cannot_be_pickled_is_named():
    scheme = from_a_cell("import threading\nLOCK = threading.Lock()\n" + SOURCE.replace("SHIFT)", "bool(LOCK))"))
    with pytest.raises(ValueError, match=r"LOCK, which Scheme\.select uses"):
        handoffsim.run(scheme)
    with pytest.raises(ValueError, match="the option eps"):
        handoffsim.run(handoffsim.scheme(from_a_cell(SOURCE), eps=threading.Lock()))
    handoffsim.run(scheme, debug=True, **SMALL)


class Fails:
    def select(self, view, requests):
        return {}[view.slot]


def test_an_exception_keeps_its_traceback(carrier):
    with pytest.raises(RuntimeError, match=r"(?s)in select.*view\.slot.*KeyError"):
        handoffsim.run(Fails)
    with pytest.raises(KeyError) as caught:
        handoffsim.run(Fails, debug=True)
    assert caught.traceback[-1].name == "select"


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"pu_arrival": 2}, '^pu_arrival: "2" is not allowed'),
        ({"pu_arival": 0.1}, "unknown keyword.*nearest is pu_arrival"),
        ({"pu_arrival": [0.1, 0.2], "pu_length": [1, 2, 3]}, "equally long"),
        ({"sensing_delay": 11}, "from 1 to frame_slots"),
        ({"scheme": object()}, "a name, a path or a class"),
        ({"trace": [[0, 1], [1]]}, "ragged: row 1"),
        ({"trace": np.zeros(5)}, r"shape \(5,\)"),
        ({"trace": lambda seed, slots: []}, "empty"),
        ({"trace": lambda seed, slots: np.zeros((2, 70_000))}, "over the limit"),
        ({"trace": lambda seed, slots: np.broadcast_to(0, (10**9, 10))}, "over the limit"),
        ({"trace": lambda seed, slots: 1 / 0}, "ZeroDivisionError"),
    ],
)
def test_bad_input_is_a_value_error(keywords, message):
    with pytest.raises(ValueError, match=message):
        handoffsim.run(**keywords)


@pytest.mark.filterwarnings("ignore:.*one recording")
def test_every_kind_of_table_is_the_same_recording():
    busy = np.random.default_rng(1).random((300, 3)) < 0.1
    named = pd.DataFrame(busy, columns=["a", "b", "c"])
    tables = [busy, np.asfortranarray(busy, float), busy.tolist(), pd.DataFrame(busy), named, lambda seed, slots: named]
    results = [handoffsim.run(trace=table, frame_slots=2) for table in tables]
    assert all(metrics(result.json) == metrics(results[0].json) for result in results)
    assert all(len(result.warnings) == 1 for result in results)


def test_a_function_makes_the_recording_of_each_run():
    def record(seed, slots, busy=0.5):
        return np.random.default_rng(seed).random((slots, 2)) < busy

    keywords = {"trace": functools.partial(record, busy=0.2), "frame_slots": 1, **SMALL}
    result = handoffsim.compare(["random", "sequence"], **keywords)
    first, second = (runs.pu_occupancy.tolist() for _, runs in result.runs.groupby("scheme"))
    assert first == second
    assert len(set(first)) > 1
    assert np.mean(first) == pytest.approx(0.2, abs=4 * (0.16 / 12_000) ** 0.5)
    assert result.warnings == []
    assert handoffsim.compare(["random", "sequence"], debug=True, **keywords).json == result.json


def test_names_stay_text():
    name = '=1+1, "<b>x</b>"/..'
    scheme = from_a_cell(SOURCE.replace('"explored"', repr(name)))
    schemes = [handoffsim.scheme("random", label="NA"), handoffsim.scheme(scheme, label=name)]
    result = handoffsim.compare(schemes, metric=["goodput", "own." + name], out="out", **SMALL)
    assert set(result.table.label) == {"NA", name}
    assert result.runs["own." + name].count() == 4
    assert result.json["points"][1]["label"] == name
    for page in result._repr_html_(), Path("out/index.html").read_text():
        assert "<b>" not in page
        assert "&lt;b&gt;" in page
    assert set(pd.read_csv("out/results.csv").label.dropna()) == {"'" + name}


def test_a_setup_is_still_its_seven_fields():
    basics = (1, 2, "shared", "all", [0.1, 0.1], [0.5, 0.5], 7)
    setup = handoffsim.Setup(*basics, slots=10)
    assert tuple(setup) == basics
    assert setup.success == [[1, 1]]
    assert pickle.loads(pickle.dumps(setup._replace(seed=8))).slots == 10


def test_tuning_names_the_best_values():
    setting = {"slots": 3000, "frames": 8, "frame_slots": 4, "pu_law": "fixed", "vary": {"scheme.margin": [1, 0.2]}}
    assert handoffsim.sweep("predictive", **setting).best == ["predictive:margin=0.2"]
    assert handoffsim.compare(["sequence", "predictive:margin=1"], **setting).best == ["predictive:margin=0.2"]


def test_tuning_a_class_prints_no_command_with_a_file_that_is_gone():
    class Nth:
        def __init__(self, setup, place=0):
            self.place = place

        def select(self, view, requests):
            return [view.available[self.place]]

    text = repr(handoffsim.sweep(Nth, vary={"scheme.place": [0, -1]}, slots=2000, runs=2))
    assert "seed=2" in text and ".pickled.py" not in text
