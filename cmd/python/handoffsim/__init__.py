"""The Python side of handoffsim: a Gymnasium environment, and the types of scheme files.

Importing it registers ``handoffsim/Spectrum-v0`` if Gymnasium is installed. Nothing is
simulated here: the handoffsim command does that.
"""

from importlib.util import find_spec

from .host import Outcome, Request, Setup, View

__all__ = ["Outcome", "Request", "Setup", "View"]

if find_spec("gymnasium") is not None:
    import gymnasium

    gymnasium.register("handoffsim/Spectrum-v0", entry_point="handoffsim.env:SpectrumEnv")
