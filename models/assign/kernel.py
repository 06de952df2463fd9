"""How this stage's inner loops are compiled."""

from numba import njit

# They allocate nothing, so reference counting is off: it would touch every array of a tuple at every call.
kernel = njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
inlined = njit(
    forceinline=True, error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True
)
