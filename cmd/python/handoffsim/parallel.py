"""Spectrum-v1 as a PettingZoo environment."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from pettingzoo import ParallelEnv

from .arrays import Info, Observation
from .batch import Batch, engine_seed
from .env import draw_seed, refuse_rendering, whole_numbers


class SpectrumParallelEnv(ParallelEnv):  # type: ignore[misc]
    """Each pair is an agent. Its action is a channel, or channels to stay silent, and counts if info["asks"] is set."""

    def __init__(self, render_mode: None = None, **parameters: object) -> None:
        refuse_rendering(render_mode)
        self.metadata = {"name": "handoffsim_spectrum_v1", "render_modes": [], "is_parallelizable": True}
        self.render_mode = None
        self._batch = Batch(parameters, 1, silence=True)
        channels = self._batch.channels
        self.possible_agents = [f"pair_{pair}" for pair in range(self._batch.pairs)]
        self.agents: list[str] = []
        self.observation_spaces = {
            agent: gymnasium.spaces.Box(-1, 1, (channels,), np.float32) for agent in self.possible_agents
        }
        self.action_spaces = {agent: gymnasium.spaces.Discrete(channels + 1) for agent in self.possible_agents}
        self.state_space = gymnasium.spaces.Box(-1, 1, (self._batch.pairs, channels), np.float32)
        self._seed = self._batch.default_seed if self._batch.has_seed else None
        self.np_random = np.random.default_rng(self._seed)
        self._next_run = 0

    def __setstate__(self, state: dict[str, object]) -> None:
        """A copy finishes the episode as the original would, and then draws a seed of its own."""
        self.__dict__.update(state)
        self._seed = None
        self.np_random = np.random.default_rng()

    def state(self) -> Observation:
        """Return the observations of all pairs, a row for each."""
        self._batch.resume()
        observations: Observation = self._batch.observations[0].copy()
        return observations

    def observation_space(self, agent: str) -> gymnasium.spaces.Box:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: Info | None = None
    ) -> tuple[dict[str, Observation], dict[str, Info]]:
        """Start run 0 of the seed, or without one the next run."""
        if seed is not None:
            self._seed = engine_seed(seed)
            self.np_random = np.random.default_rng(self._seed)
            self._next_run = 0
        elif self._seed is None:
            self._seed = draw_seed(np.random.default_rng())  # not from np_random, which a fork would share
            self._next_run = 0
        self._batch.start(self._seed, self._next_run)
        self._next_run += 1
        self.agents = self.possible_agents.copy()
        return self._observe()

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], dict[str, Info]]:
        """Pick. An agent that is not asked needs no action."""
        batch = self._batch
        if not self.agents:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset")
        batch.resume()
        unknown = actions.keys() - self.action_spaces.keys()
        missing = [agent for agent, asks in zip(self.agents, batch.asks[0]) if asks and agent not in actions]
        if unknown or missing:
            raise ValueError(
                f"{unknown.pop()!r} is no agent" if unknown else f"{missing[0]} is asked, but has no action"
            )
        batch.actions[0] = whole_numbers([actions.get(agent, batch.channels) for agent in self.agents], (batch.pairs,))
        batch.step()
        observations, infos = self._observe()
        rewards = dict(zip(self.agents, batch.rewards[0].tolist()))
        terminations = dict.fromkeys(self.agents, False)
        truncations = dict.fromkeys(self.agents, batch.ended.item())
        if batch.ended.item():
            self.agents = []
        return observations, rewards, terminations, truncations, infos

    def render(self) -> None:
        """Draw nothing."""

    def close(self) -> None:
        self._batch.close()

    def _observe(self) -> tuple[dict[str, Observation], dict[str, Info]]:
        batch = self._batch
        slot = batch.slots.item()
        rows = zip(self.agents, batch.asks[0].tolist(), batch.outcome_names[batch.outcomes[0]], batch.masks[0].copy())
        infos = {
            agent: {"slot": slot, "asks": asks, "outcome": outcome, "action_mask": mask}
            for agent, asks, outcome, mask in rows
        }
        return dict(zip(self.agents, batch.observations[0].copy())), infos
