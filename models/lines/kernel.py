"""How this stage's kernels are compiled."""

from numba import njit

# They allocate nothing, and counting references to their arrays would take most of their time.
kernel = njit(cache=True, nogil=True, _nrt=False, no_cfunc_wrapper=True)
inner = njit(_nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, error_model="numpy")
