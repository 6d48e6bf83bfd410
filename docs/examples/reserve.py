"""Channel reservation: a new call gets a channel only while more than `guard` are left for handoffs."""


class Scheme:
    coordinated = True

    def __init__(self, setup, guard=1):
        self.guard = guard

    def select(self, view, requests):
        free = list(view.available)
        requests.sort(key=lambda request: not request.is_handoff)
        picks = []
        for request in requests:
            kept_back = 0 if request.is_handoff else self.guard
            picks.append(free.pop() if len(free) > kept_back else None)
        return picks
