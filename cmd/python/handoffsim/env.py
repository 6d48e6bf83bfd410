"""The Gymnasium environments, in which an agent makes the picks."""

from __future__ import annotations

import inspect
import re
import traceback
import warnings
import weakref
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from .arrays import Info, Observation, is_whole
from .batch import Batch, engine_seed


def refuse_rendering(render_mode: object) -> None:
    if render_mode is not None:
        raise TypeError("the environment draws nothing; to see a run, use 'handoffsim timeline'")


class Choices(gymnasium.spaces.MultiDiscrete):
    """A MultiDiscrete whose sample also takes the mask as a single array, as info and action_masks() give it."""

    def sample(self, mask: Any = None, *others: Any, **keywords: Any) -> Any:
        if isinstance(mask, np.ndarray):
            mask = tuple(mask.reshape(len(self.nvec), -1).astype(np.int8))
        return super().sample(mask, *others, **keywords)


# For each vector of single environments, the id of the first member that has each seed.
members_by_seed: weakref.WeakKeyDictionary[object, dict[int | None, int]] = weakref.WeakKeyDictionary()


def warn_if_seed_is_shared(member: object, seed: int | None) -> None:
    """Warn if a vector of single environments is calling, unless its members are seen to have different seeds."""
    callers = [frame for frame, _ in traceback.walk_stack(inspect.currentframe())]
    of_vector = [frame for frame in callers if re.search(r"\.(vector|vec_env)\.", frame.f_globals.get("__name__", ""))]
    if not of_vector:
        return
    vector = next((frame.f_locals["self"] for frame in of_vector if "self" in frame.f_locals), None)
    if vector is None or re.search("async|proc", of_vector[0].f_globals["__name__"]):
        problem = "members in separate processes cannot compare their seeds, and with equal ones play the same episodes"
    elif members_by_seed.setdefault(vector, {}).setdefault(seed, id(member)) != id(member):
        problem = "the members of this vector have one seed, so they play the same episodes"
    else:
        return
    advice = 'give the seed to reset(seed=...), or use gymnasium.make_vec("handoffsim/Spectrum-v1") in its default mode'
    warnings.warn(f"{problem}; {advice}", stacklevel=3)


def spaces_of(batch: Batch) -> tuple[gymnasium.Space[Any], gymnasium.Space[Any]]:
    """Return the spaces of one episode's observations and actions."""
    if batch.pairs == 1:
        return gymnasium.spaces.Box(-1, 1, (batch.channels,), np.float32), gymnasium.spaces.Discrete(batch.channels)
    observations = gymnasium.spaces.Box(-1, 1, (batch.pairs, batch.channels), np.float32)
    return observations, Choices([batch.channels + 1] * batch.pairs)


def whole_numbers(actions: object, shape: tuple[int, ...]) -> NDArray[Any]:
    array = np.asarray(actions)
    if array.shape != shape or not is_whole(array):
        raise ValueError(f"{actions!r:.200} is no action; expected whole numbers in the shape {shape}")
    return array


def draw_seed(generator: np.random.Generator) -> int:
    return int(generator.integers(1 << 63))


class SpectrumEnvV1(gymnasium.Env[Observation, Any]):
    """An episode is one run, and a step the next slot in which a pair may pick. The keywords are the command's.

    An observation has a value for each channel: 1 available, -1 not, 0 unknown. The reward is the slots
    delivered until the next step. With several pairs, each has a row of the observation and an entry of
    the action, which may be channels to stay silent; info["asks"] says whose entries count.
    """

    _is_v0 = False

    def __init__(self, render_mode: None = None, **parameters: object) -> None:
        refuse_rendering(render_mode)
        self._batch = Batch(parameters, 1, one_pair=self._is_v0)
        self.observation_space, self.action_space = spaces_of(self._batch)
        self._seed = self._batch.default_seed if self._is_v0 or self._batch.has_seed else None
        if self._batch.has_seed:
            warn_if_seed_is_shared(self, self._seed)
        self._has_given_seed = self._seed is not None
        self._next_run = 0

    def __setstate__(self, state: dict[str, object]) -> None:
        """A copy finishes the episode as the original would. Unless a seed was given, it then draws its own."""
        self.__dict__.update(state)
        if not state.get("_has_given_seed", True):
            self._seed = None
            self._np_random = None

    @property
    def _server(self) -> object:
        return self._batch.carrier

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        """Start run 0 of the seed, or without one the next run."""
        super().reset(seed=int(seed) if isinstance(seed, np.integer) else seed)
        if seed is None and self._seed is not None and self._next_run == 0:
            warn_if_seed_is_shared(self, self._seed)
        self._has_given_seed |= seed is not None
        if seed is not None or self._seed is None:
            self._seed = draw_seed(self.np_random) if seed is None else engine_seed(seed)
            self._next_run = 0
        self._batch.start(self._seed, self._next_run)
        self._next_run += 1
        return self._observe()

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, Info]:
        """Pick. A channel that is not available costs the slot."""
        batch = self._batch
        if not batch.is_under_way:
            batch.resume()
        if batch.ended.item():
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset")
        if batch.pairs == 1:
            channel = int(action)
            if not 0 <= channel < batch.channels or (type(action) is not np.int64 and channel != action):
                raise ValueError(f"{action!r} is no channel; the channels are 0 to {batch.channels - 1}")
            batch.actions[0, 0] = channel
        else:
            batch.actions[0] = whole_numbers(action, (batch.pairs,))
        batch.step()
        observation, info = self._observe()
        return observation, batch.totals.item(), False, batch.ended.item(), info

    def action_masks(self) -> NDArray[np.bool_]:
        """Return which actions may be available, pair after pair: all, if a pair senses only what it picks."""
        if self._next_run == 0:
            return np.ones(self._batch.masks.size, np.bool_)
        return self._batch.masks.ravel().astype(np.bool_)

    def close(self) -> None:
        self._batch.close()

    def _observe(self) -> tuple[Observation, Info]:
        batch = self._batch
        if batch.pairs == 1:
            outcome = batch.outcome_names[batch.outcomes.item()]
            info = {"slot": batch.slots.item(), "outcome": outcome, "action_mask": batch.masks.flatten()}
            return batch.observations.flatten(), info
        return batch.observations[0].copy(), {
            "slot": batch.slots.item(),
            "outcome": batch.outcome_names[batch.outcomes[0]],
            "action_mask": batch.masks[0].copy(),
            "asks": batch.asks[0].copy(),
            "rewards": batch.rewards[0].copy(),
        }


class SpectrumEnv(SpectrumEnvV1):
    """Spectrum-v0 has one pair. If it is given no seed, it takes the command's default seed."""

    _is_v0 = True
