"""Gurobi's environment. Each one takes a licence token or a cloud machine, so a process opens only one."""

import atexit
import contextlib
import os
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import gurobipy
from gurobipy import GRB

from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import Fault, InputError

BUNDLED_LICENCE_VARIABLES = 2000
POLL_SECONDS = 0.05
# Where Gurobi looks for a licence, beside the home and the current folder.
SHARED_FOLDERS = ("/opt", "/Library", "C:/")

# An environment is not safe for two threads at once.
_in_use = threading.Lock()
_opened: list[Any] = []


@contextlib.contextmanager
def environment(deadline: Deadline) -> Iterator[Any | None]:
    """The environment, for this thread alone; None if time runs out while another has it."""
    while not _in_use.acquire(timeout=POLL_SECONDS):
        if deadline():
            yield None
            return
    try:
        if not _opened:
            _opened.append(gurobipy.Env(params={"OutputFlag": 0}))
        yield _opened[0]
    finally:
        _in_use.release()


@atexit.register
def release() -> None:
    """Gives the token or the machine back, unless a solve still runs."""
    if _in_use.acquire(blocking=False):
        try:
            while _opened:
                _opened.pop().dispose()
        finally:
            _in_use.release()


@cache
def has_own_licence() -> bool:
    """The licence that comes with gurobipy is for evaluation only, and is known by its size limit."""
    try:
        with environment(Deadline()) as env, gurobipy.Model(env=env) as model:
            model.addMVar(BUNDLED_LICENCE_VARIABLES + 1)
            model.optimize()
    except gurobipy.GurobiError as error:
        bundled_has_expired = error.errno == GRB.Error.NO_LICENSE and not _has_licence_file()
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED or bundled_has_expired:
            return False
        remedy = "Renew it or free a token; or go on without it: --solver highs, or search.solver: highs."
        raise InputError(Fault(f"your Gurobi licence cannot be used: {error.message}", remedy)) from None
    return True


def _has_licence_file() -> bool:
    folders = [Path(), Path("~").expanduser()]
    folders += [folder for shared in SHARED_FOLDERS for folder in Path(shared).glob("gurobi*")]
    return bool(os.environ.get("GRB_LICENSE_FILE")) or any((f / "gurobi.lic").is_file() for f in folders)
