import pytest

from transitplan import InputError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override


def test_nested_and_dotted_keys_change_only_what_they_name():
    first = override(Settings(), {"lines": {"model": "direct", "fixed_cost": 1}}, "file")
    second = override(first, {"lines.fixed_cost": 2}, "--set")
    assert (second.lines.model, second.lines.fixed_cost) == ("direct", 2)


@pytest.mark.parametrize(("key", "meant"), [("lines.modle", "lines.model"), ("timetabel", "timetable")])
def test_an_unknown_key_gets_a_suggestion(key, meant):
    with pytest.raises(InputError, match=f"--set: unknown setting '{key}'. Did you mean '{meant}'"):
        override(Settings(), {key: 1}, "--set")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("vehicle.capacity", -1),
        ("demand.scale", float("nan")),
        ("short_turn.turn_minutes", [5, 2]),
        ("demand.start", "7h"),
    ],
)
def test_a_bad_value_is_refused_by_its_key(key, value):
    with pytest.raises(InputError, match=f"setting {key} cannot be"):
        override(Settings(), {key: value}, "file")


def test_stored_settings_come_back_equal():
    changes = {"short_turn.start": "07:05", "design.lines": [{"from": [1], "to": ["2"]}]}
    settings = override(Settings(), changes, "file")
    assert override(Settings(), settings.model_dump(mode="json"), "run.json") == settings
