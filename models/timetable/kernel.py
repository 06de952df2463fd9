"""How the search's kernels are compiled, and their random numbers."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import njit

from transitplan.models.timetable.problem import Array

# These allocate nothing, so numba's reference counting, which would take most of their time, is switched off.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
kernel = njit(cache=True, **_OPTIONS)
step = njit(no_cpython_wrapper=True, **_OPTIONS)  # called only by kernels, and cached with them
inlined = njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)

# One integer type for all arguments, or numba would compile a function again for each.
whole = cast(Callable[[Any], int], np.int64)


@inlined
def below(dice: Array, limit: int) -> int:
    """A random whole number from 0. `dice` holds the state of a linear congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (whole(dice[0] >> np.uint64(33)) * limit) >> 31
