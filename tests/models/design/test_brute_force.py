import pytest
from hypothesis import given, settings

from tests.models.design.cases import every_design, make_settings, make_tables, solve, tiny_cases
from transitplan.models.common.deadline import Deadline
from transitplan.models.design.exact.programme import best_value
from transitplan.models.design.inputs.candidates import study_area
from transitplan.models.design.inputs.encode import encode
from transitplan.schemas.errors import InfeasibleError


@settings(max_examples=30)
@given(tiny_cases())
def test_the_design_is_the_best_of_all_or_names_the_least_budget(case):
    content, design = case
    designs = list(every_design(content, design))
    if values := [value for cost, value in designs if cost <= design["budget"]]:
        result = solve(make_tables(**content), **design)
        assert result.objective == max(values)
        assert result.bound >= max(values)
    else:
        cause = rf"least budget that would do is {min(designs)[0]}\." if designs else "no budget|no usable"
        with pytest.raises(InfeasibleError, match=cause):
            solve(make_tables(**content), **design)


@given(tiny_cases())
def test_the_bound_holds_when_there_is_no_time_for_the_solver(case):
    content, design = case
    config = make_settings(**design)
    problem = encode(study_area(make_tables(**content), config), config)
    bound = best_value(problem, [], config.search, Deadline(0)).bound
    assert all(value <= bound for cost, value in every_design(content, design) if cost <= design["budget"])


@given(tiny_cases())
def test_the_bound_holds_when_only_some_groups_get_a_flow(case):
    content, design = case[0], case[1] | {"objective": "trips"}
    config = make_settings(**design)
    problem = encode(study_area(make_tables(**content), config), config)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("transitplan.models.design.exact.programme.MOST_FLOW_ARCS", 60)
        bound = best_value(problem, [], config.search, Deadline()).bound + 1e-6
    assert all(value <= bound for cost, value in every_design(content, design) if cost <= design["budget"])
