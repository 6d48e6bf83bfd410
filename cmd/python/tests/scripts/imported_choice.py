"""`from random import choice` gives a method of the global generator, which each run seeds. A copy would not be."""

from random import choice

import handoffsim


class Any:
    def select(self, view, requests):
        return [choice(view.available)]


in_workers, here = (handoffsim.run(Any, debug=debug, slots=2000, runs=6) for debug in (False, True))
assert not in_workers.warnings
assert in_workers.json["points"][0]["metrics"] == here.json["points"][0]["metrics"]
