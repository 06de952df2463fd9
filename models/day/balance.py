"""Holding the day to its hours, by moving the cuts at which a line changes from one period to the next."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.blocks.turns import Floats
from transitplan.models.day.draft import Draft
from transitplan.models.day.means import ALWAYS, Budget
from transitplan.models.day.stream import Stream

# Whoever would wait longer than this finds another way.
PATIENCE_MINUTES = 45
# Exports round times to the second.
MARGIN_HOURS = 1e-4


class Move(NamedTuple):
    number: int  # of the stream that it replaces
    stream: Stream
    hours: Floats  # more, in the window of each budget
    waiting: float  # more


class Balance:
    """`riders` are the boardings of each line in the busiest period, and weigh the waiting for it."""

    def __init__(self, draft: Draft, budgets: Sequence[Budget], riders: pd.Series) -> None:
        self.draft, self.budgets, self._riders = draft, budgets, riders
        self._windows = np.array([ALWAYS, *(budget.window for budget in budgets)]).T[:, :, None]
        self._set_out = np.concatenate([[0], draft.outline.profile.passengers.cumsum()])
        kept = draft.models.iloc[draft.kept]
        used = sum(
            map(self._hours_of, draft.streams), self._hours(kept["start"].to_numpy(), kept["end"].to_numpy())
        )
        # The first entry is of all hours, and has no budget.
        self.left = np.array([np.inf, *(budget.hours - MARGIN_HOURS for budget in budgets)]) - used

    def save(self) -> None:
        """Until every budget holds. Single trips are dropped only once no cut can move."""
        for propose in (self.cut_moves, self._drops):
            moves = {
                number: list(propose(number))
                for number in range(len(self.draft.streams))
                if (self.left < 0).any()
            }
            while saving := [
                move
                for own in moves.values()
                for move in own
                if move.hours[0] < 0 and move.hours[self.left < 0].sum() < -MARGIN_HOURS
            ]:
                self.make(
                    best := min(saving, key=lambda move: move.waiting / -move.hours[self.left < 0].sum())
                )
                moves[best.number] = list(propose(best.number))

    def spend(self, vehicles: int) -> None:
        """What is left of the day's hours, where it saves most waiting and needs no further vehicle."""
        if not any(budget.window == ALWAYS for budget in self.budgets):
            return
        moves = [move for number in range(len(self.draft.streams)) for move in self.cut_moves(number)]
        while moves := [move for move in moves if move.hours[0] > 0 > move.waiting and self.affords(move)]:
            moves.sort(key=lambda move: -move.waiting / move.hours[0])
            if self.try_out(best := moves.pop(), vehicles):
                moves = [
                    *(move for move in moves if move.number != best.number),
                    *self.cut_moves(best.number),
                ]

    def affords(self, move: Move) -> bool:
        return bool((move.hours <= np.maximum(self.left, 0)).all())

    def make(self, move: Move) -> None:
        self.draft.streams[move.number], self.left = move.stream, self.left - move.hours

    def try_out(self, move: Move, vehicles: int, until: float = np.inf) -> bool:
        """Makes the move if the trips that have left by then can do with so many vehicles."""
        before = self.draft.streams[move.number], self.left
        self.make(move)
        if not (fits := self.draft.vehicles(until) <= vehicles):
            self.draft.streams[move.number], self.left = before
        return fits

    def move_to(self, number: int, stream: Stream) -> Move:
        before = self.draft.streams[number]
        return Move(
            number,
            stream,
            self._hours_of(stream) - self._hours_of(before),
            self._waiting(stream) - self._waiting(before),
        )

    def cut_moves(self, number: int) -> Iterator[Move]:
        """Each cut, earlier and later by as little as changes the number of trips."""
        stream = self.draft.streams[number]
        sides = [None, *stream.rhythms, None]
        for at, cut in enumerate(stream.cuts):
            counts = [len(rhythm.minutes) if rhythm else 0 for rhythm in sides[at : at + 2]]
            if counts[0] == counts[1]:
                continue
            step, room = (
                next(filter(None, sides[at : at + 2])).cycle / max(counts),
                self.draft.room_for_cut(stream, at),
            )
            for times in (np.arange(cut - step, room.start, -step), np.arange(cut + step, room.end, step)):
                moved = (stream.with_cut(at, time) for time in times)
                found = next((other for other in moved if len(other.times) != len(stream.times)), None)
                if found and found.keeps_its_span:
                    yield self.move_to(number, found)

    def _drops(self, number: int) -> Iterator[Move]:
        stream = self.draft.streams[number]
        for trip in stream.unedited:
            if (
                trip.time not in stream.edits
                and (without := stream.with_edit(trip.time, None)).keeps_its_span
            ):
                yield self.move_to(number, without)

    def _hours_of(self, stream: Stream) -> Floats:
        return self._hours(stream.times, stream.times + self.draft.minutes(stream))

    def _hours(self, start: Floats, end: Floats) -> Floats:
        return (np.clip(end, *self._windows) - np.clip(start, *self._windows)).sum(axis=1) / 60

    def _waiting(self, stream: Stream) -> float:
        """An estimate for ranking moves: the line's riders all wait for it, as long as they have patience."""
        times = np.concatenate([[0], stream.times + self.draft.minutes(stream) / 2, [len(self._set_out)]])
        passengers = np.diff(np.interp(times, np.arange(len(self._set_out)), self._set_out))
        gaps = np.diff(times).clip(min=MARGIN_HOURS)
        patient = np.minimum(gaps, PATIENCE_MINUTES)
        return float(self._riders.get(stream.line_id, 0) * passengers @ (patient - patient**2 / (2 * gaps)))
