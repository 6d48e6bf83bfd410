"""After a collision, always move to the next channel, and wait there if its PU is sending too."""


class Scheme:
    def __init__(self, setup):
        self.channels = setup.channels

    def select(self, view, requests):
        return [self.pick(view, request) for request in requests]

    def pick(self, view, request):
        if not request.is_handoff:
            return view.available[0]
        target = (request.tuned_to + 1) % self.channels
        return target if view.free_for(target) > 0 else None
