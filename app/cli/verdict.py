"""The last words of a run: which plan is best, and what the user has to do."""

from collections.abc import Iterator, Mapping

from transitplan.cli.wording import counted, listing
from transitplan.schemas.score import Score, measure_notes
from transitplan.schemas.settings.strategies import EXISTING, SEQUENTIAL
from transitplan.schemas.store.run_record import RunRecord

# Times that the table shows as equal are equal.
DIGITS = 2
OVERLOADED = 1.005


def verdict(record: RunRecord) -> str | None:
    scores = {name: case.score for name, case in record.comparable().items()}
    minutes = {name: round(s.travel_minutes, DIGITS) for name, s in scores.items() if s.travel_minutes}
    if not minutes:
        return None
    least = min(minutes.values())
    fastest = [name for name in minutes if minutes[name] == least]
    best = min(fastest, key=lambda name: scores[name].vehicles or 0)
    journey = f"{least:.2f} minutes on average"
    if len(record.cases) == 1:
        return f"A journey takes {journey}{_fleet(scores[best])}."
    if len(minutes) == 1:
        return f"Under {best} a journey takes {journey}{_fleet(scores[best])}."
    if len(fastest) == len(minutes):
        return f"No plan is faster than another: a journey takes {journey}."
    if EXISTING in fastest:
        return f"No plan is faster than today's service, {journey}{_fleet(scores[EXISTING])}."
    slower = [name for name in minutes if name not in fastest]
    rival = next(
        (name for name in (EXISTING, SEQUENTIAL) if name in slower), min(slower, key=minutes.__getitem__)
    )
    return (
        f"Fastest: {best}{_equals(fastest, best)}, {journey}{_fleet(scores[best])}. "
        f"That is {1 - least / minutes[rival]:.1%} less than {rival}{_fleet(scores[rival])}."
    )


def actions(record: RunRecord, passengers: Mapping[str, Mapping[str, float]]) -> Iterator[str]:
    """`passengers` is the ledger of each case that has a plan."""
    planned = {name: case for name, case in record.cases.items() if not case.failure}
    if warnings := {warning for case in planned.values() for warning in case.warnings}:
        yield f"Read the {counted(len(warnings), 'warning')} at the top."
    yield from measure_notes({name: case.score for name, case in planned.items()})
    loads = {name: case.score.peak_load_factor or 0 for name, case in planned.items()}
    if overloaded := [name for name, load in loads.items() if load > OVERLOADED]:
        under = f" under {listing(overloaded)}" if len(overloaded) < len(planned) else ""
        yield f"Vehicles are overloaded{under}, at up to {max(loads.values()):.0%}. The report shows where."
    stranded = {
        name: ledger["unreachable"] for name, ledger in passengers.items() if ledger["unreachable"] >= 0.5
    }
    if stranded:
        under = f" under {listing(list(stranded))}" if len(stranded) < len(planned) else ""
        yield f"Up to {max(stranded.values()):,.0f} passengers cannot reach their destination{under}."


def _fleet(score: Score) -> str:
    return "" if score.vehicles is None else f" with {counted(round(score.vehicles), 'vehicle')}"


def _equals(fastest: list[str], best: str) -> str:
    others = [name for name in fastest if name != best]
    return f" (and {listing(others)})" if others else ""
