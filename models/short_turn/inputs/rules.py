"""The stage's settings, with what they leave open taken from the other stages."""

from dataclasses import dataclass

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.short_turn import ShortTurnSettings

LONE_LEAST_DWELL, LONGEST_DWELL, LONGEST_TURN = 0.5, 2.0, 10.0


@dataclass(frozen=True)
class Rules:
    """In minutes."""

    given: ShortTurnSettings
    dwell: tuple[float, float]
    turn: tuple[float, float]
    counts_riding: bool
    change_penalty: float

    @property
    def door_minutes(self) -> float:
        """For each passenger who boards or alights."""
        return self.given.seconds_per_passenger / self.given.doors / 60


def read_rules(tables: Tables, settings: Settings) -> Rules:
    given, route, has_lines = settings.short_turn, settings.route, "patterns" in tables
    least_dwell = route.dwell_minutes[0] or (0 if has_lines else LONE_LEAST_DWELL)
    turn = given.turn_minutes or (route.min_turnaround_minutes, LONGEST_TURN)
    # The plan's vehicles are counted by its least turnaround, so a train keeps that too.
    least_turn = max(turn[0], route.min_turnaround_minutes * has_lines)
    usual = "journey" if "timetable" in tables and given.model != "exact" else "waiting"
    return Rules(
        given,
        given.dwell_minutes or (least_dwell, max(least_dwell, LONGEST_DWELL)),
        (least_turn, max(least_turn, turn[1])),
        (given.objective or usual) == "journey",
        route.transfer_penalty_minutes,
    )
