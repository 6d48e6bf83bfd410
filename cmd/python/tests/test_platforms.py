"""Windows and macOS, simulated on this system."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.tags import mac_platforms

import handoffsim

PACKAGE = Path(__file__).parents[1]
spec = importlib.util.spec_from_file_location("hatch_build", PACKAGE / "hatch_build.py")
hook = importlib.util.module_from_spec(spec)
spec.loader.exec_module(hook)


def test_the_build_reads_go_as_utf8_under_any_code_page():
    code = "import hatch_build; assert hatch_build.go('env', 'GOMODCACHE').strip() == '/Zo\\u00eb'"
    in_ascii = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    variables = {**os.environ, **in_ascii, "GOMODCACHE": "/Zoë", "GOTOOLCHAIN": "local"}
    subprocess.run([sys.executable, "-Bc", code], cwd=PACKAGE, env=variables, check=True)


def test_what_a_scheme_prints_survives_a_code_page(monkeypatch, capsys):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    source = "print('μ ±')\nclass Scheme:\n    def select(self, view, requests):\n        return [None]"
    Path("mine.py").write_text(source, "utf-8")
    with pytest.warns(UserWarning, match="nothing gets through"):
        handoffsim.run("mine.py", slots=2000, runs=2)
    assert "μ ±" in capsys.readouterr().err


@pytest.mark.parametrize("of_python", ["macosx-11.1-arm64", "macosx-10.9-universal2"])
def test_the_macos_tag_is_what_go_builds_and_an_installer_accepts(monkeypatch, of_python):
    monkeypatch.setattr(hook.sysconfig, "get_platform", lambda: of_python)
    monkeypatch.setenv("GOARCH", "arm64")
    tag = hook.platform_tag(Path("no library"))
    assert tag.endswith("_arm64")
    assert tag in mac_platforms((26, 0), "arm64")
    assert tag not in mac_platforms((11, 0), "arm64")  # which Go no longer supports


def test_the_notices_and_the_licence_expression_cover_what_is_compiled_in():
    notices = hook.notices()
    expression = (PACKAGE / "pyproject.toml").read_text().partition('license = "')[2].partition('"')[0].split(" AND ")
    for name, words in {
        "OFL-1.1": "SIL OPEN FONT LICENSE",
        "FTL": "The FreeType Project LICENSE",
        "BSD-3-Clause": "Bigelow & Holmes",
        "BSL-1.0": "Boost Software License",
        "CC-BY-4.0": "Creative Commons Attribution 4.0",
        "SunPro": "Developed at SunPro",
    }.items():
        assert words in notices
        assert name in expression
    assert "Stephen L. Moshier" in notices
