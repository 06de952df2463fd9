"""The branches of a flow: one for each case, and within a case one for each period of the day."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field, replace
from typing import TypeVar

from transitplan.schemas.request import Case
from transitplan.schemas.score import Score
from transitplan.schemas.store.chain import Chain
from transitplan.tasks.wiring.dispatcher import Dispatcher, current_dispatcher

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Each is a thread that waits for its task.
MOST_BRANCHES_AT_ONCE = 256


@dataclass
class Branch:
    """How far a branch has come, so that a failure or Ctrl-C loses nothing."""

    names: tuple[str, ...] = ()
    reached: Chain | None = None
    stage: str = "inputs"
    score: Score | None = None
    steps: list[str] = field(default_factory=list)
    """Every artifact that it and its own branches were given."""
    _runs: Counter[tuple[str, tuple[str, ...]]] = field(default_factory=Counter)

    def label(self, task: str) -> str:
        """For the next run of a task."""
        count = self._runs[task, self.names] = self._runs[task, self.names] + 1
        names = [*self.names, *[f"run {count}"] * (count > 1)]
        return f"{task} [{', '.join(names)}]" if names else task


_current: ContextVar[Branch] = ContextVar("branch")


def current_branch() -> Branch:
    return _current.get(None) or Branch()


@contextlib.contextmanager
def labelled_as(name: str) -> Iterator[None]:
    """The tasks within it carry this name too."""
    own = current_branch()
    own.names = (*own.names, name)
    try:
        yield
    finally:
        own.names = own.names[:-1]


@contextlib.contextmanager
def branch(name: str) -> Iterator[None]:
    """For work on the side, whose plan is not the case's own."""
    parent = current_branch()
    token = _current.set(own := Branch((*parent.names, name), steps=parent.steps))
    try:
        yield
    except Exception:
        parent.stage = own.stage
        raise
    finally:
        _current.reset(token)


def side_by_side(work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """On Dask the items are worked on at once, and else in turn."""
    dispatcher = current_dispatcher()
    if dispatcher is None or not dispatcher.is_remote or len(items) < 2:
        return [copy_context().run(work, item) for item in items]

    def counted(item: Item) -> Outcome:
        try:
            return work(item)
        finally:
            _count(dispatcher, -1)

    _count(dispatcher, len(items) - 1)
    with ThreadPoolExecutor(min(len(items), MOST_BRANCHES_AT_ONCE)) as threads:
        futures = [threads.submit(copy_context().run, counted, item) for item in items]
    _count(dispatcher, 1)
    return [future.result() for future in futures]


def each_case(plan: Callable[[Case], object], cases: Sequence[Case], *, labelled: bool = True) -> list[Case]:
    """The cases as far as `plan` takes each. One that fails holds its error and loses no other."""

    def follow(case: Case) -> Case:
        _current.set(own := Branch((case.name,) * labelled, steps=list(case.steps)))
        try:
            plan(case)
        except Exception as error:
            case = replace(case, failed_stage=own.stage, error=error)
        return replace(case, chain=own.reached or case.chain, score=own.score, steps=tuple(own.steps))

    return side_by_side(follow, cases)


def _count(dispatcher: Dispatcher, more: int) -> None:
    with dispatcher.lock:
        dispatcher.branches += more
