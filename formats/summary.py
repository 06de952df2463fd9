"""A run's scores as one CSV table."""

from pathlib import Path

import pandas as pd

from transitplan.formats.tabular.table_file import write_csv
from transitplan.schemas.score import MEASURES
from transitplan.schemas.store.run_record import RunRecord
from transitplan.schemas.tables.declaration import Column, Table


def summary_frame(record: RunRecord) -> pd.DataFrame:
    """A row for each case: the varied settings, its score, and whether it is on the frontier."""
    best = record.frontier()
    return pd.DataFrame(
        {
            "strategy": name,
            **case.varied,
            **case.score.model_dump(),
            "on_frontier": name in best,
            "failure": case.failure and case.failure.message,
        }
        for name, case in record.cases.items()
    )


def write_summary(record: RunRecord, path: Path) -> None:
    frame = summary_frame(record)
    numeric = {*MEASURES, *frame.select_dtypes(["number", "bool"])}
    columns = tuple(Column(name, "number" if name in numeric else "text", name) for name in frame)
    write_csv(frame.round(4), Table("summary", "The scores of a run.", columns), path)
