class Scheme:
    """Hands out the available channels that have been busy least often, one to each pair."""

    def __init__(self, setup, patience=0):
        self.patience = patience

    def select(self, view, requests):
        calm = [channel for channel in view.available if view.free_for(channel) > self.patience]
        picks = sorted(calm, key=view.busy_slots)[: len(requests)]
        return picks + [None] * (len(requests) - len(picks))
