"""Star inequalities, which make a relaxation pay for every line that it opens.

A set of lines must run the trips that another set needs, unless that one has an open line of its own. Over
a sequence of ever needier sets, each step up in need is so met by the first set's trips or by such a line.
"""

import numpy as np
from scipy import sparse

from transitplan.models.lines.cover.search import Rows
from transitplan.models.solver.program import Floats

BROKEN = 0.02
MOST_STARS = 100


def broken_stars(sets: Rows, runs: Floats, trips: Floats, most_trips: int) -> Rows:
    """The most broken rows, over the lines' `runs` and then their `trips`."""
    neediest_first = np.argsort(-sets.needed, kind="stable")[: np.count_nonzero(sets.needed)]
    members, needed = sets.matrix[neediest_first], sets.needed[neediest_first]
    if not len(needed):
        return Rows(sparse.csr_array((0, 2 * len(runs))), needed)
    inside = members[:, runs > 0].toarray()
    own_lines = (inside == 0) * runs[runs > 0] @ inside.T
    # At each level of need, the set that has fewest lines of its own; a whole line is as good as none.
    fewest = np.minimum.accumulate(own_lines, axis=1).clip(max=1)
    lacking = (1 - fewest) @ -np.diff(needed, append=0) - members @ trips
    _, distinct = np.unique(-lacking.round(9), return_index=True)
    rows, tops, most_relief = [], [], most_trips * members.max()  # a line may pass a link twice
    for base in distinct[lacking[distinct] > BROKEN][:MOST_STARS]:
        steps = np.flatnonzero(np.diff(fewest[base], prepend=1) < 0)
        first = members[[base]].toarray()[0]
        relief = -np.diff(needed[steps], append=0) @ members[steps] * (first == 0)
        rows.append(np.append(np.minimum(relief, most_relief), first))
        tops.append(needed[steps[0]])
    return Rows(sparse.csr_array(np.reshape(rows, (-1, 2 * len(runs)))), np.array(tops))
