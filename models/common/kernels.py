"""How inner loops are compiled, and their random numbers."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# For kernels that make arrays.
allocating = njit(cache=True, **_OPTIONS)
# The others do without numba's reference counting, which would take most of their time.
kernel = njit(cache=True, _nrt=False, **_OPTIONS)
# Called only by kernels, and cached with them.
step = njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)
inlined = njit(no_cpython_wrapper=True, forceinline=True, _nrt=False, **_OPTIONS)

# One integer type for all arguments, or numba would compile a function again for each.
whole = cast(Callable[[Any], int], np.int64)


@inlined
def below(dice: NDArray[Any], limit: int) -> int:
    """A random whole number from 0. `dice` holds the state of a linear congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (whole(dice[0] >> np.uint64(33)) * limit) >> 31
