import pytest

from transitplan.formats.libraries.timpasslib import (
    is_timpasslib,
    read_timetable,
    read_timpasslib,
    write_timetable,
)
from transitplan.schemas.errors import InputError
from transitplan.schemas.tables.timetable import TIMETABLE

FILES = {
    "Config.csv": "# config_key; value\nptn_name; tiny\nperiod_length; 20;\nean_change_penalty; 3\n",
    "Events.csv": '1; "departure"; 7; 1; >; 1\n2; "arrival"; 8; 1; <; 2 # the end\n',
    "Activities.csv": '# comment\n1; "drive"; 1; 2; 4.0; 6; 17.5\n\n2; "Crossing"; 2; 1; 0; 19\n',
    "OD.csv": "7; 8; 2.5\n7.0; 8; 1\n7; 7; 4\n9; 8; 0\n",
}


def instance(folder, encoding="utf-8", **changed):
    for name, text in FILES.items():
        (folder / name).write_text(changed.get(name.removesuffix(".csv"), text), encoding=encoding)
    return folder


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_comments_decimals_extra_columns_and_other_activity_types_load(tmp_path, encoding):
    assert not is_timpasslib(tmp_path)
    assert is_timpasslib(instance(tmp_path, encoding))
    rows = {name: table.to_numpy().tolist() for name, table in read_timpasslib(tmp_path).tables.items()}
    assert rows["clock"] == [[20, 1, 3]]
    assert [event[:6] for event in rows["events"]] == [
        [1, "departure", "7", "1", 0, 1],
        [2, "arrival", "8", "1", 1, 2],
    ]
    assert rows["activities"] == [[1, "drive", 1, 2, 4, 6, 0], [2, "crossing", 2, 1, 0, 19, 0]]
    assert rows["routed_demand"] == [["7", "8", 3.5, 0]]
    assert [stop[0] for stop in rows["stops"]] == ["7", "8", "9"]


@pytest.mark.parametrize("separator", [",", "\t"])
def test_files_saved_by_a_spreadsheet_read_the_same(tmp_path, separator):
    clean = read_timpasslib(instance(tmp_path)).tables
    changed = {name.removesuffix(".csv"): text.replace(";", separator) for name, text in FILES.items()}
    saved = read_timpasslib(instance(tmp_path, **changed)).tables
    assert all(saved[name].equals(table) for name, table in clean.items())


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"Config": "ptn_name; tiny\n"}, "the period is missing"),
        ({"Config": "period_length; 7.5\n"}, "row 1: period_length cannot be '7.5'"),
        ({"Activities": "\n1; drive; 1; 2; soon; 6\n"}, "Activities.csv, row 2, column lower"),
        ({"Activities": "1; drive; 1; 2; 4\n"}, "column upper: the cell is blank"),
        ({"Activities": "1; drive; 1; 2; 4.2; 4.8\n"}, "row 1, column upper: no whole duration"),
        ({"Activities": "1; drive; 1; 2; 4; inf\n"}, "inf is not a bound"),
        ({"Events": "# none\n"}, "there are no events"),
        ({"Events": "1; departure; 7; 1; up; 1\n"}, "'up' is not a direction"),
    ],
)
def test_a_fault_names_its_place(tmp_path, changed, message):
    with pytest.raises(InputError, match=message):
        read_timpasslib(instance(tmp_path, **changed))


def test_a_timetable_is_written_in_the_librarys_form_and_reads_back(tmp_path):
    times = TIMETABLE.frame({"event_id": [1, 2], "time": [0, 14]})
    write_timetable(times, file := tmp_path / "Timetable.csv")
    assert file.read_bytes() == b"# event_id; time\n1; 0\n2; 14\n"
    assert read_timetable(file).reset_index(drop=True).equals(times)
