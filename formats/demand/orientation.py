"""Whether a matrix's rows are origins or destinations, by the labels around it."""

import re
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from transitplan.formats.demand import words
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.words import ends_named, says, says_only, words_of
from transitplan.schemas.errors import Fault, InputError

ROWS, COLUMNS = "rows", "columns"
AXES = dict.fromkeys(["row", "rows", "down", "side", "zeile", "zeilen", "fila", "filas"], ROWS)
AXES |= dict.fromkeys(["column", "columns", "col", "cols", "across", "top", "spalte", "spalten"], COLUMNS)
ARROWS = {r"[↓⇓⬇▼]": " down ", r"[→⇒➡►▶]|[-=]*>": " across "}
OF_A_LABEL = words.EITHER_END | words.PLACE | words.TOTAL | frozenset(AXES)
CLEAR_ENDS = words.ORIGIN | words.DESTINATION | words.ENTRY | words.EXIT | {"boarding", "alighting"}
OF_A_SENTENCE = OF_A_LABEL | words.COUNT | words.OF_COUNTS | frozenset(words.DAYS)
OF_A_SENTENCE |= frozenset(["are", "is", "the", "and", "show", "along", "matrix", "note", "each", "a", "an"])


class Weight(IntEnum):
    DOUBT = 0  # a text that is not understood, but speaks against origins in the rows
    HINT = 1
    LABEL = 2


class Clue(NamedTuple):
    label: str
    rows_are_destinations: bool
    weight: Weight = Weight.LABEL


def clues_in(labels: Iterable[str], axis: str | None, weight: Weight = Weight.LABEL) -> list[Clue]:
    """`axis` is what the labels stand beside. A label may also say itself which it means."""
    clues = []
    for label in labels:
        text = label
        for arrow, word in ARROWS.items():
            text = re.sub(arrow, word, text)
        ends, axes = ends_named(text), [AXES[word] for word in words_of(text) if word in AXES]
        # In "From → To" the arrow points along the journey.
        is_stated = bool(axes) and (len(axes) >= len(ends) or text == label)
        if ends and is_stated and says_only(text, OF_A_SENTENCE):
            clues.append(Clue(label, (ends[0] == "destination") == (axes[0] == ROWS)))
        elif ends and axis and says_only(text, OF_A_LABEL | words.COUNT) and (len(ends) == 1 or axis == ROWS):
            is_turned = (ends[0] == "destination") == (axis == ROWS)
            clues.append(Clue(label, is_turned, weight if len(ends) == 1 else Weight.HINT))
    return clues


def doubts_in(texts: Iterable[str], axis: str) -> list[Clue]:
    against = ["destination" if axis == ROWS else "origin"]
    return [
        Clue(text, True, Weight.DOUBT)
        for text in texts
        if says(text, CLEAR_ENDS) and ends_named(text) == against
    ]


def rows_are_destinations(clues: list[Clue], file: str, reading: Reading) -> bool:
    weight = max((clue.weight for clue in clues), default=Weight.LABEL)
    clues = [clue for clue in clues if clue.weight == weight][: None if weight == Weight.LABEL else 1]
    asked, said = reading.source.rows_are_destinations, {clue.rows_are_destinations for clue in clues}
    labels = " and ".join(dict.fromkeys(repr(clue.label) for clue in clues))
    if asked is None and (len(said) > 1 or weight == Weight.DOUBT):
        problem = f"the labels {labels} contradict each other"
        problem = problem if len(said) > 1 else f"{labels} may mean that the rows are destinations"
        remedy = "Say what the rows are with --rows-are-origins or --rows-are-destinations."
        raise InputError(Fault(problem, remedy, file))
    chosen = any(said) if asked is None else asked
    if len(said) == 1 and weight != Weight.DOUBT:
        why = f"{'as' if chosen in said else 'AGAINST what is'} labelled: {labels}"
    else:
        why = "as --rows-are-destinations is not given" if asked is None else "as asked"
    reading.notes.append(f"{file}: the rows are read as {'destinations' if chosen else 'origins'}, {why}.")
    return chosen
