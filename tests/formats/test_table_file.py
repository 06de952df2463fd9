import codecs
import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.refusals import faults_of
from transitplan.formats import limits
from transitplan.formats.tabular.table_file import read_table, write_csv
from transitplan.schemas.tables.scenario import DEMAND, LINE_STOPS, LINKS, STOPS

CLEAN = "stop_id,name,lat,population\n007,Plaza España,37.25,1200\n1.0,Über,-5.5,80\nNA,Nord,3,7\n"
EXPECTED = [["007", "Plaza España", 37.25, 1200], ["1.0", "Über", -5.5, 80], ["NA", "Nord", 3, 7]]
HEADER, BODY = CLEAN.split("\n", 1)
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "excel's unicode text": codecs.BOM_UTF16_LE + CLEAN.replace(",", "\t").encode("utf-16-le"),
    "windows code page": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ñ".encode(), b"\xf1"),
    "separate accents": CLEAN.replace("ñ", "n\u0303"),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace("37.25", "37,25").replace("5.5", "5,5"),
    "quoted decimal commas": CLEAN.replace("37.25", '"37,25"').replace("-5.5", '"-5,5"'),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "thousands spaces": CLEAN.replace("1200", "1\u202f200"),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces around values": CLEAN.replace(",", " , ").replace("Über ", '"Über"'),
    "other headers": " Stop ID ,NAME,Lat,Population\n" + BODY,
    "title": "Stops, as of May\n\n" + CLEAN,
    "title with commas above semicolons": "Stops, May, 2024\n" + CLEAN.replace(",", ";"),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "units": f"{HEADER}\n,,degrees,people\n{BODY}",
    "total": CLEAN + "Total,,,1287\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "index of pandas": "".join(f"{at or ''},{line}\n" for at, line in enumerate(CLEAN.splitlines())),
}


@pytest.fixture
def read(tmp_path):
    def read_content(content, table=STOPS, notes=None):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, table, notes=notes)

    return read_content


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(read, form):
    assert read(SAVED[form])[HEADER.split(",")].to_numpy().tolist() == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Białystok Główny", "Łódź Fabryczna", "Wrocław Mikołajów"]),
        ("cp1251", ["Площадь Революции", "Киевская", "Парк культуры"]),
        ("cp932", ["新宿駅の東口", "渋谷ヒカリエ", "とうきょうスカイツリー"]),
    ],
)
def test_other_code_pages_are_recognised_and_noted(read, encoding, names):
    notes = []
    text = "stop_id,name\n" + "".join(f"{at},{name}\n" for at, name in enumerate(names))
    assert list(read(text.encode(encoding), notes=notes)["name"]) == names
    assert encoding in notes[0]


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        (",", ["1.234", "80"], [1.234, 80]),
        (",", ['"1,234"', "80"], [1234, 80]),
        (",", ['"1,234"', '"0,5"'], [1.234, 0.5]),
        (",", ['"1,23,456"', '"1,234.5"'], [123456, 1234.5]),
        (";", ["1,234", "80"], [1.234, 80]),
        (";", ["1.234", "2,5"], [1234, 2.5]),
        (";", ["1.234", "2.5"], [1.234, 2.5]),
        (";", ["1.234", "1.234.567"], [1234, 1234567]),
        (";", ["1.234", "2000"], [1.234, 2000]),
        ("\t", ["1'234.5", "1,5E+3"], [1234.5, 1500]),
    ],
)
def test_a_number_with_two_readings_follows_its_neighbours(read, separator, cells, expected):
    rows = [["origin", "destination", "passengers"], *(["A", "B", cell] for cell in cells)]
    assert list(read("\n".join(map(separator.join, rows)), DEMAND)["passengers"]) == expected


@pytest.mark.parametrize("row", ["A;B;1.234", "A\tB\t1,234", 'A,B,"1,234"'])
def test_a_number_that_nothing_explains_is_refused(read, row):
    (fault,) = faults_of(read, row[1].join(["origin", "destination", "passengers"]) + "\n" + row, DEMAND)
    assert (fault.row, fault.column) == (2, "passengers")
    assert "thousands" in fault.problem


def test_running_times_and_coordinates_are_never_thousands(read):
    assert read("from_stop;to_stop;minutes\nA;B;1.125", LINKS)["minutes"].item() == 1.125
    assert read("stop_id\tlat\nA\t37,343")["lat"].item() == 37.343


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("7:05", 425),
        ("07:05:30", 425.5),
        ("7:05 PM", 1145),
        ("12:05:00 AM", 5),
        ("25:00", 1500),
        ("0.295138889", 425),
        ("1899-12-30 07:05:00", 425),
    ],
)
def test_times_are_minutes_after_midnight(read, text, minutes):
    assert read(f"origin,destination,passengers,start\nA,B,1,{text}", DEMAND)["start"].item() == minutes


def test_every_fault_is_reported_at_the_row_that_the_user_sees(read):
    text = "Title\n\norigin,destination,passengers,start\nA,,NaN,7.05\n\nA,B,about 3,7:65\n"
    assert {(fault.row, fault.column) for fault in faults_of(read, text, DEMAND)} == {
        (4, "destination"),
        (4, "passengers"),
        (4, "start"),
        (6, "passengers"),
        (6, "start"),
    }


def test_the_index_is_the_row_number(read):
    assert list(read(SAVED["title"]).index) == [4, 5, 6]
    assert list(read(CLEAN.replace("\nNA", "\n\nNA")).index) == [2, 3, 5]


