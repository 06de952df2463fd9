"""Compiling the later stages' kernels in other processes, while this one is busy with the first.

numba compiles one function at a time in a process. Two that want the same kernel take turns, and the second
finds it on disk.
"""

import contextlib
import gc
import importlib
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence

from transitplan.api.children import child, end_with_parent

# Each takes a few hundred megabytes.
MOST_HELPERS = 3


@contextlib.contextmanager
def compile_ahead(warm_ups: Sequence[str], threads: int) -> Iterator[None]:
    """`warm_ups` names modules with a `warm_up()`, in order of use. Helpers start only if needed."""
    from transitplan.models.common.kernel_cache import on_first_compilation

    with contextlib.ExitStack() as helpers:

        def start_helpers(in_hand: str) -> None:
            others = [name for name in warm_ups if not f"{in_hand}.".startswith(f"{name}.")]
            count = min(threads - 1, len(others), MOST_HELPERS)
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            for number in range(count):
                helpers.enter_context(child(__name__, *others[number::count], **quiet))

        with on_first_compilation(start_helpers):
            yield


if __name__ == "__main__":
    end_with_parent()
    gc.set_threshold(200_000)
    for name in sys.argv[1:]:
        importlib.import_module(name).warm_up()
    os._exit(0)
