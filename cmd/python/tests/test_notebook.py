"""In a real Jupyter kernel."""

from pathlib import Path

import nbclient
import nbformat
from jupyter_client.manager import run_kernel

EXAMPLE = Path(__file__).parents[3] / "docs" / "examples" / "study.ipynb"


def test_the_example_runs():
    notebook = nbformat.read(EXAMPLE, 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    nbclient.execute(notebook)
    shown = [kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())]
    assert {"text/html", "image/png"} <= set(shown)


def test_an_interrupt_leaves_no_process_and_the_next_call_works(ends):
    cell = """
import os, handoffsim
class Mine:
    def __init__(self, setup):
        if setup.run == 1:
            print("worker", os.getpid(), os.getppid())
    def select(self, view, requests):
        return [None]
handoffsim.run(Mine, slots=10**10, workers=2)
"""
    with run_kernel() as client:
        client.execute(cell)
        text = ""
        while "worker" not in text or not text.endswith("\n"):
            text += client.get_iopub_msg(timeout=60)["content"].get("text", "")
        client.parent.interrupt_kernel()
        assert client.get_shell_msg(timeout=60)["content"]["ename"] == "KeyboardInterrupt"
        assert all(ends(pid) for pid in text.partition("worker")[2].split()[:2])
        assert client.execute_interactive("handoffsim.run()", timeout=60)["content"]["status"] == "ok"
