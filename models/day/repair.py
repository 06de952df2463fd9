"""Holding the day to its fleet, which the joins can exceed although every period keeps to it."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from transitplan.models.blocks.count import Peak
from transitplan.models.blocks.network import Runs
from transitplan.models.blocks.shifts import saving_shifts
from transitplan.models.blocks.turns import Ints
from transitplan.models.common.deadline import Deadline
from transitplan.models.day.balance import Balance, Move
from transitplan.models.day.draft import KEPT, Draft
from transitplan.models.day.stream import BUNCH_SHARE, TOLERANCE_MINUTES

MOST_CUTS_TRIED = 20
# Gentler repairs may only put a shortage off, so after this many of them trips are dropped.
MOST_GENTLE_REPAIRS = 150


class Shortage(NamedTuple):
    """The trips up to the first moment at which there are too few vehicles."""

    moment: float
    runs: Runs
    streams: Ints
    peak: Peak


def hold_to_fleet(balance: Balance, vehicles: int, deadline: Deadline) -> None:
    """Mends shortages in order of time. It ends early if only promised trips could give way."""
    repairs = 0
    while shortage := _first_shortage(balance.draft, vehicles):
        gentle = (repairs := repairs + 1) <= MOST_GENTLE_REPAIRS and (
            _shift(balance, shortage, deadline, widen_gaps=False)
            or _move_cut(balance, shortage)
            or _shift(balance, shortage, deadline, widen_gaps=True)
        )
        if not gentle and not _drop(balance, shortage):
            return


def _first_shortage(draft: Draft, vehicles: int) -> Shortage | None:
    times, models, streams = draft.departures()
    runs = draft.runs(times, models)
    if draft.fleet.peak(runs).vehicles <= vehicles:
        return None
    moment = times[
        bisect_left(
            times, True, key=lambda time: draft.fleet.peak(runs.take(times <= time)).vehicles > vehicles
        )
    ]
    runs = runs.take(times <= moment)
    return Shortage(moment, runs, streams[times <= moment], draft.fleet.peak(runs))


def _edit(balance: Balance, shortage: Shortage, run: int, shift: float | None) -> Move | None:
    if (number := shortage.streams[run]) == KEPT:
        return None
    stream, time = balance.draft.streams[number], shortage.runs.start[run]
    unedited = next(
        (trip.time for trip in stream.unedited if trip.time + (stream.edits.get(trip.time) or 0) == time),
        time,
    )
    if shift is not None and unedited in stream.edits:
        return None
    edited = stream.with_edit(unedited, shift)
    if shift is None and len(edited.times) == len(stream.times):
        return None
    return balance.move_to(number, edited) if edited.keeps_its_span else None


def _shift(balance: Balance, shortage: Shortage, deadline: Deadline, *, widen_gaps: bool) -> bool:
    def allowed(run: int, minutes: float) -> bool:
        if not (move := _edit(balance, shortage, run, minutes)):
            return False
        times = balance.draft.streams[move.number].times
        at = int(times.searchsorted(shortage.runs.start[run]))
        near = slice(max(at - 2, 0), at + 3)
        before, after = np.diff(times[near]), np.diff(move.stream.times[near])
        if not len(before):
            return True
        own = slice(max(at - 1, 0), at + 2)
        evenly = np.diff(move.stream.times[own]).max() <= np.diff(times[own]).max() + TOLERANCE_MINUTES
        return after.min() >= min(before.min(), BUNCH_SHARE * before.max()) and (evenly or widen_gaps)

    shift = next(saving_shifts(balance.draft.fleet, shortage.runs, deadline, allowed), None)
    if move := shift and _edit(balance, shortage, *shift):
        balance.make(move)
    return bool(move)


def _move_cut(balance: Balance, shortage: Shortage) -> bool:
    critical = shortage.peak.critical & (shortage.streams != KEPT)
    moves = [
        move
        for number in np.unique(shortage.streams[critical])
        for move in balance.cut_moves(number)
        if balance.affords(move)
        and not np.isin(shortage.runs.start[critical & (shortage.streams == number)], move.stream.times).all()
    ]
    moves.sort(key=lambda move: move.waiting)
    return any(
        balance.try_out(move, shortage.peak.vehicles - 1, shortage.moment) for move in moves[:MOST_CUTS_TRIED]
    )


def _drop(balance: Balance, shortage: Shortage) -> bool:
    moves = [
        move
        for run in np.flatnonzero(shortage.peak.critical).tolist()
        if (move := _edit(balance, shortage, run, None))
    ]
    if moves:
        balance.make(min(moves, key=lambda move: move.waiting))
    return bool(moves)
