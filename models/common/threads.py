"""Work on several threads. They run side by side inside kernels and libraries, which let go of the GIL."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def on_threads(work: Callable[[Item], Outcome], items: Iterable[Item], threads: int) -> list[Outcome]:
    """The outcomes in the order of the items. An error is raised once all threads have ended."""
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))
