import numpy as np
import pytest

import handoffsim

SMALL = {"slots": 1500, "warmup": 0, "runs": 4}


def means(result, case=None):
    return [
        point["metrics"]["goodput"]["mean"] for point in result.json["points"] if point["params"].get("case") == case
    ]


def record(seed, slots):
    return np.random.default_rng(seed).random((slots, 3)) < 0.02


def test_a_dictionary_of_cases_gives_the_digits_of_its_keywords():
    cases = {
        "a/b": {"pairs": 2, "pu_arrival": [0.01, 0.1]},
        0.5: {"band": [{"channels": 2}, {"channels": 1, "pu_length": 3}]},
        "array": {"trace": record(1, 2000)},
        "function": {"trace": record},
        "nothing": {},
    }
    result = handoffsim.compare(["random", "stay"], case=cases, **SMALL)
    assert list(result.table["case"].unique()) == list(result.runs["case"].unique()) == [str(name) for name in cases]
    for name, parameters in cases.items():
        assert means(result, str(name)) == means(handoffsim.compare(["random", "stay"], **parameters, **SMALL))


def test_cases_in_files_keep_their_names_as_text(tmp_path):
    for pairs in 1, 2:
        (tmp_path / f"{pairs}.toml").write_text(f"pairs = {pairs}")
    result = handoffsim.sweep(case=sorted(tmp_path.glob("*.toml")), **SMALL)
    assert list(result.table["case"].unique()) == ["1", "2"]
    assert means(result, "2") == means(handoffsim.run(pairs=2, **SMALL))


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"a": {"metric": "idle"}}, "metric cannot be part of a case"),
        ({"a": {"pu_arival": 0.1}}, "the nearest is pu_arrival"),
        ({"a": {"pairs": 0}}, 'a: pairs: "0" is not allowed'),
        ({"pairs": 2}, "case is a dictionary such as"),
        ([{"name": "a"}], "case is a dictionary such as"),
        ({}, "case is a dictionary such as"),
    ],
)
def test_bad_cases_are_refused(case, message):
    with pytest.raises(ValueError, match=message):
        handoffsim.sweep(case=case)
