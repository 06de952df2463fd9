"""The cooling schedule of the annealing searches: geometric, over a number of moves or the time left."""

import math

from numba.extending import register_jitable


@register_jitable
def between(first: float, last: float, progress: float) -> float:
    """A temperature or price, as `progress` goes from 0 to 1. Kernels may call it too."""
    return first * (last / first) ** progress


def progress_of(moves: float, most_moves: float, seconds_left: float, seconds: float) -> float:
    """The share of the moves that is made, or of the time that is gone if that is further on."""
    if seconds_left <= 0:
        return 1.0
    return max(moves / most_moves, 1 - seconds_left / seconds if math.isfinite(seconds) else 0.0)
