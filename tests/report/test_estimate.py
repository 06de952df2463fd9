from tests.report.plans import plan
from transitplan.report.estimate import DemandFacts

FIT = {
    "stop_id": list("ABCA"),
    "route_id": [None, None, None, "7"],
    "kind": "boardings",
    "counted": [100, 50, 50, 100],
    "modelled": [110, 50, 42, 110],
}
ZONED = {
    "stops": {"stop_id": list("ABYZ"), "x": [0, 1, 0, 9], "y": 0, "kind": ["stop", "stop", "zone", "zone"]},
    "links": {"from_stop": list("AY"), "to_stop": list("BA"), "minutes": 2, "mode": ["transit", "walk"]},
    "demand": {"origin": list("YZ"), "destination": list("BY"), "passengers": [30, 10]},
}


def test_measured_demand_between_stops_needs_no_word():
    facts = DemandFacts(plan())
    assert (facts.cautions(), any(facts.figures().values())) == ([], False)


def test_an_estimate_is_set_against_its_counts():
    facts = DemandFacts(plan(tables={"estimate_fit": FIT}))
    assert "is an estimate" in facts.cautions()[0]
    assert facts.agreement[:5] == ("boardings", 200, 202, 3, 110 / 100 - 1)
    assert facts.figures()["estimate_fit"]["data"][1]["y"] == [110, 50, 42]
    assert facts.busiest_routes[["name", "counted"]].to_numpy().tolist() == [["7", 100]]


def test_zones_out_of_reach_are_counted_and_mapped():
    facts = DemandFacts(plan(tables=ZONED))
    assert "1 of the 2 zones" in facts.cautions()[0]
    assert "10 passengers" in facts.cautions()[0]
    assert {trace["name"]: trace["x"] for trace in facts.figures()["zones"]["data"]}["Zone out of reach"] == [
        9
    ]
