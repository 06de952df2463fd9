from dataclasses import replace

from tests.report.plans import (
    ROAD,
    assigned,
    blocked,
    changed,
    comparison,
    journeys,
    lines,
    manifest,
    plan,
    scheduled,
    timetabled,
    trips,
)

# Markup for the page and for plotly, an end of a script block, and templates of both.
ODD = "<b>&lt;%{x}$a$"
ODDER = "</script><!--<img src=x onerror=console.error(1)>{{7*7}}'\""


def drawn(page):
    page.wait_for_selector("body[aria-busy=false]")
    return page


def choose(page, select, label):
    page.select_option(select, label=label)
    drawn(page)


def hovered(page, plot, curve):
    """The label of the first point of a trace."""
    hover = "(plot, curve) => Plotly.Fx.hover(plot, [{curveNumber: curve, pointNumber: 0}])"
    page.eval_on_selector(f"[data-plot={plot}]", hover, curve)
    return page.text_content(f"[data-plot={plot}] .hovertext")


def test_a_comparison_draws_every_section_and_follows_its_controls(open_report, four_strategies):
    page = drawn(open_report(four_strategies))
    assert page.locator(".plot:visible").count() == page.locator(".plot:visible .cartesianlayer").count()
    for name in ("map", "loads", "timetable", "blocks", "transfers", "travel", "assign"):
        assert page.locator(f"[data-plot={name}] .trace").count(), name

    choose(page, "#plan", "iterated")
    assert page.inner_text("#map .plan-name") == "iterated"
    assert four_strategies.plans[1].manifests["timetable"].id in page.inner_text("#checks")

    first_line, *_, last_line = page.locator("#loads option").all_text_contents()
    before = page.inner_html("[data-plot=loads] .barlayer")
    choose(page, "#loads select", last_line)
    assert last_line != first_line
    assert page.inner_text("#loads .caption").startswith(f"Route {last_line} ")
    assert page.inner_html("[data-plot=loads] .barlayer") != before
    assert page.input_value("#timetable select") == last_line

    choose(page, "#map select", "Crowding")
    assert "% full" in page.text_content("[data-plot=map]") or "to 85%" in page.text_content(
        "[data-plot=map]"
    )


def test_printing_at_once_finds_every_figure_drawn(open_report):
    page = open_report(comparison(plan(tables=timetabled() | scheduled() | trips(("1", "AB", 420)))))
    count_empty = """() => {
        dispatchEvent(new Event("beforeprint"));
        return document.querySelectorAll(".plot:not([hidden]):empty").length;
    }"""
    assert page.evaluate(count_empty) == 0
    assert hovered(drawn(page), "schedule", 0) == "A, 07:00:00"


def oddly_named(name, minutes):
    tables = (
        timetabled()
        | scheduled(ODDER)
        | journeys(("A", "B", 9, minutes))
        | assigned((ODD, 0, "ABCD", [1, 2, 3]))
    )
    blocks, block_stage = blocked(ODD)
    tables |= blocks | trips((ODD, "ABCD", 420), route_id=ODD) | lines(old=("ABC", 2))
    tables["routes"] = [{"route_id": ODD, "color": ODDER}]
    tables["journeys"] |= {"transfers": 1, "transfer_minutes": 7}
    planned = lines(**{ODD: ("ABCD", 4)}) | changed((ODDER, "added", {}))
    tables["stops"] = ROAD["stops"] | {"name": [ODD, ODDER, "C", ODD]}
    tables["events"]["line_id"] = [ODD] * 4 + [ODDER] * 2
    stages = [
        manifest("timetable", "feasible", 9, notes=[ODDER], figures={ODDER: 1}, settings={ODDER: ODDER}),
        block_stage,
    ]
    own = plan(
        name,
        tables,
        stages,
        planned=planned,
        travel_minutes=minutes,
        ride_minutes=minutes,
        cost=100 / minutes,
    )
    return replace(own, warnings=(ODDER,), settings=own.settings.model_copy(update={"description": ODDER}))


def test_names_stay_text_in_the_page_its_figures_and_their_hover_labels(open_report):
    odd = comparison(oddly_named(ODD, 5), oddly_named(ODDER, 8), failures={ODDER: ODDER}, changes=(ODDER,))
    page = drawn(open_report(replace(odd, title=ODDER)))
    assert page.title() == page.inner_text("h1") == ODDER
    assert page.locator("#plan option").all_text_contents() == [ODD, ODDER]
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 3)
    for name in (
        "map",
        "locator",
        "loads",
        "timetable",
        "schedule",
        "travel",
        "frontier",
        "transfers",
        "blocks",
        "service_changes",
    ):
        assert ODD in page.text_content(f"[data-plot={name}]"), name
    assert f"Route {ODD}{ODD} to {ODDER}: 1 passenger" in hovered(page, "map", 1)
    assert hovered(page, "schedule", 0).startswith(ODD)
    assert hovered(page, "blocks", 0) == f"Block 1, 07:00: {ODD}"
    assert ODDER in page.inner_text("#route_changes table")
    assert hovered(page, "origins", 1).startswith(f"From {ODD}:")
