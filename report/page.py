"""Putting the page together."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from transitplan.report import wording
from transitplan.report.diagrams.convergence import convergence_views
from transitplan.report.diagrams.load_profile import load_views
from transitplan.report.diagrams.schedule_diagram import schedule_views
from transitplan.report.diagrams.timetable_diagram import timetable_views
from transitplan.report.diagrams.transfers import busiest_transfers, transfer_figure, used_transfers
from transitplan.report.figure import Views
from transitplan.report.gallery import Gallery
from transitplan.report.maps.gains import gain_views
from transitplan.report.maps.network_map import map_views
from transitplan.report.maps.positions import Positions, locate
from transitplan.report.maps.segments import links_in
from transitplan.report.subject import Subject
from transitplan.report.summary import lineage, schedule_facts, searches
from transitplan.report.summary.cautions import cautions
from transitplan.report.summary.frontier import frontier_figure
from transitplan.report.summary.ledger import ledger_rows
from transitplan.report.summary.measures import known_measures
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.travel_time import travel_time_figure
from transitplan.report.summary.verdict import prizes, verdict
from transitplan.schemas.plan import Comparison, Plan

MOST_YARDSTICKS = 5


def render(comparison: Comparison) -> str:
    """One HTML page that needs no other file and no network."""
    content = _content(Ranking(comparison.plans)) if comparison.plans else {}
    return _templates().get_template("page.html").render(comparison=comparison, **content)


def _content(ranking: Ranking) -> dict[str, Any]:
    subjects = {plan.name: Subject(plan) for plan in ranking.by_interest}
    positions = _positions(subjects[ranking.fastest.name])
    gallery = Gallery()
    gallery.add_plans(
        (name, _sections(own, ranking.yardsticks[:MOST_YARDSTICKS], positions))
        for name, own in subjects.items()
    )
    detailed = [plan for plan in ranking.plans if plan.name in gallery.offered]
    transfers = {plan.name: used_transfers(plan) for plan in detailed}
    gallery.add_overviews(
        {
            "travel": travel_time_figure(detailed),
            "frontier": frontier_figure(ranking),
            "transfers": transfer_figure([(wording.label(plan), transfers[plan.name]) for plan in detailed]),
        }
    )
    return {
        "ranking": ranking,
        "verdict": verdict(ranking),
        "prizes": prizes(ranking),
        "cautions": cautions(ranking),
        "measures": known_measures(ranking.plans),
        "warnings": wording.said_once({plan.name: plan.warnings for plan in ranking.plans}),
        "detailed": detailed,
        "transfers": transfers,
        "stop_names": subjects[ranking.fastest.name].stop_names,
        "gallery": gallery,
        "plotly": Markup(files("plotly").joinpath("package_data", "plotly.min.js").read_text("utf-8")),
    }


def _sections(subject: Subject, yardsticks: Sequence[Plan], positions: Positions) -> dict[str, Views]:
    return {
        "map": map_views(subject, positions),
        "gains": gain_views(subject, yardsticks, positions),
        "loads": load_views(subject, positions),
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
    templates.globals |= {
        "searches": searches,
        "lineage": lineage,
        "ledger_rows": ledger_rows,
        "schedule": schedule_facts,
        "busiest_transfers": busiest_transfers,
    }
    return templates
