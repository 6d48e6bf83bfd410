"""Makes the environments known to Gymnasium."""

from __future__ import annotations

import gymnasium


class LatestVersion(int):
    """Gymnasium takes this for the latest version, and yet does not call v0 out of date.

    That warning would fail a program of an earlier release that takes warnings for errors.
    """

    def __gt__(self, other: int) -> bool:
        return False


def register() -> None:
    if "handoffsim/Spectrum-v1" in gymnasium.registry:  # the package is being reloaded
        return
    # If no version compares as greater, Gymnasium takes the first for the latest. So v1 is registered first.
    gymnasium.register(
        "handoffsim/Spectrum-v1",
        entry_point="handoffsim.env:SpectrumEnvV1",
        vector_entry_point="handoffsim.vector:SpectrumVectorEnv",
    )
    gymnasium.register("handoffsim/Spectrum-v0", entry_point="handoffsim.env:SpectrumEnv")
    gymnasium.spec("handoffsim/Spectrum-v1").version = LatestVersion(1)
