from datetime import timedelta

import openpyxl

from tests.formats.export.plans import metro_with_services, planned, timetabled, with_stops
from transitplan.api.service_day import with_service_day
from transitplan.formats.export import xlsx


def write(plan, path):
    return xlsx.write(with_service_day(plan)[0], path)


def test_names_that_look_like_formulas_stay_text(tmp_path):
    plan = with_stops(timetabled({"ABCD": 1}), name=["=1+1", "+a/b", "-c", "@d"])
    write(plan, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Lines", "Blocks", "Line ABCD to @d", "Line ABCD to =1+1"]
    assert [cell.value for cell in book.worksheets[3][1]] == ["vehicle", "=1+1", "+a/b", "-c", "@d"]
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_a_printed_timetable_has_a_row_for_each_trip_and_blanks_where_it_does_not_stop(tmp_path):
    write(metro_with_services(), tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Line ABCD to A"]
    trips = [row[1:] for row in sheet.values]
    assert trips[0] == tuple("DCBA")
    assert (timedelta(minutes=432), timedelta(minutes=442), None, timedelta(minutes=462)) in trips


def test_a_plan_without_a_timetable_still_lists_its_lines(tmp_path):
    notes = write(planned({"ABC": 5}), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert ("cost", 1234.5) in book["Summary"].values
    assert list(book["Lines"].values)[1] == ("ABC", "bus", 5, 100, 3.33, 8, False, "A - B - C")
    assert "no timetable" in notes[0]
