import pytest

from tests.models.design.cases import links, make_settings, make_tables, stops
from transitplan.models.design.check import check_design
from transitplan.models.design.inputs.candidates import study_area
from transitplan.schemas.errors import CheckFailedError


@pytest.mark.parametrize(
    ("line", "rules", "complaint"),
    [
        ("aba", {}, "not a simple path"),
        ("ac", {}, "leaves the usable links"),
        ("abc", {"forbidden_stops": ["b"]}, "leaves the usable links"),
        ("abc", {"budget": 1}, "more than the budget"),
        ("ab", {"required_stops": ["c"]}, "misses a required stop"),
        ("ab", {"lines": [{"to": ["c"]}]}, "ends at b"),
        ("abc", {"lines": [{"from": ["a", "b"]}]}, "passes through"),
    ],
)
def test_a_design_that_breaks_a_rule_is_refused(line, rules, complaint):
    settings = make_settings(**{"budget": 2} | rules)
    area = study_area(make_tables(stops=stops("abc"), links=links("ab bc", build_cost=1)), settings)
    with pytest.raises(CheckFailedError, match=complaint):
        check_design(area, {"D1": list(line)}, settings)
