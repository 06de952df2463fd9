"""Putting the page together."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from transitplan.report import wording
from transitplan.report.diagrams.block_chart import block_views
from transitplan.report.diagrams.convergence import convergence_views
from transitplan.report.diagrams.courses import panels
from transitplan.report.diagrams.day_by_hour import day_views
from transitplan.report.diagrams.load_profile import load_views
from transitplan.report.diagrams.schedule_diagram import schedule_views
from transitplan.report.diagrams.timetable_diagram import timetable_views
from transitplan.report.diagrams.transfers import busiest_transfers, transfer_figure, used_transfers
from transitplan.report.estimate import DemandFacts
from transitplan.report.figure import Views
from transitplan.report.gallery import Gallery
from transitplan.report.maps.base_map import outline
from transitplan.report.maps.gains import gain_views
from transitplan.report.maps.network_map import map_views
from transitplan.report.maps.positions import Positions, locate
from transitplan.report.maps.segments import links_in
from transitplan.report.maps.service_changes import change_views
from transitplan.report.subject import Subject
from transitplan.report.summary import (
    cautions,
    lineage,
    means,
    measures,
    route_changes,
    schedule_facts,
    searches,
)
from transitplan.report.summary.frequencies import frequency_rows
from transitplan.report.summary.frontier import frontier_figure
from transitplan.report.summary.ledger import ledger_rows
from transitplan.report.summary.prizes import prizes
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.travel_time import travel_time_figure
from transitplan.report.summary.verdict import verdict
from transitplan.schemas.plan import Comparison, Plan
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.views.window import score_window

MOST_YARDSTICKS, MOST_YARDSTICKS_WHEN_LARGE = 5, 2
LARGE_NETWORK_STOPS = 500


def render(comparison: Comparison) -> str:
    """One HTML page that needs no other file and no network."""
    content = _content(Ranking(comparison.plans)) if comparison.plans else {}
    return _templates().get_template("page.html").render(comparison=comparison, **content)


def _content(ranking: Ranking) -> dict[str, Any]:
    subjects = {plan.name: Subject(plan) for plan in ranking.by_interest}
    positions = _positions(subjects[ranking.proposal.name])
    is_large = len(positions.pixels) > LARGE_NETWORK_STOPS
    yardsticks = ranking.yardsticks[: MOST_YARDSTICKS_WHEN_LARGE if is_large else MOST_YARDSTICKS]
    gallery, demand = Gallery(), DemandFacts(ranking.proposal)
    gallery.add_overviews(demand.figures())
    gallery.add_plans((name, _sections(own, yardsticks, positions)) for name, own in subjects.items())
    detailed = [plan for plan in ranking.plans if plan.name in gallery.offered]
    gallery.add_overviews(
        {
            "travel": travel_time_figure(detailed),
            "fleet": frontier_figure(ranking, means.main_means(ranking.proposal)[0]),
            "frontier": frontier_figure(ranking, measures.COST),
            "transfers": transfer_figure(measures.TRAVEL.ranked(detailed)),
        }
    )
    return {
        "ranking": ranking,
        "verdict": verdict(ranking),
        "prizes": prizes(ranking),
        "detailed": detailed,
        "subjects": subjects,
        "demand": demand,
        "gallery": gallery,
        "plotly": Markup(files("plotly").joinpath("package_data", "plotly.min.js").read_text("utf-8")),
    }


def _sections(subject: Subject, yardsticks: Sequence[Plan], positions: Positions) -> dict[str, Views]:
    background = outline(subject, positions)
    return {
        "route_changes": change_views(subject, positions),
        "gains": gain_views(subject, yardsticks, positions, background),
        "map": map_views(subject, positions),
        "day": day_views(subject.plan),
        "blocks": block_views(subject),
        "loads": load_views(subject, positions, background),
        "timetable": timetable_views(subject),
        "schedule": schedule_views(subject),
        "convergence": convergence_views(subject.plan),
    }


def _positions(subject: Subject) -> Positions:
    """One for all plans, so that stops stay put when the reader switches between them."""
    given = subject.plan.scenario_tables
    return locate(given["stops"], links_in(given.get("links", subject.links)) | subject.served_links)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("transitplan.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"number": wording.number, "naming": wording.naming, "counted": wording.counted}
    templates.filters |= {"clock": format_clock, "per_period": wording.per_period}
    templates.globals |= {
        "cautions": cautions,
        "means": means,
        "measures": measures,
        "changes": route_changes,
        "panels": panels,
        "frequency_rows": frequency_rows,
        "score_window": score_window,
        "used_transfers": used_transfers,
        "searches": searches,
        "lineage": lineage,
        "ledger_rows": ledger_rows,
        "schedule": schedule_facts,
        "busiest_transfers": busiest_transfers,
    }
    return templates
