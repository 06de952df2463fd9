import pytest

from tests.models.lines.cases import plan, pool, scenario
from transitplan.schemas.errors import InfeasibleError


@pytest.mark.parametrize("model", ["cost", "direct", "transfers"])
@pytest.mark.parametrize("paths", ["ABC", "ABC BD"])
def test_an_overloaded_link_is_named_with_its_shortfall(model, paths):
    tables = scenario(paths, {"AC": 250}, links={"BC": {"max_trips_per_hour": 2}})
    with pytest.raises(InfeasibleError, match=r"the link B to C \(50 places short\)"):
        plan(tables, model=model)


def test_a_link_beyond_the_last_terminal_is_named():
    tables = scenario("ABC", {"AC": 30}, kinds={"A": "terminal", "B": "terminal"})
    with pytest.raises(InfeasibleError, match=r"No line can serve the link B to C \(30 places short\)"):
        plan(tables)


def test_a_pair_without_a_direct_line_is_named():
    tables = scenario("ABC", {"AC": 30}) | pool({"west": "AB", "east": "BC"})
    with pytest.raises(
        InfeasibleError, match="30 passengers, most of all from A to C, find no direct journey"
    ):
        plan(tables, model="direct")


def test_a_pair_that_needs_too_many_transfers_is_named():
    tables = scenario("ABCD", {"AD": 30}) | pool({"1": "AB", "2": "BC", "3": "CD"})
    with pytest.raises(InfeasibleError, match="from A to D"):
        plan(tables, model="transfers")
    assert plan(tables, model="transfers", max_transfers=2).figures["transferring_passengers"] == 30


def test_a_minimum_service_that_no_line_can_run_is_named():
    tables = scenario("ABC", {"AB": 1}, links={"BC": {"min_trips_per_hour": 2}}) | pool({"1": "AB"})
    with pytest.raises(InfeasibleError, match=r"minimum service .* B to C \(2 trips short\)"):
        plan(tables)


def test_a_bottleneck_on_the_way_to_a_full_link_is_explained():
    tables = scenario("ABC", {"AB": 300}, links={"BC": {"max_trips_per_hour": 1}}) | pool({"1": "ABC"})
    with pytest.raises(InfeasibleError, match=r"A to B \(200 places short\)"):
        plan(tables)
