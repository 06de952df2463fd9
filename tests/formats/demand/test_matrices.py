import datetime

import h5py
import numpy as np
import openpyxl
import pytest

from tests.formats.refusals import faults_of

BODY = "A,0,5,60\nB,4,0,7\nE,30,8,0\n"
BY_ROWS = {"AB": 5, "AE": 60, "BA": 4, "BE": 7, "EA": 30, "EB": 8}
BY_COLUMNS = {pair[::-1]: count for pair, count in BY_ROWS.items()}
TURNED = {
    "above and beside": ",,Origin,,\n,,A,B,E\nDestination,A,,5,60\n,B,4,,7\n,E,30,8,\n",
    "only above": ",,Entry station,\n,A,B,E\n" + BODY,
    "with the word for passengers": ",Trips from:,,\n,A,B,E\n" + BODY,
    "only beside": ",,A,B,E\n,A,,5,60\nTo,B,4,,7\n,E,30,8,\n",
    "pivot table": "Sum of trips,origin_stop,,\nRow Labels,A,B,E\n" + BODY,
    "pandas": "origin,A,B,E\ndestination,,,\n" + BODY,
    "arrows": "From → To ↓,A,B,E\n" + BODY,
    "corner that points along the top": "Origin ->,A,B,E\n" + BODY,
    "title": "Rows are destinations and columns are origins\n,A,B,E\n" + BODY,
    "footnote": ",A,B,E\n" + BODY + "\nColumns: boarding stop\n",
    "totals": ",A,B,E,Exits\nA,0,5,60,65\nB,4,0,7,11\nE,30,8,0,38\nEntries,34,13,67,114\n",
}
STRAIGHT = {
    "title": "Origin-destination matrix\n,A,B,E\n" + BODY,
    "arrow along the journey": "From → To,A,B,E\n" + BODY,
    "destinations above": ",Destination,,\nOrigin,A,B,E\n" + BODY,
    "x on the diagonal": ",A,B,E\nA,x,5,60\nB,4,X,7\nE,30,8,n/a\n",
    "table after a gap": "from \\ to,A,B,E,Total,,,\nA,0,5,60,65,,,\nB,4,0,7,11,,Centre,Outskirts\n"
    "E,30,8,0,38,,76,38\nTotal,34,13,67,114,,,\n",
    "headed side table": ",A,B,E,,Area,Trips,Share,Rank\nA,0,5,60,,North,76,67%,1\nB,4,0,7,,South,38,33%,2\n"
    "E,30,8,0,,,,,\n,,,,,Both,114,,\n",
    "table right after the total": ",A,B,E,Total,Share\nA,0,5,60,65,57%\nB,4,0,7,11,10%\nE,30,8,0,38,33%\n",
    "table below": ",A,B,E\n" + BODY + "\nArea,Trips\nCentre,76\nOutskirts,38\n",
    "empty columns before": ",,,,A,B,E\n" + "".join(f",,,{row}\n" for row in BODY.split()),
    "x between ids and names": ",A,B,E\nStop A,x,5,60\nStop B,4,x,7\nStop E,30,8,x\n",
    "empty lines": (",A,B,E\n" + BODY).replace("\n", "\n\n"),
}


@pytest.mark.parametrize("form", TURNED)
def test_labels_anywhere_around_a_matrix_say_that_its_rows_are_destinations(read, form):
    assert read(TURNED[form]) == BY_COLUMNS


@pytest.mark.parametrize("form", STRAIGHT)
def test_what_stands_around_a_matrix_changes_no_passenger(read, form):
    assert read(STRAIGHT[form]) == BY_ROWS


def test_a_side_table_is_noted(read, notes):
    read(STRAIGHT["table after a gap"])
    assert "beside or below the matrix are not read" in " ".join(notes)


def test_labels_that_contradict_each_other_need_the_option(read):
    text = ",Origin,,\nOrigin,A,B,E\n" + BODY
    assert "--rows-are-destinations" in faults_of(read, text)[0].remedy
    assert read(text, rows_are_destinations=True) == BY_COLUMNS


def test_a_label_that_may_turn_the_matrix_is_not_passed_over(read):
    text = ",Origin as the survey found it,,\n,A,B,E\n" + BODY
    assert "may mean that the rows are destinations" in faults_of(read, text)[0].problem
    assert read(text, rows_are_destinations=False) == BY_ROWS


