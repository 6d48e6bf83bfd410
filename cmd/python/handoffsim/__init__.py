"""Spectrum handoff in cognitive radio networks: studies, environments for agents, and the types of schemes.

    result = handoffsim.compare(["random", "sequence", Mine], pairs=4, occupancy="exclusive")
    result.table

Importing it registers ``handoffsim/Spectrum-v0`` and ``handoffsim/Spectrum-v1`` if Gymnasium is
installed. Nothing is simulated in Python: the Go engine that comes with the package does that.
"""

from __future__ import annotations

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from .result import Result
from .studies import compare, merge, reproduce, run, scheme, sweep, timeline
from .view import Outcome, Request, Setup, View

if TYPE_CHECKING:
    from .parallel import SpectrumParallelEnv

__version__ = "1.5.0"
__all__ = [
    "Outcome",
    "Request",
    "Result",
    "Setup",
    "View",
    "compare",
    "merge",
    "parallel_env",
    "reproduce",
    "run",
    "scheme",
    "sweep",
    "timeline",
]


def parallel_env(**parameters: Any) -> SpectrumParallelEnv:
    """Return a PettingZoo environment with an agent for each pair. The keywords are the command's parameters."""
    from .parallel import SpectrumParallelEnv  # PettingZoo is optional

    return SpectrumParallelEnv(**parameters)


if find_spec("gymnasium") is not None:
    from .registration import register

    register()
