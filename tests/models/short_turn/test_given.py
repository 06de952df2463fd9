import pytest

from tests.models.short_turn.cases import lone_line, service_stops
from transitplan.models.short_turn import score
from transitplan.schemas.errors import InputError

LENIENT = {"headway_minutes": (2, 60), "fleet": 4, "turn_minutes": (3, 5)}
OUT = "A10 b12-13 C15-16 D18"


def scored(*services, demand=None, **rules):
    tables, settings = lone_line("AbCD", demand or {"AD": 20}, **LENIENT | rules)
    return score({**tables, "service_stops": service_stops(*services)}, settings)


def test_waiting_and_riding_are_as_worked_out_by_hand():
    figures = scored(OUT, "A20 b22-23 C25-26 D28").figures
    assert figures["waiting_minutes"] == pytest.approx(20 * 5)
    assert figures["in_vehicle_minutes"] == pytest.approx(20 * 8)
    assert figures["journey_minutes"] == pytest.approx(20 * 13)
    assert (figures["worst_stop_wait_minutes"], figures["trains"]) == pytest.approx((5, 2))


def test_whoever_gets_no_train_waits_out_the_penalty():
    result = scored(OUT, unserved_penalty_minutes=30)
    assert result.objective == pytest.approx(10 * 5 + 10 * (5 + 30))
    assert result.figures["unserved_passengers"] == 10
    assert any("10.0 passengers have no train" in note for note in result.notes)


def test_destinations_share_a_full_train_in_proportion():
    result = scored("A20 b22-23 C25-26 D28", "A30 b32-33 C35-36 D38", demand={"Ab": 120, "AD": 40})
    assert result.tables["service_stops"]["load"].tolist() == pytest.approx([100, 25, 25, 0, 60, 15, 15, 0])
    assert result.figures["left_behind_passengers"] == pytest.approx(60)
    queue = result.tables["queues"].query("stop_id == 'A' and direction == 0").set_index("time")["passengers"]
    assert queue[[430, 440, 449, 450]].tolist() == pytest.approx([80, 60, 60, 0])


def test_nobody_boards_a_train_that_misses_their_destination():
    services = "A10 b~12 C14", "C18 b20-21 A23", "A20 b22-23 C25-26 D28"
    result = scored(*services, demand={"Ab": 20, "AC": 20, "AD": 20})
    assert result.tables["service_stops"].query("sequence == 1")["load"].tolist() == pytest.approx(
        [10, 0, 50]
    )
    assert result.tables["services"]["train_id"].tolist() == ["metro:train-1"] * 2 + ["metro:train-2"]


@pytest.mark.parametrize(
    ("services", "rules", "words", "row"),
    [
        (["A10 b12"], {}, "may not turn", 3),
        (["A10 b12-13 C15", "C19 b21-22 A24"], {"short_turning": False}, "may not turn", 4),
        (["A10 b12-13 C15-16 D~18"], {}, "skips an end", 5),
        (["A10 b~12 C14-15 D17"], {"stop_skipping": False}, "does not stop", 3),
        (["A10 b12-13 C15-16 D19"], {}, "running time is 2", 5),
        (["A10 b12-12.5 C14.5-16 D18"], {}, "stands for 0.50", 3),
        (["A10 b12-15 C17-18 D20"], {}, "stands for 3.00", 3),
        (["A10 b~12-13 C15-16 D18"], {}, "skipped stop has no dwell", 3),
        ([OUT], {"demand": {"Ab": 180}, "doors": 1, "seconds_per_passenger": 1}, "it needs 1.50", 3),
        ([OUT, "A11 b13-14 C16-17 D19"], {}, "only 1.00 minutes behind", 6),
        (
            ["A0 b2-7 C9-10 D12", "A3 b5-9 C11-12 D14"],
            {"dwell_minutes": (1, 5)},
            "before service s1 has left",
            7,
        ),
        (["A0 b2-3 C15-16 D18", "A3 b5-6 C8-9 D11"], {}, "has overtaken", 8),
        (["A0 b~2 C4-5 D7", "A5 b~7 C9-10 D12"], {}, "nor does service s1", 7),
        (["C9 D11", "D4 C6", "A9 b~11 C13-14 D16"], {"strict_coverage": True}, "strict_coverage", 7),
        ([OUT], {"headway_minutes": (2, 12)}, "no service towards A from 07:00 to 07:20", None),
        (["A0 b2-3 C5", "C7 b9-10 A12"], {}, "starts without a train", 5),
        (["A0 b2-3 C5", "C11 b13-14 A16"], {}, "leaves its train standing", 4),
        ([OUT, "D20 C22-23 b25-26 A28"], {"fleet": 1}, "needs 2 trains", None),
        (["A0 C4 D6"], {}, "does not run from stop to stop", 2),
    ],
)
def test_a_broken_rule_is_named_with_its_row(services, rules, words, row):
    with pytest.raises(InputError) as caught:
        scored(*services, **rules)
    assert row in [fault.row for fault in caught.value.faults if words in str(fault)]