def test_pairs_of_numbered_stops_under_unknown_headers_are_no_matrix(read):
    assert "The headers are: p, q, r" in faults_of(read, "p,q,r\n1,2,5\n2,3,1\n3,1,2\n1,3,2\n")[0].remedy
    assert read("0,1,2\n1,0,5\n2,4,0\n") == {"12": 5, "21": 4}


def test_stops_called_o_and_d_make_no_table_of_pairs(read):
    assert read("stop,O,D\nO,0,5\nD,7,0\n") == {"OD": 5, "DO": 7}


def test_two_matrices_side_by_side_are_not_added(read):
    assert "second column" in faults_of(read, ",A,B,,,A,B\nA,0,5,,A,0,1\nB,7,0,,B,2,0\n")[0].problem


def write_sheets(path, *names):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for count, name in enumerate(names, start=1):
        sheet = book.create_sheet(name)
        for row in ([None, "A", "B"], ["A", 0, count], ["B", 0, 0]):
            sheet.append(row)
    book.save(path)


def test_a_sheet_is_chosen_by_its_kind_of_day_and_else_by_the_user(read, tmp_path):
    write_sheets(tmp_path / "demand", "Sunday OD", "Avg Weekday OD", "Total")
    assert (read(None), read(None, day=datetime.date(2026, 3, 22))) == ({"AB": 2}, {"AB": 1})
    write_sheets(tmp_path / "demand", "2024", "2025")
    assert "--sheet: '2024', '2025'" in faults_of(read, None)[0].remedy
    assert read(None, sheet="2025") == {"AB": 2}


@pytest.fixture
def read_omx(read, tmp_path):
    """Each lookup is its labels, or those and its DIM."""

    def passengers(lookups, cells=((0, 0, 0), (0, 0, 0), (100, 0, 0)), attributes=(), **options):
        with h5py.File(tmp_path / "demand", "w") as file:
            file.create_dataset("data/trips", data=cells).attrs.update(attributes)
            for name, lookup in lookups.items():
                labels, *dimension = lookup if isinstance(lookup, tuple) else (lookup,)
                file[f"lookup/{name}"] = labels
                file[f"lookup/{name}"].attrs.update(zip(["DIM"], dimension, strict=False))
        return read(None, **options)

    return passengers


@pytest.mark.parametrize(
    ("lookups", "pair"),
    [
        ({"a": ([2, 3, 1], 1), "b": ([1, 2, 3], 0)}, "32"),
        ({"a": ([2.0, 3.0, 1.0], [1.0]), "b": ([1, 2, 3], b"0")}, "32"),
        ({"a": ([2, 3, 1], 1), "both": [1, 2, 3]}, "32"),
        ({"destinations": [2, 3, 1], "origins": [1, 2, 3]}, "32"),
        ({"cols": [2, 3, 1], "rows": [1, 2, 3]}, "32"),
        ({"origins": ([2, 3, 1], 1), "destinations": ([1, 2, 3], 0)}, "23"),
        ({"index": [1, 2, 3], "stop_id": [3, 1, 2]}, "23"),
        ({"ids": [b"A", b"B", b"E"], "names": ["Stop A", "Stop B", "Stop E"], "district": [1, 1, 1]}, "EA"),
        ({"ids": [[1], [2], [3]]}, "31"),
    ],
)
def test_an_omx_file_s_lookups_name_its_rows_and_columns(read_omx, lookups, pair):
    assert read_omx(lookups) == {pair: 100}


def test_lookups_that_disagree_are_named_by_the_user(read_omx):
    lookups = {"first": [1, 2, 3], "second": [2, 3, 1]}
    assert "--columns origin=NAME" in faults_of(read_omx, lookups)[0].remedy
    assert read_omx(lookups, columns={"origin": "first", "destination": "second"}) == {"32": 100}
    assert "no lookup for its columns" in faults_of(read_omx, {"a": ([1, 2, 3], 0)})[0].problem


def test_an_oblong_omx_matrix_has_a_lookup_of_each_length(read_omx):
    assert read_omx({"a": [1, 2, 3], "b": [3, 1]}, cells=[[0, 9, 0], [0, 0, 0]]) == {"32": 9}


@pytest.mark.parametrize(
    ("cell", "marker"),
    [(99999, 99999.0), (-1, [-1]), (-1, b"-1"), (np.float32(1e20), 1e20), (np.nan, np.nan)],
)
def test_omx_cells_with_the_marker_are_empty(read_omx, cell, marker):
    cells = np.array([[cell, 10], [0, cell]], type(cell))
    assert read_omx({"stop": [1, 2]}, cells, {"NA": marker}) == {"12": 10}
