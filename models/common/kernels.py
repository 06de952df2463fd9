"""How inner loops are compiled, and their random numbers."""

from collections.abc import Callable
from typing import Any, TypeAlias, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

from transitplan.models.common.kernel_cache import cached

Array: TypeAlias = NDArray[Any]

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# For kernels that make arrays.
allocating = cached(njit(**_OPTIONS))
# The others do without numba's reference counting, which would take most of their time.
kernel = cached(njit(_nrt=False, **_OPTIONS))
# Called only by kernels, and cached with them.
step = njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)
inlined = njit(no_cpython_wrapper=True, forceinline=True, _nrt=False, **_OPTIONS)

# One integer type for all arguments, or numba would compile a function again for each.
whole = cast(Callable[[Any], int], np.int64)


def new_dice(*seed: int) -> Array:
    """The state for `below` and `chance`. Different seeds give unrelated numbers."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)


@inlined
def below(dice: Array, limit: int) -> int:
    """A random whole number from 0. `dice` holds the state of a linear congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (whole(dice[0] >> np.uint64(33)) * limit) >> 31


@inlined
def chance(dice: Array) -> float:
    """A random number from 0 up to, but not including, 1."""
    return below(dice, 1 << 31) / (1 << 31)
