"""One stage's work on one plan, and the recipe by which equal work is recognised."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from transitplan.models.common.deadline import Deadline
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.stages import DAY
from transitplan.schemas.store.artifact import to_arrow
from transitplan.schemas.store.chain import Chain
from transitplan.schemas.store.hashing import hash_json, hash_table
from transitplan.tasks.running.code import code_hash
from transitplan.tasks.running.stages import Stage


@dataclass(frozen=True)
class Period:
    """A part of the day, as it was planned."""

    plan: Chain
    settings: Settings


@dataclass(frozen=True)
class Job:
    stage: Stage
    chain: Chain
    settings: Settings
    start: Chain | None = None
    """An earlier plan, for the search to improve."""
    periods: Mapping[str, Period] = field(default_factory=dict)
    """By name, for the stage `day` to join."""

    @cached_property
    def tables(self) -> Tables:
        return self.chain.tables()

    @cached_property
    def inputs(self) -> dict[str, str]:
        """The hashes of the tables that it reads and that are still the latest of their names."""
        latest = self.chain.content_hashes()
        return {name: found for name, found in self._read.items() if latest[name] == found}

    @property
    def _basis(self) -> Chain:
        """A day is joined on the network, where `lines` are still today's."""
        return self.chain.before("lines") if self.stage.name == DAY else self.chain

    @cached_property
    def _read(self) -> dict[str, str]:
        hashes = self._basis.content_hashes()
        return {name: hashes[name] for name in self.stage.model.READS if name in hashes}

    @cached_property
    def given(self) -> Tables:
        """All that the model sees."""
        names = self.stage.start_reads
        earlier = self.start.tables(names) if self.start else {}
        return self._basis.tables(self._read) | {names[name]: rows for name, rows in earlier.items()}

    @property
    def sources(self) -> list[Chain]:
        """The plans that it waits for."""
        return [self.chain, *filter(None, [self.start]), *(period.plan for period in self.periods.values())]

    @property
    def start_seconds(self) -> float:
        """Spent on the results that it starts from, apart from those of its own chain."""
        if self.start and self.stage.name in self.start.artifacts:
            earlier = self.start.manifest(self.stage.name)
            return earlier.seconds + earlier.start_seconds
        others = {found for period in self.periods.values() for found in period.plan.artifacts.values()}
        others -= set(self.chain.artifacts.values())
        return sum(self.chain.store.manifest(found).seconds for found in others)

    @cached_property
    def search_recipe(self) -> str:
        """Equal for jobs that would search alike. The names of stops change no search."""
        settings = self.stage.resolved_settings(self.settings)
        settings.get("search", {}).pop("threads", None)
        ledger = self.chain.store.manifest(self.chain.last).passengers
        earlier = self.start.content_hashes() if self.start else {}
        parts = [
            _without_names(self._basis, self._read),
            settings,
            [self.settings.demand.scale, ledger and ledger.model_dump()],
            {name: earlier.get(name) for name in self.stage.start_reads},
            {name: _period_hashes(period) for name, period in self.periods.items()},
            code_hash(self.stage.package),
        ]
        return f"{self.stage.name}-{hash_json(parts)[:12]}"

    @property
    def recipe(self) -> str:
        """Equal for jobs whose artifacts can stand in for each other."""
        return f"{self.search_recipe}-{hash_json(self.inputs)[:6]}"

    def solve(self, seconds: float, deadline: Deadline) -> Result:
        if self.stage.name != DAY:
            return self.stage.model.solve(self.given, self.settings, deadline.within(seconds))
        # Joining is no search, so it has no time limit.
        plans = {name: (period.plan.tables(), period.settings) for name, period in self.periods.items()}
        return self.stage.model.join(self.given, self.settings, plans, deadline)


def _without_names(chain: Chain, hashes: Mapping[str, str]) -> dict[str, str]:
    if "stops" not in hashes:
        return dict(hashes)
    stops = to_arrow("stops", chain.tables({"stops"})["stops"])
    return {**hashes, "stops": hash_table(stops.drop_columns("name"))}


def _period_hashes(period: Period) -> list[object]:
    settings = period.settings.model_dump(mode="json", exclude={"name", "description", "search"})
    return [_without_names(period.plan, period.plan.content_hashes()), settings]
