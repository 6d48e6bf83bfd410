"""Three agents learn to share two free channels. Run this file to train them; it is also their scheme."""

import numpy as np

SETTING = {"pairs": 3, "channels": 2, "pu_arrival": 0, "sensing": "picked", "rendezvous": "none", "frame_slots": 1}
STATES = ACTIONS = 3  # the two channels, and silence


def state_of(observation):
    """Return the channel of the agent's last pick, or 2 if it was silent."""
    return int(np.argmax(np.abs(observation))) if np.any(observation) else 2


def train(episodes=200, seed=1):
    """Return a table of values for each agent, by Q-learning on what all of them deliver."""
    import handoffsim

    env = handoffsim.parallel_env(**SETTING, slots=100, seed=seed)
    generator = np.random.default_rng(seed)
    values = {agent: np.zeros((STATES, ACTIONS)) for agent in env.possible_agents}
    for episode in range(episodes):
        exploration = 0.5 * (1 - episode / episodes)
        observations, _ = env.reset()
        while env.agents:
            states = {agent: state_of(observations[agent]) for agent in env.agents}
            actions = {}
            for agent, state in states.items():
                explores = generator.random() < exploration
                actions[agent] = generator.integers(ACTIONS) if explores else values[agent][state].argmax()
            observations, rewards, _, _, _ = env.step(actions)
            for agent, table in values.items():
                target = sum(rewards.values()) + 0.5 * table[state_of(observations[agent])].max()
                table[states[agent], actions[agent]] += 0.02 * (target - table[states[agent], actions[agent]])
    return np.array(list(values.values()))


class Scheme:
    def __init__(self, setup, model="team.npy"):
        self.values = np.load(model)

    def select(self, view, requests):
        actions = [self.values[request.pair, state_of(view.observation(request))].argmax() for request in requests]
        return [action if action < 2 else None for action in actions]


if __name__ == "__main__":
    np.save("team.npy", train())
