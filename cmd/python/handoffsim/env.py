"""The Gymnasium environment: one pair, whose picks an agent makes."""

from __future__ import annotations

from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from .host import Message, Outcome, Request, observe
from .server import Server

Observation = NDArray[np.float32]
Info = dict[str, Any]

# Stands for the command's last message once it is closed, or Ctrl-C has cut an exchange short.
LOST: Message = {"type": "lost"}


class SpectrumEnv(gymnasium.Env[Observation, np.int64]):
    """A step is one pick, and an episode one run. The keywords are the command's parameters.

    The observation has a value for each channel: 1 available, -1 not, 0 unknown. The reward
    is the slots delivered until the next pick.
    """

    def __init__(self, render_mode: None = None, **parameters: object) -> None:
        if render_mode is not None:
            raise TypeError("the environment draws nothing; to see a run, use 'handoffsim timeline'")
        self._parameters = parameters
        self._server = Server(parameters)
        ready = self._server.ready
        self._channels: int = ready["channels"]
        self._frame_slots: int = ready["frame_slots"]
        self._picks_blind: bool = ready["sensing"] == "picked"
        self.action_space = gymnasium.spaces.Discrete(self._channels)
        self.observation_space = gymnasium.spaces.Box(-1, 1, (self._channels,), np.float32)

        self._seed: int = ready["seed"]
        self._next_run = 0
        self._message = ready  # the one that waits for an answer
        self._request = Request(0, None, None)
        self._paid_frames = 0

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        """Start run 0 of the seed, or without one the next run."""
        super().reset(seed=seed)
        if seed is not None:
            self._seed = seed
            self._next_run = 0
        if self._message["type"] == "select":
            self._exchange({"error": "the episode was reset"})
        elif self._message["type"] == "end":
            self._exchange({})
        elif self._message is LOST:
            self._server.close()
            self._server = Server(self._parameters)
        self._exchange({"seed": self._seed, "run": self._next_run})
        self._exchange({"send": [] if self._picks_blind else ["available"]})
        self._next_run += 1
        self._request = Request(0, None, None)
        self._paid_frames = 0
        return self._observation(), self._info(None)

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, Info]:
        """Pick a channel. One that is not available costs the slot."""
        if self._message["type"] not in ("select", "end"):
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset")
        channel = int(action)
        if channel != action or not 0 <= channel < self._channels:
            raise ValueError(f"{action!r} is no channel; the channels are 0 to {self._channels - 1}")

        outcomes: list[Outcome] = []
        if self._message["type"] == "select":  # else the run has no pick at all
            outcomes = self._pick(channel)
        frames = outcomes.count("delivered")
        outcome = outcomes[-1] if outcomes else None
        if outcome is not None:
            self._request = Request(0, channel, outcome)
        observation = self._observation()
        info = self._info(outcome)

        truncated = self._message["type"] == "end"
        if truncated:
            # This also has the frames of a packet that the end of the run cuts short.
            frames = self._exchange({})["frames"] - self._paid_frames
        self._paid_frames += frames
        return observation, float(frames * self._frame_slots), False, truncated, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Return which channels may be available: all, if the pair senses only the one that it picks."""
        if "available" not in self._message:
            return np.ones(self._channels, np.bool_)
        mask = np.zeros(self._channels, np.bool_)
        mask[self._message["available"]] = True
        return mask

    def close(self) -> None:
        self._server.close()
        self._message = LOST

    def _exchange(self, answer: Message) -> Message:
        self._message = LOST
        self._message = self._server.exchange(answer)
        return self._message

    def _pick(self, channel: int) -> list[Outcome]:
        if not self._picks_blind and channel not in self._message["available"]:
            self._exchange({"channels": [None]})
            return ["blocked"]
        learned = self._exchange({"channels": [channel]}).get("learned", ())
        return [outcome for _, _, outcome in learned]

    def _observation(self) -> Observation:
        if not self._picks_blind and "available" not in self._message:  # the run is over
            return np.zeros(self._channels, np.float32)
        return np.array(observe(self._channels, self._message.get("available"), self._request), np.float32)

    def _info(self, outcome: Outcome | None) -> Info:
        return {
            "slot": self._message.get("slot", self._server.ready["slots"]),
            "outcome": outcome,
            "action_mask": self.action_masks().astype(np.int8),
        }
