"""Settings of the `assign` stage."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from transitplan.schemas.settings.section import Section


class CrowdingCosts(Section):
    boarding_weight: NonNegativeFloat = 1
    """Minutes added to boarding a full vehicle."""
    boarding_share: float = Field(default=0.2, ge=0, le=1)
    """How far the crowd felt on boarding is that of the boarders, not of all on board."""
    riding_weight: NonNegativeFloat = 1
    """Minutes added to each segment ridden in a full vehicle."""
    boarder_factor: NonNegativeFloat = 1.2
    """For how many riders somebody counts who has just boarded."""
    exponent: float = Field(default=2, ge=1, le=10)
    """Both costs grow with this power of the load factor."""


class AssignmentSettings(Section):
    model: Literal["strategies", "single_line"] = "strategies"
    """Passengers take the first vehicle of any attractive line, or wait for one line only."""
    wait_factor: NonNegativeFloat = 0.5
    """The wait as a share of the combined headway: 0.5 for regular service, 1 for random."""
    alight_minutes: NonNegativeFloat = 0
    """The time to alight."""
    wait_weight: NonNegativeFloat = 1
    """What a minute of waiting costs."""
    ride_weight: NonNegativeFloat = 1
    """What a minute on board costs."""
    walk_weight: NonNegativeFloat = 1
    """What a minute of walking costs."""
    boarding_penalty_minutes: NonNegativeFloat = 0
    """Added for each vehicle boarded, the first too."""
    crowding: bool = True
    """Whether loads raise the cost of boarding and riding."""
    crowding_costs: CrowdingCosts = CrowdingCosts()
    line_capacity: PositiveFloat | None = None
    """Places of every line in the period, instead of vehicle capacity x trips."""
    method: Literal["simplicial", "frank_wolfe"] = "simplicial"
    """How the equilibrium is found. Plain Frank-Wolfe converges more slowly, and is there for comparison."""
    target_gap: float | None = Field(default=None, ge=1e-12, lt=1)
    """The relative gap to stop at. By default 1e-4, which small networks go beyond while it takes no time."""
    max_iterations: PositiveInt | None = None
    """Ends the search sooner, at the same point on any machine."""
