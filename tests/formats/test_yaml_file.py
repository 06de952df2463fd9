import pytest

from tests.formats.refusals import faults_of
from transitplan.formats.scenario.yaml_file import parse_value, read_yaml

CLEAN = "short_turn:\n  start: 7:00\n  fleet: 8\n"
LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9))


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        (tmp_path / "scenario.yaml").write_bytes(text.encode(encoding))
        return read_yaml(tmp_path / "scenario.yaml", [])

    return read_text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8-sig"),
        (CLEAN.replace("\n", "\r\n"), "utf-16"),
        (CLEAN + "# España\n", "cp1252"),
        (CLEAN.replace("  ", "\t").replace(": ", ":\t"), "utf-8"),
        (CLEAN.replace(" ", "\xa0"), "utf-8"),
        (f"```yaml\n{CLEAN}```\n", "utf-8"),
        (CLEAN + "design:\n  # budget: 3\n", "utf-8"),
    ],
)
def test_settings_read_the_same_however_they_were_saved(read, text, encoding):
    assert read(text, encoding) == {"short_turn": {"start": "7:00", "fleet": 8}}


def test_ids_stay_as_they_were_typed(read):
    assert read("from: [007, 1.10, NO, 1e3, 2024-05-01]") == {
        "from": ["007", "1.10", "NO", "1e3", "2024-05-01"]
    }


def test_aliases_may_share_settings(read):
    assert read("a: &shared {x: 1}\nb: {<<: *shared, y: 2}")["b"] == {"x": 1, "y": 2}


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        (CLEAN + "  fleet: 9\n", 4, "twice"),
        (CLEAN + "\tend: 9:00\n", 4, "tabs"),
        ("a: [1, 2\nb: 3\n", 2, "expected"),
        ("a: " + "[" * 5000, 1, "nesting"),
        ("a: &a [*a]", 1, "aliases"),
        ("a: !!python/object/apply:print [x]", 1, "tag"),
        ("capacity = 3", None, "does not hold settings"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_refusal_names_its_row_and_cause(read, text, row, cause):
    (fault,) = faults_of(read, text)
    assert fault.row == row
    assert cause in fault.problem


def test_aliases_that_stand_for_billions_of_values_are_refused(read):
    assert "above the limit" in faults_of(read, LAUGHS)[0].problem


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3", 3),
        ("0.5", 0.5),
        ("7:00", "7:00"),
        ("true", True),
        ("null", None),
        ("[1, 007]", [1, "007"]),
        ("A: #2", "A: #2"),
    ],
)
def test_a_value_on_the_command_line_reads_as_in_the_file(text, value):
    assert parse_value(text) == value
