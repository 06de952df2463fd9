import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.timetable import BEST_KNOWN, RECORDS
from tests.models.timetable.cases import solve
from transitplan.formats.libraries.pesplib import read_pesplib
from transitplan.formats.libraries.timpasslib import read_timpasslib
from transitplan.schemas.result import Status


def test_toy_2_is_solved_to_its_known_optimum(shared):
    result = solve(read_timpasslib(shared / "data/timpasslib/toy_2").tables, "timepass", 200_000)
    assert (result.status, result.objective) == (Status.OPTIMAL, 19_114)


@pytest.mark.parametrize(
    ("name", "best_known", "margin"),
    [
        ("timpasslib/grid", 48_827, 1.003),
        ("timpasslib/Hamburg", 140_850_920, 1.006),
        ("pesplib/BL1.txt", 6_134_104, 1.03),
    ],
)
def test_a_short_search_nears_the_record_by_an_outside_scorer(shared, tmp_path, name, best_known, margin):
    instance, file = shared / "data" / name, tmp_path / "Timetable.csv"
    scenario = read_timpasslib(instance) if instance.is_dir() else read_pesplib(instance)
    result = solve(scenario.tables, "timepass", 60_000)
    result.tables["timetable"].to_csv(file, sep=";", header=False, index=False)
    score = float(subprocess.check_output([sys.executable, shared / "tools/score-timetable", instance, file]))
    assert 0 < result.bound < result.objective == score <= margin * best_known


@pytest.mark.parametrize("record", sorted(RECORDS.glob("*.csv")), ids=lambda record: record.stem)
def test_a_kept_record_beats_the_best_known_value_by_an_outside_scorer(shared, record):
    name = next(name for name in BEST_KNOWN if Path(name).stem == record.stem)
    scorer = shared / "tools/score-timetable"
    assert (
        float(subprocess.check_output([sys.executable, scorer, shared / "data" / name, record]))
        < BEST_KNOWN[name]
    )
