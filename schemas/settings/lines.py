"""Settings of the `lines` stage."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from transitplan.schemas.settings.section import Section

USUAL_POOL_DETOUR = 1.5


class LinesSettings(Section):
    model: Literal["cost", "direct", "transfers", "travel_time", "routes"] = "cost"
    """How lines and frequencies are chosen."""
    replan: bool = False
    """Plan lines although the scenario gives some; those then form the strategy `existing`."""
    fixed_cost: NonNegativeFloat = 425
    """Of opening a line."""
    cost_per_km: NonNegativeFloat = 10
    """Of a trip, for each km of the line's one-way length."""
    max_frequency: PositiveInt = Field(default=20, le=10_000)
    """The most trips of one line in the planning period."""
    frequencies: tuple[PositiveInt, ...] = ()
    """The numbers of trips in the period that a line may have, such as `[2, 4, 6, 12]`; by default any."""
    cost_weight: float | None = Field(default=None, ge=0, le=1)
    """In `transfers`: the weight of cost; the rest is on passengers who transfer. By default a direct
    journey for 1% of the passengers is worth 1% of the cost."""
    max_transfers: NonNegativeInt | None = None
    """In `transfers`: the most on one journey. By default one on a corridor, and any number elsewhere."""
    max_detour: float = Field(default=1.2, ge=1)
    """A journey takes at most this multiple of its shortest time, or `route.transfer_penalty_minutes` more
    than the shortest if that is longer."""
    whole_passengers: bool = True
    """Split a pair between lines in whole passengers only. It applies where all demand is whole."""
    keep: tuple[str, ...] = ()
    """Ids of lines that must run."""
    forbid: tuple[str, ...] = ()
    """Ids of lines that must not run."""
    max_vehicles: PositiveInt | None = None
    """Another name for `fleet.vehicles`."""
    max_cost: PositiveFloat | None = None
    """The most that the plan may cost."""
    min_line_km: NonNegativeFloat = 0
    """The least one-way length of a generated line."""
    max_line_km: PositiveFloat | None = None
    """The greatest one-way length of a generated line."""
    max_line_detour: float | None = Field(default=None, ge=1)
    """A generated line takes at most this multiple of the shortest time between its ends. By default that
    is 1.5 in a pool, and `travel_time` judges detours by what they cost the passengers."""
    through_running: bool = False
    """Let a new line of trains switch from one designed line's track to another's, or take a turn at a
    junction that none of today's lines takes."""
    extend_pool: bool = False
    """In `direct` and `transfers`: add generated lines to the scenario's own pool, at its average costs."""
    pool_size: PositiveInt = 2000
    """About how many lines are generated; more where the demand needs them."""
    cover_km: NonNegativeFloat | None = 0.4
    """Every stop that today's lines serve stays within this walk of a line; `null` lifts the rule."""
    max_changes: NonNegativeInt | None = None
    """In `travel_time`: the most of today's routes that may be altered, withdrawn or added."""
    keep_routes: bool = False
    """In `travel_time`: choose only how often the given lines run."""
    running_time_factors: tuple[tuple[str, PositiveFloat], ...] = ()
    """With `keep_routes`: line ids, each with a factor on its running times, such as `[[red, 0.9]]`."""
    count: PositiveInt | None = None
    """In `routes`: how many routes there are."""
    stops: tuple[PositiveInt, PositiveInt] | None = None
    """In `routes`: the fewest and the most stops of a route."""
    max_route_minutes: PositiveFloat | None = None
    """In `routes`: the most that the routes' one-way times may add up to."""

    @property
    def pool_detour(self) -> float:
        return self.max_line_detour or USUAL_POOL_DETOUR

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.frequencies and min(self.frequencies) > self.max_frequency:
            raise ValueError("all frequencies are above max_frequency; raise it or allow a lower one")
        if both := set(self.keep) & set(self.forbid):
            raise ValueError(f"line {min(both)!r} is in both keep and forbid; remove it from one")
        if self.max_line_km is not None and self.min_line_km > self.max_line_km:
            raise ValueError("min_line_km is above max_line_km; lower it")
        if self.running_time_factors and not (self.keep_routes and self.model == "travel_time"):
            raise ValueError("running_time_factors needs model travel_time with keep_routes; set both")
        return self
