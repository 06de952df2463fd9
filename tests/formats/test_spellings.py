"""Dates, times, flags and quotation marks as other programs write them."""

import datetime

import pandas as pd
import pytest

from tests.formats.refusals import faults_of
from transitplan.formats.tabular.clocks import clock_minutes
from transitplan.formats.tabular.dates import dates
from transitplan.formats.tabular.grid_csv import csv_grid
from transitplan.formats.tabular.table_file import read_table
from transitplan.schemas.tables.scenario import LINKS

MARCH_18 = (
    "2026-03-18|2026/3/18|2026.03.18|20260318|20260318.0|3/18/2026|18/03/2026|3/18/26|18-03-2026|18.03.2026|"
    "18.3.26|18. 3. 2026|18 Mar 2026|18-MAR-26|18MAR2026|March 18, 2026|Wednesday, March 18th, 2026|"
    "18. März 2026|mercredi 18 mars 2026|18 de marzo de 2026|2026-Mar-18|2026年3月18日|46099|46099.0|"
    "2026-03-18 00:00:00"
)


def test_every_spelling_of_a_date_gives_the_same_day():
    for cell in MARCH_18.split("|"):
        assert dates(pd.Series([cell]), "file").item() == datetime.date(2026, 3, 18), cell


def test_one_clear_date_settles_the_order_of_the_others():
    assert dates(pd.Series(["03/04/2026", "03/18/2026"]), "file")[0] == datetime.date(2026, 3, 4)
    assert "month first" in faults_of(dates, pd.Series(["03/04/2026"]), "file")[0].problem
    assert "not a date" in faults_of(dates, pd.Series(["2026-02-30"]), "file")[0].problem


@pytest.mark.parametrize("cell", ["7:05 p. m.", "7:05p", "7:05\u202fPM", "19:05 Uhr", "0 days 19:05:00"])
def test_an_evening_time_is_read_with_its_words(cell):
    assert clock_minutes(cell) == 19 * 60 + 5


def test_a_flag_may_be_saved_with_decimals(tmp_path):
    rows = "".join(f"A;B;1;{flag}\n" for flag in ("1.0", "1,0", "1.00", "0.0", "0,00"))
    (tmp_path / "links.csv").write_text("from_stop;to_stop;minutes;one_way\n" + rows)
    assert list(read_table(tmp_path / "links.csv", LINKS)["one_way"]) == [True, True, True, False, False]


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ('"Cedar "Old" Cross"', 'Cedar "Old" Cross'),
        ('"Dune "Road""', 'Dune "Road"'),
        ('""Old" Cross"', '"Old" Cross'),
        ('"Old" Cross', '"Old" Cross'),
        ('"Cedar "Old", North"', 'Cedar "Old", North'),
        (r'"Cedar \"Old\" Cross"', 'Cedar "Old" Cross'),
        ('"5" Street"', '5" Street'),
        ('Cedar "Old" Cross', 'Cedar "Old" Cross'),
        ('"Cedar ""Old"", North"', 'Cedar "Old", North'),
    ],
)
def test_quotation_marks_inside_a_name_are_kept(written, name):
    cells = csv_grid(f'id,name,again,lat\n"A",{written},{written},"4,5"\nB,x,y,6', "file", ()).cells
    assert cells.loc[2:].to_numpy().tolist() == [["A", name, name, "4,5"], ["B", "x", "y", "6"]]
