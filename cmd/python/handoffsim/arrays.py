"""The engine's episodes as NumPy arrays. The environments and batched schemes share this, so it needs no Gymnasium."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .link import Message

Observation = NDArray[np.float32]
Info = dict[str, Any]


class Arrays:
    """Each array has an item or a row for each episode, and lies in memory that the engine shares or copies."""

    # Write these arrays, and then have the engine step.
    commands: NDArray[np.int64]
    seeds: NDArray[np.uint64]
    runs: NDArray[np.int64]
    actions: NDArray[np.int64]
    # Each step overwrites these arrays with its results.
    slots: NDArray[np.int64]
    totals: NDArray[np.float64]
    rewards: NDArray[np.float64]
    observations: NDArray[np.float32]
    masks: NDArray[np.int8]
    outcomes: NDArray[np.int64]  # indexes into outcome_names
    asks: NDArray[np.bool_]
    ended: NDArray[np.bool_]

    def bind(self, description: Message, memory: bytearray) -> None:
        """Lay the arrays over the memory."""
        self.pairs: int = description["pairs"]
        self.channels: int = description["channels"]
        self.outcome_names = np.array([*description["outcomes"], None], object)
        for array in description["arrays"]:
            setattr(self, array["name"], np.ndarray(array["shape"], array["type"], memory, array["offset"]))

    def observe(self) -> tuple[Observation, Info]:
        """Return copies of the observations and the info of a vector environment, without the info's marks."""
        info: Info = {"slot": self.slots.copy()}
        if self.pairs == 1:
            observations = self.observations[:, 0]
            info["outcome"] = self.outcome_names[self.outcomes[:, 0]]
            info["action_mask"] = self.masks[:, 0, : self.channels].copy()
        else:
            observations = self.observations
            info["outcome"] = self.outcome_names[self.outcomes]
            info["action_mask"] = self.masks.copy()
            info["asks"] = self.asks.copy()
            info["rewards"] = self.rewards.copy()
        return observations.copy(), info

    def marks(self, info: Info) -> Info:
        """Return Gymnasium's marks of the environments that have each entry of an info. All have every entry."""
        return {"_" + name: np.ones(len(self.slots), np.bool_) for name in info}


def is_whole(array: NDArray[Any]) -> bool:
    return array.dtype.kind in "iu" or (array.dtype.kind == "f" and bool((array % 1 == 0).all()))
