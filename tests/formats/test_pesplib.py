import pytest

from transitplan.formats.libraries.pesplib import is_pesplib, read_pesplib

ROWS = "1; 1; 2; 17; 18; 7498\n2; 2; 5; 1; 5; 0.5\n"


@pytest.mark.parametrize(
    ("opening", "period"), [("# 2 3 120\n", 120), ("2 3 90\n", 90), ("# R1L1.txt\n# Set-01\n", 30), ("", 30)]
)
def test_the_period_comes_from_the_header_or_else_the_caller(tmp_path, opening, period):
    (file := tmp_path / "tiny.txt").write_text(opening + ROWS)
    tables = read_pesplib(file, 30).tables
    assert is_pesplib(file)
    assert tables["clock"]["period"].item() == period
    assert tables["events"]["event_id"].tolist() == [1, 2, 5]
    assert tables["activities"]["passengers"].tolist() == [7498, 0.5]


def test_other_files_and_folders_are_not_taken_for_instances(tmp_path):
    (file := tmp_path / "Timetable.csv").write_text("1; 0\n2; 4\n")
    assert not is_pesplib(file)
    assert not is_pesplib(tmp_path)


@pytest.mark.parametrize("separator", [",", "\t"])
def test_an_instance_saved_by_a_spreadsheet_reads_the_same(tmp_path, separator):
    (clean := tmp_path / "clean.txt").write_text(ROWS)
    (saved := tmp_path / "saved.csv").write_text("# a; comment\n" + ROWS.replace("; ", separator))
    assert is_pesplib(saved)
    assert read_pesplib(saved).tables["activities"].to_numpy().tolist() == (
        read_pesplib(clean).tables["activities"].to_numpy().tolist()
    )


def test_fractional_bounds_are_rounded_inwards_with_a_note(tmp_path):
    (file := tmp_path / "tiny.txt").write_text("# 1 2 60\n1; 1; 2; 2.4; 5.9; 1\n")
    scenario = read_pesplib(file)
    assert scenario.tables["activities"][["lower", "upper"]].to_numpy().tolist() == [[3, 5]]
    assert "rounded inwards" in scenario.notes[0]
