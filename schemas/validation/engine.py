"""The one place that calls Great Expectations."""

import os
import threading
from collections.abc import Sequence
from typing import Any

import pandas as pd

# The name of an expectation's class, and its arguments.
Expected = tuple[str, dict[str, Any]]

# The library keeps the current context in a global, and gives wrong answers when threads share it.
_one_at_a_time = threading.Lock()


def library() -> Any:
    """Imported only now, because it takes seconds, and a run that reuses everything needs none of it."""
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    import great_expectations

    return great_expectations


def all_hold(frame: pd.DataFrame, expected: Sequence[Expected]) -> bool:
    with _one_at_a_time:
        batch = _batch(frame)
        suite = library().ExpectationSuite("table", list(map(_expectation, expected)))
        return bool(batch.validate(suite, result_format="BOOLEAN_ONLY").success)


def unexpected_rows(frame: pd.DataFrame, expected: Sequence[Expected]) -> list[list[int]]:
    """For each expectation, the positions of the rows that break it."""
    with _one_at_a_time:
        batch = _batch(frame)
        results = [batch.validate(_expectation(each), result_format="COMPLETE") for each in expected]
    return [[] if found.success else found.result["unexpected_index_list"] for found in results]


def _batch(frame: pd.DataFrame) -> Any:
    gx = library()
    from great_expectations.data_context.types import base as config

    project = config.DataContextConfig(
        store_backend_defaults=config.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=config.ProgressBarsConfig(globally=False),
    )
    source = gx.get_context(project, mode="ephemeral").data_sources.add_pandas("plan")
    whole = source.add_dataframe_asset("table").add_batch_definition_whole_dataframe("whole")
    return whole.get_batch({"dataframe": frame.reset_index(drop=True)})


def _expectation(expected: Expected) -> Any:
    kind, arguments = expected
    return getattr(library().expectations, kind)(**arguments)