@pytest.mark.parametrize(
    ("content", "table", "cause"),
    [
        ("", STOPS, "empty"),
        ("from_stop,to_stop,minuts\nA,B,1", LINKS, "Is it 'minuts'"),
        ("stop_id,Name,name\nA,x,y", STOPS, "twice"),
        ("from_stop,to_stop,minutes\nA,B,1,5\nB,C,2", LINKS, "longer than the header"),
        ("from_stop,to_stop,minutes,km\nA,B,1,5,\nB,C,2,", LINKS, "longer than the header"),
        ('stop_id,name\nA,"Main\nB,Park\nC,Lake\n', STOPS, "not closed"),
        ("from_stop,to_stop,minutes,one_way\nA,B,1,maybe", LINKS, "neither true nor false"),
        ("line_id,sequence,stop_id\n1,1.5,A", LINE_STOPS, "whole number"),
        (b"\x00\x01\x02binary", STOPS, "not plain text"),
        (b"PK\x03\x04damaged", STOPS, "cannot be opened"),
        (b"PAR1damaged", STOPS, "cannot be opened"),
    ],
)
def test_a_refusal_names_its_cause(read, content, table, cause):
    assert cause in str(faults_of(read, content, table)[0])


def test_an_ignored_column_is_noted_with_the_nearest_name(read):
    notes = []
    read("stop_id,populaton\nA,3", notes=notes)
    assert "Did you mean 'population'?" in notes[0]


def test_choices_and_flags_take_any_letter_case(read):
    links = read("from_stop,to_stop,minutes,one_way,mode\nA,B,1,TRUE,Walk\nB,C,1,,\nC,D,1,No,TRANSIT", LINKS)
    assert list(links["one_way"]) == [True, False, False]
    assert list(links["mode"]) == ["walk", "transit", "transit"]


def test_a_stop_called_total_is_kept(read):
    assert list(read("stop_id,name,population\nA,Park,1\nB,Total,2")["stop_id"]) == ["A", "B"]


def test_a_workbook_gives_its_numbers_and_times_from_the_sheet_with_the_table(tmp_path):
    header = ["Origin", "Destination", "Passengers", "Start", "End"]
    rows = [
        [7, "007", 1.234, datetime.time(7, 5), datetime.timedelta(hours=25)],
        ["A", "B", "2,5", "7:05", "8:00"],
    ]
    path = workbook(tmp_path / "demand.xlsx", notes=[["Read me"]], data=[["Title"], [], header, *rows])
    demand = read_table(path, DEMAND)
    assert list(demand.index) == [4, 5]
    assert demand.iloc[:, :5].to_numpy().tolist() == [
        ["7", "007", 1.234, 425, 1500],
        ["A", "B", 2.5, 425, 480],
    ]
    assert "It has: notes, data" in faults_of(read_table, path, DEMAND, sheet="dta")[0].remedy


@pytest.mark.parametrize("cell", ["#REF!", "=1+1", "1.234"])
def test_a_workbook_cell_without_a_clear_number_is_not_taken_for_blank(tmp_path, cell):
    path = workbook(tmp_path / "stops.xlsx", stops=[["stop_id", "build_cost"], ["A", cell]])
    (fault,) = faults_of(read_table, path, STOPS)
    assert (fault.row, fault.column) == (2, "build_cost")


def test_parquet_reads_like_the_same_table_as_text(tmp_path):
    columns = {"Origin": [1, 2], "destination": ["007", "NA"], "passengers": [1.234, 5]}
    pd.DataFrame(columns | {"start": [datetime.time(7, 5), None]}).to_parquet(tmp_path / "demand.parquet")
    demand = read_table(tmp_path / "demand.parquet", DEMAND)
    assert demand.iloc[0, :4].tolist() == ["1", "007", 1.234, 425]
    assert list(demand.index) == [2, 3]


def test_files_beyond_the_limits_are_refused(read, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    assert "above the limit of 3" in faults_of(read, CLEAN)[0].problem
    monkeypatch.setattr(limits, "FILE_MB", 1)
    with zipfile.ZipFile(tmp_path / "stops.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2 * limits.MB)
    assert "when unpacked" in faults_of(read_table, tmp_path / "stops.xlsx", STOPS)[0].problem


def test_text_that_looks_like_a_formula_is_written_as_text(tmp_path):
    write_csv(
        STOPS.frame({"stop_id": ["=1+1"], "lat": [-5.0]})[["stop_id", "lat"]], STOPS, tmp_path / "stops.csv"
    )
    assert (tmp_path / "stops.csv").read_bytes() == codecs.BOM_UTF8 + b"stop_id,lat\n'=1+1,-5\n"


ids = st.text("=+-@'\",;\t0.1añ", min_size=1, max_size=5).filter(lambda text: text == text.strip())


@given(st.lists(st.tuples(ids, ids, st.floats(0, 1e9), st.integers(0, 2000)), min_size=1, max_size=4))
def test_what_is_written_reads_back_unchanged(tmp_path, rows):
    demand = DEMAND.frame(pd.DataFrame(rows, columns=["origin", "destination", "passengers", "start"]))
    write_csv(demand, DEMAND, tmp_path / "demand.csv")
    pd.testing.assert_frame_equal(read_table(tmp_path / "demand.csv", DEMAND).reset_index(drop=True), demand)
