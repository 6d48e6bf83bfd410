"""Many episodes of Spectrum-v1, stepped by one call."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from .arrays import Info, Observation
from .batch import START, STEP, Batch, engine_seed
from .env import Choices, draw_seed, refuse_rendering, spaces_of, whole_numbers

try:
    from gymnasium.vector import AutoresetMode

    NEXT_STEP: object = AutoresetMode.NEXT_STEP
except ImportError:  # before Gymnasium 1.1, which has no other mode
    NEXT_STEP = "NextStep"


class SpectrumVectorEnv(VectorEnv[Observation, Any, NDArray[Any]]):
    """It gives the episodes that a SyncVectorEnv would. One that has ended starts its next run in the next step."""

    def __init__(
        self, num_envs: int = 1, render_mode: None = None, max_episode_steps: int | None = None, **parameters: object
    ) -> None:
        refuse_rendering(render_mode)
        self.metadata = {"render_modes": [], "autoreset_mode": NEXT_STEP}
        self.num_envs = num_envs
        self._batch = Batch(parameters, num_envs)
        self.single_observation_space, self.single_action_space = spaces_of(self._batch)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        if self._batch.pairs == 1:
            self.action_space = Choices([self._batch.channels] * num_envs)
        self._has_started = False
        self._has_drawn_seed = np.zeros(num_envs, np.bool_)  # for each member: nobody gave it a seed
        self._is_new_copy = False
        self._most_steps = None if max_episode_steps == -1 else max_episode_steps  # -1 is Gymnasium's word for none
        if self._most_steps is not None and operator.index(self._most_steps) < 1:
            raise ValueError(f"max_episode_steps: {max_episode_steps} is not allowed; use a whole number from 1")
        self._steps = np.zeros(num_envs, np.int64)  # the steps of each episode, counted only under max_episode_steps

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copy finishes its episodes as the original would. A member that was given no seed then draws its own."""
        self.__dict__.update(state)
        self._has_drawn_seed = state.get("_has_drawn_seed", np.zeros(self.num_envs, np.bool_))
        self._is_new_copy = True
        if not self._has_started or self._has_drawn_seed.all():
            self._np_random = None

    def _draw_seeds_of_copy(self) -> None:
        self._is_new_copy = False
        self._batch.connect()
        for i in np.flatnonzero(self._has_drawn_seed):
            self._batch.seeds[i] = draw_seed(np.random.default_rng())

    def reset(
        self, *, seed: int | Sequence[int | None] | NDArray[Any] | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        """Start run 0 of seed + i in environment i, or without a seed the next run."""
        given: list[int | None]
        if seed is None and self._batch.has_seed and not self._has_started:
            seed = self._batch.default_seed
        if seed is None or isinstance(seed, Sequence) or (isinstance(seed, np.ndarray) and seed.ndim > 0):
            given = [None] * self.num_envs if seed is None else list(seed)
        else:
            super().reset(seed=int(seed))
            given = [int(seed) + i for i in range(self.num_envs)]
        if len(given) != self.num_envs:
            raise ValueError(f"there are {len(given)} seeds for {self.num_envs} environments")
        batch = self._batch
        which = (options or {}).get("reset_mask")
        if which is not None:
            batch.resume()
        if self._is_new_copy:
            self._draw_seeds_of_copy()
        seeds = batch.seeds.copy()
        runs = batch.runs.copy()
        for i in range(self.num_envs) if which is None else np.flatnonzero(which).tolist():
            own = given[i]
            self._steps[i] = 0
            if own is None and self._has_started:
                runs[i] += 1
                continue
            self._has_drawn_seed[i] = own is None and not batch.has_seed
            if own is None:
                own = batch.default_seed + i if batch.has_seed else draw_seed(self.np_random)
            seeds[i] = engine_seed(own)
            runs[i] = 0
        batch.start(seeds, runs, which)
        self._has_started = True
        return self._observe()

    def step(self, actions: Any) -> tuple[Observation, NDArray[Any], NDArray[Any], NDArray[Any], Info]:
        batch = self._batch
        if not batch.is_under_way:
            batch.resume()
        if self._is_new_copy:
            self._draw_seeds_of_copy()
        shape = (self.num_envs,) if batch.pairs == 1 else batch.actions.shape
        batch.actions[:] = whole_numbers(actions, shape).reshape(batch.actions.shape)
        if self._most_steps is None:
            batch.step()
            truncated = batch.ended.copy()
        else:
            truncated = self._step_up_to(self._most_steps)
        observations, info = self._observe()
        return observations, batch.totals.copy(), np.zeros(self.num_envs, np.bool_), truncated, info

    def _step_up_to(self, most: int) -> NDArray[np.bool_]:
        """Step, or start the next run where an episode was cut or has ended. Return which are now over."""
        batch = self._batch
        was_over = batch.ended | (self._steps >= most)
        batch.commands[:] = np.where(was_over, START, STEP)
        batch.runs += was_over
        try:
            batch.step()
        except ValueError:  # a bad action changes nothing
            batch.runs -= was_over
            raise
        self._steps = np.where(was_over, 0, self._steps + 1)
        return batch.ended | (self._steps >= most)

    def action_masks(self) -> NDArray[np.bool_]:
        """Return a row for each environment, as its own method would."""
        return self._batch.masks.reshape(self.num_envs, -1).astype(np.bool_)

    def close_extras(self, **keywords: Any) -> None:
        if hasattr(self, "_batch"):  # Gymnasium also closes one whose constructor failed
            self._batch.close()

    def _observe(self) -> tuple[Observation, Info]:
        observations, info = self._batch.observe()
        info.update(self._batch.marks(info))
        return observations, info
