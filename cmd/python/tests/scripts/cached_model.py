"""A class in a script may use a cached function."""

import functools

import handoffsim


@functools.cache
def load():
    return 0


class Cached:
    def select(self, view, requests):
        return [view.available[load()]]


handoffsim.run(Cached, slots=1000, runs=2)
