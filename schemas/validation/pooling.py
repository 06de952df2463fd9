"""Many small tables as one suite.

An expectation costs as much on ten rows as on ten thousand, so columns under the same rule are joined into
one. This only tells whether all is well: where it is not, each table is validated by itself.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from transitplan.schemas.validation import engine, helper
from transitplan.schemas.validation.suite import Rule

MOST_ROWS = 20_000
KEYS = "keys"


def all_keep_their_rules(tables: Sequence[tuple[pd.DataFrame, Sequence[Rule]]]) -> bool:
    alike: dict[str, list[pd.Series]] = defaultdict(list)
    expected: dict[str, engine.Expected] = {}
    keys: list[int] = []
    for frame, rules in tables:
        for rule in rules if len(frame) else ():
            if rule.is_about_key:
                numbers = frame.groupby(list(rule.columns), dropna=False, sort=False).ngroup()
                keys += (numbers + len(keys)).tolist()
            else:
                column = frame[rule.columns[0]]
                name = f"{rule.expectation} {rule.arguments} {column.dtype}"
                alike[name].append(column.drop_duplicates())
                expected[name] = rule.expectation, {"column": name, **rule.arguments}
    if not alike and not keys:
        return True
    joined = {name: pd.concat(columns).array for name, columns in alike.items()}
    rows = max([len(keys), *map(len, joined.values())])
    # Short columns are filled up with their own values again, and the keys with new ones.
    filled = {name: values.take(np.arange(rows) % len(values)) for name, values in joined.items()}
    pooled = pd.DataFrame(filled | {KEYS: [*keys, *range(len(keys), rows)]})
    expected[KEYS] = "ExpectColumnValuesToBeUnique", {"column": KEYS}
    return helper.call(engine.all_hold, pooled, list(expected.values()))
